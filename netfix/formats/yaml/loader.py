"""The YAML parser for when libyaml is missing, or refuses the depth."""

import yaml


class PythonLoader(yaml.BaseLoader):
    """PyYAML looks at every open bracket for each token, which makes deep nesting slow. Only the oldest matters."""

    def next_possible_simple_key(self) -> int | None:
        return next((key.token_number for key in self.possible_simple_keys.values()), None)

    def stale_possible_simple_keys(self) -> None:
        while self.possible_simple_keys:
            level, key = next(iter(self.possible_simple_keys.items()))
            # YAML lets a key without `?` span one line and 1,024 characters.
            if key.line == self.line and self.index - key.index <= 1024:
                return
            if key.required:
                super().stale_possible_simple_keys()
            del self.possible_simple_keys[level]
