"""Finds the amounts that tables give to the ends of the arcs: down a column, along a header, or in a margin."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose

from netfix.formats.map.draft import words
from netfix.formats.map.draft.pieces import Piece, Strip, share
from netfix.formats.map.draft.proposals import Proposal
from netfix.formats.tables.vocabulary import counts_carriers, is_total, meaning


@dataclass(eq=False)
class NodeListing:
    """The names of nodes, with strips of amounts that run beside them."""

    piece: Piece
    names: Strip
    amounts: list[Strip]
    # The names are headers, and the amounts are rows. These may have labels.
    is_across: bool = False
    labels: Strip | None = None
    # The arcs in the same piece.
    arcs: Proposal | None = None

    @property
    def titles(self) -> list[str]:
        return [] if self.arcs else self.piece.titles


def listings_in(piece: Piece, nodes: set[str]) -> list[NodeListing]:
    """What a piece without arcs says of the `nodes`."""
    fitting = [strip for strip in piece.name_strips if are_nodes(strip.names, nodes)]
    spread = [strip for strip in piece.strips if strip.header in nodes and strip.amounts]
    numeric = [strip for strip in piece.strips if strip.is_numeric]
    has_words_down = any(not strip.is_numeric for strip in fitting)
    if spread and 2 * len(spread) >= len(numeric) and not has_words_down and (len(spread) > 1 or not fitting):
        labels = None if piece.strips[0] in spread else piece.strips[0]
        rows = [piece.row(row, spread, labels) for row in piece.rows]
        return [NodeListing(piece, _headers(spread), rows, is_across=True, labels=labels)]
    return [NodeListing(piece, names, [strip for strip in numeric if strip is not names]) for names in fitting[:1]]


def are_nodes(names: set[str], nodes: set[str]) -> bool:
    return share(names, nodes) >= 0.5 or share(nodes, names) > 0.5


def _headers(strips: Sequence[Strip]) -> Strip:
    return Strip(0, "", {strip.number: strip.header for strip in strips})


def margins_of(matrix: Proposal) -> Iterator[NodeListing]:
    """The columns beside a matrix, and the rows above and below it. Formulas there are sums, as may be totals."""
    piece, labels = matrix.piece, matrix.columns[0][1]
    body = sum(sum(strip.within(matrix.rows).amounts.values()) for strip in matrix.spread)

    def is_margin(strip: Strip) -> bool:
        is_sum = is_total(strip.header) and isclose(sum(strip.amounts.values()), body)
        return strip.is_numeric and bool(strip.amounts) and not is_sum

    beside = [strip.within(matrix.rows) for strip in piece.strips if strip.number not in matrix.taken]
    beside = [strip for strip in beside if not (strip.is_counter and strip.number < labels.number)]
    beside = [strip for strip in filter(is_margin, beside) if not piece.is_computed(strip.cells, [strip.number])]
    yield NodeListing(piece, labels.within(matrix.rows), beside, arcs=matrix)
    below = [piece.row(row, matrix.spread, labels) for row in sorted({*piece.rows} - {*matrix.rows})]
    below = [strip for strip in filter(is_margin, below) if not piece.is_computed([strip.number], strip.cells)]
    yield NodeListing(piece, _headers(matrix.spread), below, is_across=True, labels=labels, arcs=matrix)


def repeated_in_rows(arcs: Proposal) -> Iterator[NodeListing]:
    """Take from a list of arcs the supplies and demands that it repeats in each row of their node."""
    numeric = _amounts_in(arcs)
    # A capacity is the arc's own, unless the list gives demands too.
    if not any(meaning(strip.header) in ("supply", "demand") for strip in numeric):
        return
    for end in ("from", "to"):
        if names := arcs.column(end):
            own = [strip for strip in numeric if meaning(strip.header) and words.usual_side(strip.header) == end]
            own = [strip for strip in own if _is_one_for_each(strip, names)]
            if end == "to" and own and names.is_unique:
                arcs.checks.append("a demand for each pair of nodes, and not for each node, would need a model.")
            arcs.columns = [pair for pair in arcs.columns if pair[1] not in own]
            arcs.unused = [strip for strip in arcs.unused if strip not in own]
            yield NodeListing(arcs.piece, names.within(arcs.rows), own, arcs=arcs)


def _amounts_in(arcs: Proposal) -> list[Strip]:
    """Its columns of numbers, but for a count of loads."""
    upper = arcs.column("upper")
    numeric = [strip for strip in arcs.piece.strips if strip.is_numeric and strip.amounts]
    return [strip for strip in numeric if not (upper and counts_carriers(strip.header, upper.header))]


def _is_one_for_each(strip: Strip, names: Strip) -> bool:
    """Whether the rows that have the same name agree in the strip. A capacity must show that at least once."""
    pairs = {(names.cells.get(row), text) for row, text in strip.cells.items()}
    is_shown = len(pairs) < len(strip.cells) or meaning(strip.header) != "capacity"
    return is_shown and len(pairs) == len({name for name, _ in pairs})
