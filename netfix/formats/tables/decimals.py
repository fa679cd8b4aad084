"""Decimal marks and thousands separators in CSV files."""

import re

from netfix.base.errors import Place
from netfix.base.text import quoted
from netfix.formats.tables.keys import NAME_KEYS
from netfix.model.network import GAIN_KEYS
from netfix.model.table import Table

_SPACES = " \u00a0\u202f\u2009'’"
_FORMS = {
    mark: re.compile(
        rf"[+\-\u2212]?(?:[1-9]\d{{0,2}}(?P<group>[{other}{_SPACES}])(?:(?:\d{{3}}(?P=group))*|(?:\d\d,)+)\d{{3}}|\d*)"
        rf"(?:[{mark}](?P<decimals>\d*))?(?P<exponent>[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def to_plain(text: str, mark: str) -> str:
    match = _FORMS[mark].fullmatch(text)
    if not match:
        if "/" in text:
            return text
        raise ValueError(text)
    return (text.replace(match["group"], "") if match["group"] else text).replace(mark, ".")


def _fits(text: str) -> str:
    """The decimal marks under which the text is a number."""
    return "".join(mark for mark, form in _FORMS.items() if form.fullmatch(text))


def by_its_own_mark(text: str, mark: str | None) -> str:
    """Bring a sheet's number to the plain form.

    In a sheet true numbers have a point, so each number stored as text must show its own mark.
    """
    fits = _fits(text) if "," in text else "."
    if len(fits) != 1 and not mark:
        raise ValueError(text)
    return to_plain(text, fits if len(fits) == 1 else mark or ".")


def _examples(table: Table, separator: str) -> dict[str, tuple[str, str]]:
    """For each set of decimal marks that some number fits, the first such number and its key."""
    examples: dict[str, tuple[str, str]] = {}
    for key in table.columns:
        if key in NAME_KEYS:
            continue
        for text in filter(None, table.labels(key).values):
            if "," in text or ("." in text and not (separator == "," and "." in examples)):
                fits = _fits(text.strip().rstrip("% "))
                # Between commas a lone point is a decimal point; nobody groups thousands with it there.
                if fits == ".," and separator == "," and "," not in text:
                    fits = "likely ."
                # No gain is in the thousands.
                if fits == ".," and key in GAIN_KEYS:
                    fits = "," if "," in text else "."
                examples.setdefault(fits, (key, text))
    return examples


def decide_mark(table: Table, separator: str) -> str:
    """The file's decimal mark, from the numbers that can be read in only one way."""
    examples = _examples(table, separator)

    def place(fits: str) -> tuple[str, Place]:
        key, text = examples[fits]
        return f"{key} is {quoted(text.strip())}", table.place(table.columns[key].rows_where(text.__eq__)[0], key)

    if "." in examples and "," in examples:
        first, first_place = place(".")
        second, second_place = place(",")
        raise second_place.refusal(
            f"{second}, with a decimal comma, but at {first_place} {first}, with a point",
            "use one decimal mark throughout; --decimal point or comma lists the others",
        )
    if "," in examples or "." in examples:
        return "," if "," in examples else "."
    if ".," in examples:
        cell, where = place(".,")
        message = f"{cell}, and nothing in the file shows whether that is a decimal or thousands"
        raise where.refusal(message, "say which mark is the decimal one: --decimal point or --decimal comma")
    return "." if separator != ";" or "likely ." in examples else ""


def in_style_of(old: str, plain: str, mark: str) -> str:
    """A plain number, with the old one's decimal mark, grouping and places."""
    match = _FORMS[mark].fullmatch(old)
    if "/" in plain or not plain:
        return plain
    whole, _, decimals = plain.partition(".")
    if match and match["group"]:
        whole = f"{int(whole):,}".replace(",", match["group"]) if whole != "-0" else whole
    if match and match["decimals"] and not match["exponent"]:
        decimals = decimals.ljust(len(match["decimals"]), "0")
    return whole + (mark + decimals if decimals else "")


def unmistakable(text: str, mark: str) -> str:
    """The same number, written so that it shows the decimal mark by itself."""
    if len(_fits(text)) < 2 or not ("." in text or "," in text):
        return text
    return f"{text}0" if mark in text else to_plain(text, mark)
