"""Bounds that may not move, eased by what the tolerance lets pass, so that mere rounding does not block a repair."""

from collections.abc import Mapping
from typing import cast

from netfix.base import vectors
from netfix.base.bounds import LOWER, UPPER, owner_of, side_of
from netfix.base.exact import Amount, Number
from netfix.model.circulation import Columns
from netfix.model.table import FIXED, Column, Other


def eased_columns(columns: Columns, amounts: Mapping[int, Number]) -> Columns:
    """Each of these bounds lies further out by its amount, and is fixed there."""
    if not amounts:
        return columns
    down = {owner_of(bound): amount for bound, amount in amounts.items() if side_of(bound) == LOWER}
    up = {owner_of(bound): amount for bound, amount in amounts.items() if side_of(bound) == UPPER}
    lower: dict[int, Amount] = {owner: cast(Number, columns.lower[owner]) - down[owner] for owner in down}
    upper: dict[int, Amount] = {owner: cast(Number, columns.upper[owner]) + up[owner] for owner in up}
    return columns._replace(
        lower=_with(columns.lower, lower),
        upper=_with(columns.upper, upper),
        lower_penalty=_with(columns.lower_penalty, dict.fromkeys(down, FIXED)),
        upper_penalty=_with(columns.upper_penalty, dict.fromkeys(up, FIXED)),
    )


def _with(column: Column[Other], new: Mapping[int, Other]) -> Column[Other]:
    codes = column.codes.copy()
    codes[vectors.like(codes, new)] = vectors.counting(codes, len(new)) + len(column.values)
    return Column([*column.values, *new.values()], codes)
