"""The last words of a refusal that is about the layout of tables."""


def or_a_map(hint: str) -> str:
    return f"{hint}; or draft a map of the layout with netfix map"
