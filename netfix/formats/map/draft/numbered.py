"""Drafts the entries for a matrix without names, whose supplies and demands go by position."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import UNKNOWN_CELLS, arc_key, first_of
from netfix.formats.map.draft.matrices import ROWS_SEND, mark_gaps
from netfix.formats.map.draft.pieces import Piece, Strip
from netfix.formats.map.draft.proposals import Guess, Proposal
from netfix.formats.map.draft.sides import USUAL_PREFIXES


class _Amounts(NamedTuple):
    """One row or one column of numbers, and the end of the arcs at which its words put it."""

    piece: Piece
    rows: Sequence[int]
    strips: Sequence[Strip]
    end: str | None = None

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.strips)


def is_nameless(piece: Piece) -> bool:
    """Whether it is a matrix of nothing but numbers."""
    is_matrix = piece.top is None and len(piece.rows) > 1 and len(piece.strips) == len(piece.columns) > 1
    return is_matrix and all(strip.is_numeric for strip in piece.strips)


def numbered_tables(pieces: Sequence[Piece]) -> list[Proposal]:
    """Empty unless a piece holds nothing but numbers, and there is an amount for each of its rows and columns."""
    lists = [each for piece in pieces if not is_nameless(piece) for each in _lists_in(piece)]
    for piece in filter(is_nameless, pieces):
        rows = piece.rows
        *strips, last = piece.strips
        if len(rows) > 2 and len(strips) > 1 and set(last.cells) == set(rows[:-1]):
            return _entries(
                _Amounts(piece, rows[:-1], strips),
                _Amounts(piece, rows[:-1], [last]),
                _Amounts(piece, rows[-1:], strips),
            )
        fitting = [
            pair for pair in permutations(lists, 2) if (pair[0].size, pair[1].size) == (len(rows), len(piece.strips))
        ]
        if fitting:
            # Where both ways fit, the rows are the senders.
            down, across = max(fitting, key=lambda pair: (pair[0].end == "from", pair[1].end == "to"))
            return _entries(_Amounts(piece, rows, piece.strips), down, across)
    return []


def _lists_in(piece: Piece) -> Iterator[_Amounts]:
    numeric = [strip for strip in piece.strips if strip.is_numeric and strip.cells]
    is_one_row = len(piece.rows) == 1 and piece.top is None and numeric == piece.strips
    if is_one_row or len(numeric) == 1:
        ends = map(words.usual_side, [numeric[0].header, *piece.titles])
        yield _Amounts(piece, piece.rows, numeric, next(filter(None, ends), None))


def _entries(cells: _Amounts, down: _Amounts, across: _Amounts) -> list[Proposal]:
    row_end, column_end = ("to", "from") if down.end == "to" or across.end == "from" else ("from", "to")
    matrix = Proposal(
        cells.piece, "a matrix without names", cells.rows, spread=cells.strips, prefix=dict(USUAL_PREFIXES)
    )
    matrix.numbered = ROWS_SEND if row_end == "from" else Guess("to", "do the columns send to the rows?", is_sure=False)
    matrix.across = Guess(column_end, "the columns count from 1")
    matrix.cells = first_of(map(arc_key, cells.piece.titles)) or UNKNOWN_CELLS
    matrix.checks.append("rows and columns are matched to the amounts by position. Are they in the same order?")
    mark_gaps(matrix, {})
    return [matrix, _nodes(down, row_end), _nodes(across, column_end)]


def _nodes(amounts: _Amounts, end: str) -> Proposal:
    key, side = ("supply_max", "senders") if end == "from" else ("demand", "receivers")
    guess = Guess(key, f"one amount for each of the {side}; is it their {key}?", is_sure=False)
    nodes = Proposal(amounts.piece, f"the amounts of the {side}", amounts.rows, prefix={"node": USUAL_PREFIXES[end]})
    if len(amounts.strips) > 1:
        nodes.across, nodes.cells, nodes.spread = Guess("node", "the columns count from 1"), guess, amounts.strips
    else:
        nodes.numbered, nodes.columns = Guess("node", "the rows count from 1"), [(guess, amounts.strips[0])]
    return nodes
