"""What the formats share in patching: the new text is read back and compared before it is handed over."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import product

from netfix.base.errors import InputError, SelfCheckError, refusal
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.model.goal import as_typed
from netfix.model.network import Edits, Network, Written
from netfix.model.table import Cell, Value, at


def read_back(
    network: Network,
    read: Callable[[ReadOptions], Network],
    spelled_out: Callable[[ReadOptions], ReadOptions] = replace,
) -> tuple[Network, list[str]]:
    """Also a warning, if the new numbers no longer show what the old ones did and an option must say it."""
    options = ReadOptions.from_saved(network.reading)
    with suppress(InputError):
        return read(options), []
    options = spelled_out(options)
    try:
        return read(options), [
            f"its numbers no longer show how to read them, so read it with {as_typed(options.given())}"
        ]
    except InputError as error:
        raise SelfCheckError(f"the repaired file does not read back: {error.faults[0].message}") from error


def checked(network: Network, edits: Edits, sources: list[Source], found: Network, warnings: list[str]) -> Written:
    require_same(network.edited(edits), found)
    return Written([source.to_bytes() for source in sources], found, warnings)


def require_own_rows(network: Network, edits: Edits) -> None:
    """In a table, a row for one period finds its arc by id or by its ends."""
    if not network.periods:
        return
    names = [label or edge for label, edge in zip(network.arcs.values("id"), network.edges(), strict=True)]
    counts = Counter(names)
    for cell in edits:
        if cell.part == "arcs" and counts[names[cell.row]] > 1:
            message = "a repair for one period cannot tell this arc from a parallel one"
            raise network.arcs.place(cell.row, cell.key).refusal(
                message, "give each an id, or write the repair as YAML"
            )


def require_same(wanted: Network, found: Network) -> None:
    if list(wanted.periods) != list(found.periods):
        message = "the rows that the repair adds would change the order in which the periods appear"
        raise refusal(message, "list every period first, or write the repair as YAML", wanted.arcs.file)
    # Some formats have one way to say both "0" and "none" of a node.
    if any(
        value != 0 or found.table(cell.part).get(cell.row, cell.key, cell.period) is not None
        for cell, value in differences(wanted, found).items()
    ):
        raise SelfCheckError("the repaired file does not read back as the repaired network")


def differences(wanted: Network, found: Network) -> dict[Cell, Value]:
    """The cells that differ, with the values wanted there."""
    ends = ((wanted.tails, found.tails), (wanted.heads, found.heads))
    if wanted.names != found.names or any(first.tolist() != second.tolist() for first, second in ends):
        raise SelfCheckError("the repaired file has other nodes or arcs")
    strays: dict[Cell, Value] = {}
    for part in ("arcs", "nodes"):
        for key in sorted(wanted.table(part).columns.keys() | found.table(part).columns.keys()):
            first, second = wanted.table(part).values(key), found.table(part).values(key)
            if first == second:
                continue
            differing = [row for row, value in enumerate(first) if value != second[row]]
            for row, period in product(differing, range(len(wanted.periods)) or [None]):
                value, other = (at(values[row], period or 0) for values in (first, second))
                if value != other:
                    strays[Cell(part, row, key, period)] = value
    return strays
