"""Small helpers for putting users' text and counts into sentences."""

import re
from collections.abc import Sequence

# Control characters, line separators, direction overrides and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def visible(value: object) -> str:
    """The value as one line of text that cannot steer a terminal."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], str(value))


def quoted(value: object, most: int = 60) -> str:
    """The value in quotes, cut off after `most` characters."""
    text = str(value)
    return f'"{visible(text[:most])}{"..." if len(text) > most else ""}"'


def shortened(value: object, most: int = 28) -> str:
    """The value as safe text, without its middle if it is long."""
    text = visible(value)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = 5, joint: str = "and") -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    words = [visible(item) for item in items[: most + 1]]
    if len(items) > most:
        words[most - 1 :] = [f"{len(items) - most + 1:,} more"]
    return joined(words, joint)


def joined(words: Sequence[str], joint: str = "and") -> str:
    """`a, b and c`, of words that are safe already."""
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def shared_start(texts: Sequence[str]) -> str:
    """The longest text that all of them start with."""
    first, last = min(texts), max(texts)
    differs = (at for at, letter in enumerate(first) if letter != last[at])
    return first[: next(differs, len(first))]


def guard_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
