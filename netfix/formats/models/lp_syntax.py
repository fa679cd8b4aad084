"""The words and patterns of the CPLEX LP format."""

import re
from functools import cache
from typing import NamedTuple

from netfix.base.bounds import LOWER, SIDES, UPPER
from netfix.formats.models.numbers import UNSIGNED

SECTIONS = {
    "minimise": r"minimi[sz]e|minimum|min",
    "maximise": r"maximi[sz]e|maximum|max",
    "constraints": r"subject\s+to|such\s+that|s\.t\.?|st\.?|lazy[ \t]+constraints(?:[ \t]+[123](?=[ \t]*[\r\n]))?",
    "bounds": r"bounds?",
    "unsupported": r"semi-continuous|semi-integer|semis?|sos[12]?|general[ \t]+constraints?|gencons|pwlobj"
    r"|user[ \t]+cuts|scenario",
    "general": r"generals?|gen|integers?|int",
    "binary": r"binary|binaries|bin",
    "end": r"end",
}
_KEYWORDS = "|".join(f"(?P<{section}>{words})" for section, words in SECTIONS.items())
_RESERVED = "|".join([*SECTIONS.values(), "subject|such|lazy|user|nan"])
# A word that a colon, a relation or `free` follows is a name, however it is spelt.
KEYWORD = re.compile(rf"(?:{_KEYWORDS})(?!\S)(?![ \t]*[:<>=]|[ \t]+free\b)", re.IGNORECASE)
LINE_START = re.compile(r"[\r\n][ \t]*(?=[sSbBgGeEiIlLpPuU])")
SPACE = re.compile(r"\s*")
REST_OF_LINE = re.compile(r"[^\r\n]*")

_VALUE = rf"(?:[-+]\s*)?(?:{UNSIGNED}|(?i:inf(?:inity)?)(?![^\s<>=]))"
_RELATION = r"[<>]=?|=[<>=]?"
VALUE = re.compile(_VALUE)
# The limit after a constraint's terms, and the one that a range has before them.
LIMIT = re.compile(rf"({_RELATION})\s*({_VALUE})[ \t]*")
FIRST_LIMIT = re.compile(rf"\s*({_VALUE})\s*({_RELATION})(?![<>=])(?!\s*{_VALUE}[ \t]*(?:[\r\n]|$))")


class Syntax(NamedTuple):
    """The patterns that depend on what a name may hold."""

    name: re.Pattern[str]
    label: re.Pattern[str]
    # Signs and a coefficient; then a name, a stray character or nothing.
    term: re.Pattern[str]
    # All up to the next relation.
    terms: re.Pattern[str]
    bound: re.Pattern[str]
    comment: re.Pattern[str]
    # A word and a space. The name of the group that matches is a letter for the word's kind.
    word: re.Pattern[str]

    def without_comments(self, text: str) -> str:
        """The text with spaces for its comments, so that every offset stays."""
        return self.comment.sub(lambda comment: " " * len(comment[0]), text)


@cache
def syntax(is_spaced: bool) -> Syntax:
    """Where spaces stand round every operator and number, a name may be any other word.

    It may then hold a backslash or a no-break space. Otherwise it holds operators only in square brackets.
    """
    if is_spaced:
        # A label ends at the last colon of its word, since it may hold a time such as 08:00.
        number, label = rf"{UNSIGNED}(?!\S)", r"[^\s:<>=](?:\S*(?=:\s)|[^\s:]*+)"
        name, terms = rf"(?!{number})[^-+\s<>=:*^\[\].,;/]\S*", r"[^<>=]*(?:(?<=\S)[<>=][^<>=]*)*"
    else:
        number, inner = UNSIGNED, r"[^-+\s<>=:*^\[\]]*"
        name = rf"[^-+\s<>=:*^\[\]0-9.,;/]{inner}(?:\[[^\s\[\]]*\]{inner})*"
        label = r"(?:[^\s:<>=\[]++|\[[^\s\[\]]*+\])++"
        terms = r"[^<>=\[]*(?:\[(?:[^\s\[\]]*\])?[^<>=\[]*)*"
    patterns = (
        name,
        rf"({label})[ \t]*:",
        rf"([-+\s]*(?:{number}\s*)?)(?:({name})|([^-+\s])|)",
        terms,
        rf"(?:({_VALUE})\s*({_RELATION})\s*)?({name})(?:\s*({_RELATION})\s*({_VALUE})|\s+((?i:free))(?!\S))?\s*",
        r"\\(?<!\S\\)[^\r\n]*" if is_spaced else r"\\[^\r\n]*",
        _word(label, name),
    )
    return Syntax(*(re.compile(pattern, re.ASCII if is_spaced else 0) for pattern in patterns))


def _word(label: str, name: str) -> str:
    kinds = {
        "c": f"(?=[^ ]*+(?<=:)){label}:",
        "n": UNSIGNED,
        "s": f"[-+]{UNSIGNED}",
        "i": "[-+]?(?i:inf(?:inity)?)",
        "p": r"\+",
        "m": "-",
        "l": "<=?|=<",
        "g": ">=?|=>",
        "e": "==?",
        "f": "(?i:free)",
        # A name that nothing else could be made of.
        "x": rf"(?!(?=[-.A-Za-z]++[12]? )(?i:{_RESERVED}) |{_VALUE}[<>=])(?>{name})",
        "o": "[^ ]*",
    }
    return "|".join(f"(?P<{letter}>{pattern}) " for letter, pattern in kinds.items())


@cache
def sides_of(relation: str, is_value_first: bool = False) -> tuple[int, ...]:
    """The bounds that a relation states."""
    if "<" not in relation and ">" not in relation:
        return SIDES
    return (UPPER if ("<" in relation) != is_value_first else LOWER,)
