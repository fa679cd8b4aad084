"""Drafts a matrix of arcs: one that the strict reader finds, or one whose margins go by other names."""

import re
from collections.abc import Mapping, Sequence
from math import isclose

from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import UNKNOWN_CELLS, arc_key, first_of
from netfix.formats.map.draft.pieces import Piece, Strip, share
from netfix.formats.map.draft.proposals import Guess, Proposal, one_or_list
from netfix.formats.tables.vocabulary import NO_ROUTE, meaning

ROWS_SEND = Guess("from", "do the arcs run from the rows to the columns?", is_sure=False)


def found_matrix(piece: Piece) -> Proposal | None:
    """The matrix that the strict reader finds in the piece."""
    if not piece.found:
        return None
    cover = piece.found.cover
    labels = next(strip for strip in piece.strips if strip.number == min(cover.columns))
    # Sums such as `Shipped` may stand before the margins.
    rows = [row for row in piece.rows if row in cover.row_names and meaning(labels.cells[row]) != "result"]
    spread = [
        strip for strip in piece.strips if strip.number in cover.column_names and meaning(strip.header) != "result"
    ]
    usual = Guess("upper", "a square usually holds capacities; for costs write cost", is_sure=False)
    if piece.found.has_margins:
        usual = Guess("cost", "a table with margins usually holds costs; for capacities write upper", is_sure=False)
    return _proposal(piece, labels, rows, spread, usual) if rows and spread else None


def guessed_matrix(piece: Piece, known: set[str]) -> Proposal | None:
    """The piece as a matrix of arcs, if it has that shape. `known` has the names that other pieces list."""
    labels = next((strip for strip in piece.name_strips if not strip.is_numeric), piece.strips[0])
    if not piece.top or labels.is_period or labels.header in known or not labels.is_unique:
        return None
    numbers = [strip for strip in piece.strips if strip is not labels and (strip.is_numeric or strip.header in known)]
    spread = [strip for strip in numbers if _is_name(strip.header, known)]
    rows = [row for row in piece.rows if _is_name(labels.cells.get(row, ""), known)]
    if not spread or not rows:
        return None
    rows, spread = _without_odd_margins(piece, labels, rows, spread, numbers[-1], known)
    return None if _are_no_names(spread, known) else _proposal(piece, labels, rows, spread, UNKNOWN_CELLS)


def _are_no_names(spread: Sequence[Strip], known: set[str]) -> bool:
    """Whether the headers are periods, or the one number that pandas gives a series."""
    headers = {strip.header for strip in spread}
    is_lone_number = len(headers) == 1 and spread[0].header.isdecimal()
    return is_lone_number or (words.are_periods(headers) and headers.isdisjoint(known))


def _is_name(label: str, known: set[str]) -> bool:
    return label in known or (bool(label) and not (words.names_an_amount(label) or words.heads_names(label)))


def _without_odd_margins(
    piece: Piece, labels: Strip, rows: list[int], spread: list[Strip], right: Strip, known: set[str]
) -> tuple[list[int], list[Strip]]:
    """The rows and columns, less a last one that is a margin whatever it is called. `right` has the last numbers."""
    down, across = [labels.cells[row] for row in rows], [strip.header for strip in spread]
    bottom = piece.row(piece.rows[-1], [strip for strip in spread if strip is not right], labels)
    side = right.within(row for row in rows if row != bottom.number)
    may_be_margins = known.union(across).isdisjoint([bottom.header]) and known.union(down).isdisjoint([side.header])
    if may_be_margins and _meet(bottom, side, right.amounts.get(bottom.number)):
        return list(side.cells), [strip for strip in spread if strip.number in bottom.cells]
    # Where the other tables list one side, its one stranger holds the amounts of the other side.
    if _has_one_stranger(across, known) and known.isdisjoint(down):
        return rows, spread[:-1]
    if _has_one_stranger(down, known) and known.isdisjoint(across):
        return rows[:-1], spread
    return rows, spread


def _meet(bottom: Strip, side: Strip, corner: float | None) -> bool:
    """Whether a last row and a last column meet as margins do: in an empty cell, or in the sum of one."""
    if len(bottom.amounts) < 2 or len(side.amounts) < 2:
        return False
    return corner is None or any(isclose(corner, sum(edge.amounts.values())) for edge in (bottom, side))


def _has_one_stranger(names: Sequence[str], known: set[str]) -> bool:
    return len(names) > 1 and names[-1] not in known and known.issuperset(names[:-1])


def has_margins(matrix: Proposal) -> bool:
    """Whether numbers stand both beside its columns and above or below its rows."""
    piece = matrix.piece
    has_side = any(strip.is_numeric and strip.amounts for strip in piece.strips if strip.number not in matrix.taken)
    return has_side and any(piece.row(row, matrix.spread, None).amounts for row in {*piece.rows} - {*matrix.rows})


def is_borne_out(matrix: Proposal, known: set[str]) -> bool:
    """Whether margins show that it is one, or its headers are names that recur."""
    headers, labels = {strip.header for strip in matrix.spread}, matrix.columns[0][1]
    has_demands = any(meaning(labels.cells.get(row, "")) == "demand" for row in {*matrix.piece.rows} - {*matrix.rows})
    return has_demands or has_margins(matrix) or share(headers, known | labels.names) > 0.5


def _proposal(piece: Piece, labels: Strip, rows: Sequence[int], spread: Sequence[Strip], usual: Guess) -> Proposal:
    matrix = Proposal(piece, "a matrix of arcs", rows, [(ROWS_SEND, labels)], spread=spread)
    matrix.across = Guess("to", "the headers are names")
    matrix.cells = first_of(map(arc_key, [labels.header, *piece.titles])) or usual
    matrix.skip_rows_above(labels)
    if side := words.side_of(re.split(r"[/\\]", labels.header)[0]):
        matrix.direct("the corner says so", is_swapped=side == "to")
    mark_gaps(matrix, labels.cells)
    return matrix


def mark_gaps(matrix: Proposal, row_names: Mapping[int, str]) -> None:
    """Say which cells of a matrix of costs may stand for no arc."""
    if not matrix.cells or matrix.cells.key != "cost":
        return
    cells = [(row, strip) for strip in matrix.spread for row in matrix.rows if row in strip.cells]
    texts = {strip.cells[row] for row, strip in cells if row_names.get(row) != strip.header}
    if marks := sorted(text for text in texts if text.lower() in NO_ROUTE):
        matrix.settings.append((f"empty: {one_or_list(marks)}", "CHECK: taken to mean that there is no arc"))
    if not texts.isdisjoint(("0", "0.0", "0.00")):
        matrix.checks.append("a 0 is read as an arc that costs nothing; if it means no arc, add empty: 0.")
