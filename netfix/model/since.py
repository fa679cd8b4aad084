"""What differs from an earlier version of the input, and what --since makes of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from netfix.base import vectors
from netfix.base.errors import Fault
from netfix.base.exact import Amount
from netfix.model.results import Bottleneck
from netfix.model.table import FIXED, Column, Price

if TYPE_CHECKING:
    from netfix.model.circulation import Columns

Item = TypeVar("Item")

NOT_ENOUGH = "Taking edits back is not enough. Leave out --since to let other bounds move."


class Passage(NamedTuple):
    """An arc, a node, a constraint or a variable that only one of the two versions has."""

    name: str
    came: bool
    # The nodes, or the constraints, that it touches.
    touches: frozenset[str]
    # It joins two nodes, and so plays no part in a set that holds both.
    is_arc: bool = False


@dataclass(frozen=True)
class Comparison:
    # The earlier value of each bound that differs, by the bound's number.
    was: Mapping[int, Amount]
    passages: list[Passage] = field(default_factory=list)
    # Numbers that differ but are no bounds, such as gains and coefficients, in words.
    others: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    # The edits that --lock keeps from being taken back.
    stopped: frozenset[int] = frozenset()

    def holder(self, bound: int, otherwise: str) -> str:
        """What holds a bound at its limit, given what its price and limit alone would say."""
        return otherwise if bound in self.stopped or otherwise.startswith("--") else "--since"

    def marked(self, fault: Bottleneck) -> Bottleneck:
        """The fault with the bounds that differ first, and with what came or went at its border."""
        nodes = set(map(str, fault.nodes))
        near = [
            each
            for each in self.passages
            if not nodes.isdisjoint(each.touches) and not (each.is_arc and each.touches <= nodes)
        ]
        came, went = ([each.name for each in near if each.came == kind] for kind in (True, False))
        # Crossed bounds are told in their own order.
        bounds = fault.bounds if fault.kind == "crossed" else sorted(fault.bounds, key=lambda term: term.was is None)
        return replace(fault, bounds=bounds, came=came, went=went)


def tightened(columns: "Columns", since: Comparison, side: int) -> dict[int, Amount]:
    """The rows whose bound on this side was looser, with the value that it had."""
    now = columns.upper if side else columns.lower
    own = ((bound // 2, was) for bound, was in since.was.items() if bound % 2 == side)
    return {row: was for row, was in own if (was > now[row] if side else was < now[row])}


def with_edits_priced(columns: "Columns", since: Comparison) -> "Columns":
    """A fixed number that was edited can be taken back at 1 a unit."""
    down, up = (
        with_values(prices, {row: 1 for row in tightened(columns, since, side) if prices[row] == FIXED})
        for side, prices in enumerate((columns.lower_penalty, columns.upper_penalty))
    )
    return columns._replace(lower_penalty=down, upper_penalty=up)


def only_edits_moving(columns: "Columns", since: Comparison) -> tuple["Columns", Comparison]:
    """Locks all but the edits, and stops each of those at its earlier value."""
    prices: list[Column[Price]] = []
    limits, stopped = [], set[int]()
    for side, own in enumerate((columns.min_lower, columns.max_upper)):
        edits, stated = tightened(columns, since, side), columns.prices(side)
        reached = {row: None if isinstance(was, float) else was for row, was in edits.items()}
        stopped |= {2 * row + side for row in edits if stated[row] == FIXED}
        locked = Column[Price]([FIXED], stated.codes * 0)
        prices.append(with_values(locked, {row: stated[row] for row in edits}))
        limits.append(with_values(own, reached))
    columns = columns._replace(
        lower_penalty=prices[0], upper_penalty=prices[1], min_lower=limits[0], max_upper=limits[1]
    )
    return columns, replace(since, stopped=frozenset(stopped))


def with_values(column: Column[Item], values: Mapping[int, Item]) -> Column[Item]:
    """A copy in which some rows have other values."""
    fresh, codes = Column.of(values.values()).like(column.codes), column.codes.copy()
    codes[vectors.like(codes, values)] = fresh.codes + len(column.values)
    return Column([*column.values, *fresh.values], codes)
