"""Keeps numbers as numbers in a workbook, whose cells hold 15 digits. A sheet's SUM passes over text."""

import re
from collections.abc import Sequence
from fractions import Fraction

from netfix.base.exact import Number, format_number, parse_number, rounded
from netfix.model.network import Edits, Network
from netfix.model.table import Cell, Value

# Excel shows, and keeps, this many.
SIGNIFICANT_DIGITS = 15
TEXT_IS_NOT_ADDED = "rounding would change the network, but SUM and the like leave text out"
_LOWER_KEYS = ("lower", "supply_min", "demand_min", "stock_min")
_UPPER_KEYS = ("upper", "supply_max", "demand_max", "stock_max")
_STOPS = {"lower": "min_lower", "upper": "max_upper"}
_NUMBER = re.compile(r"-?\d+([./]\d+)?")


def is_cell_number(text: str) -> bool:
    """Whether a cell holds it exactly as a number. Anything else goes in as text."""
    return (
        bool(re.fullmatch(r"-?\d{1,300}(\.\d{1,300})?", text))
        and len(text.replace(".", "").strip("-0")) <= SIGNIFICANT_DIGITS
    )


def is_number_as_text(text: str) -> bool:
    """Whether it spells a number that a cell can hold only as text."""
    return bool(_NUMBER.fullmatch(text)) and not is_cell_number(text)


def rounded_outward(network: Network, edits: Edits) -> dict[Cell, Value]:
    """The edits, with each bound widened to fit a cell. An exact amount stays, as no other would balance."""
    return {cell: _widened(network, cell, value) for cell, value in edits.items()}


def _widened(network: Network, cell: Cell, value: Value) -> Value:
    if not isinstance(value, int | Fraction) or cell.key not in (*_LOWER_KEYS, *_UPPER_KEYS):
        return value
    wider = rounded(value, SIGNIFICANT_DIGITS, upward=cell.key in _UPPER_KEYS)
    if cell.key in _STOPS:
        stop = network.table(cell.part).amount(cell.row, _STOPS[cell.key], cell.period)
        if stop is not None and stop != wider and min(value, wider) <= stop <= max(value, wider):
            return value
    return wider


def rounded_row(headers: Sequence[str], row: Sequence[str]) -> list[str]:
    """A row of flows or values to the digits of a cell, with its bounds rounded outward."""
    return [
        format_number(_for_column(header, parse_number(text, len(text))))
        if header in ("flow", "value", "lower", "upper") and is_number_as_text(text)
        else text
        for header, text in zip(headers, row, strict=True)
    ]


def _for_column(header: str, number: Number) -> Number:
    below = rounded(number, SIGNIFICANT_DIGITS, upward=False)
    above = rounded(number, SIGNIFICANT_DIGITS, upward=True)
    if header in ("lower", "upper"):
        return below if header == "lower" else above
    return below if number - below < above - number else above
