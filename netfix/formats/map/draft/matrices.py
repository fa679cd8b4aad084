"""Finds matrices, whose header and first column both hold names, and parts them from their margins."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from math import isclose
from statistics import median

from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import arc_key, first_of
from netfix.formats.map.draft.blocks import Block, Line, is_amount
from netfix.formats.map.draft.lists import is_period_line, share
from netfix.formats.map.draft.proposals import Guess, Proposal
from netfix.formats.tables.vocabulary import is_total

# Only so many rows and columns at each side can be margins.
_EDGE = 4
# So many rows and columns show how large the cells are.
_SAMPLE = 50
_NO_ROUTE = {"m", "inf", "infinity", "∞", "na", "n/a", "nan", "null", "none"}
_ZEROS = {"0", "0.0", "0.00"}


class Evidence(IntEnum):
    """What speaks for a matrix: nothing against it, its corner or margins, or headers that recur as names."""

    NONE = 0
    SHAPE = 1
    NAMES = 2


@dataclass(eq=False)
class Matrix:
    proposal: Proposal
    evidence: Evidence
    # The margins beside its rows and below its columns, and why they are margins if no word shows it.
    beside: list[Line]
    below: list[Line]
    reason: str


def matrix_of(block: Block, elsewhere: set[str]) -> Matrix | None:
    """The block as a matrix of arcs, if it has that shape. `elsewhere` has the names that other blocks list."""
    if block.top is None or len(block.lines) < 2 or is_period_line(block.lines[0]):
        return None
    labels, others = _labels_and_others(block, elsewhere)
    if (labels.is_numeric and (labels.header in elsewhere or not _is_numbered(labels))) or len(labels.cells) < len(
        block.rows
    ) - _EDGE:
        return None
    columns = {line.number: line.header for line in others if line.header and _holds_cells(line, elsewhere)}
    inner = _inside(columns, elsewhere)
    spread, rows = [line for line in block.lines if line.number in inner], _inside(labels.cells, elsewhere)
    if not spread or not rows or len({labels.cells[row] for row in rows}) < len(rows):
        return None
    odd_column, odd_row = _odd_margins(block, labels, spread, rows, elsewhere)
    spread, rows = spread[: len(spread) - bool(odd_column)], rows[: len(rows) - bool(odd_row)]
    headers, edges = {line.header for line in spread}, sorted(set(block.rows).difference(rows))
    beside = [
        line.within(rows) for line in others if line.number not in inner or (odd_column and line.number == inner[-1])
    ]
    beside, below = (
        [line for line in lines if line.amounts and line.is_numeric]
        for lines in (beside, [block.row(row, spread, labels) for row in edges])
    )
    body = sum(sum(line.within(rows).amounts.values()) for line in spread) if beside or below else 0
    beside, below = (
        [line for line in lines if not (is_total(line.header) and isclose(sum(line.amounts.values()), body))]
        for lines in (beside, below)
    )

    are_known = share(headers, elsewhere | labels.names) > 0.5
    if len(headers) == 1 and spread[0].header.isdecimal():
        return None
    if words.are_periods(headers) and not are_known and not (beside and below):
        return None
    has_corner = not labels.header or re.search(r"[/\\]|\bto\b", labels.header.lower()) or arc_key(labels.header)
    are_names = len(spread) > 1 and not any(
        words.names_an_amount(header) or words.own_key(header) for header in headers
    )
    if are_known and not all(map(str.isdecimal, headers)):
        evidence = Evidence.NAMES
    elif are_known or (beside and below) or (are_names and has_corner and not _is_timeline(headers, labels, elsewhere)):
        evidence = Evidence.SHAPE
    elif are_names:
        evidence = Evidence.NONE
    else:
        return None
    proposal = _proposal(block, labels, block.rows if not edges else rows, spread, are_known, bool(beside or below))
    return Matrix(proposal, evidence, beside, below, odd_column or odd_row)


def _labels_and_others(block: Block, elsewhere: set[str]) -> tuple[Line, list[Line]]:
    """The column that names the rows, and the rest. A column that counts the rows may come first, or a margin."""
    first, second, *rest = block.lines
    # Where the first column is a node's, the names of the rows stand further right.
    if first.is_numeric and first.header in elsewhere:
        named = next((line for line in block.lines if share(line.names, elsewhere) > 0.5 and not line.is_numeric), None)
        if named:
            return named, [line for line in block.lines if line is not named]
    is_named = first.is_numeric and not second.is_numeric and second.is_unique and not is_period_line(second)
    # The other tables may know the rows by their numbers alone.
    goes_by_number = share(first.names, elsewhere) > 0.5 >= share(second.names, elsewhere)
    if not is_named or goes_by_number:
        return first, [second, *rest]
    is_margin = not first.is_counter and (not first.header or words.names_an_amount(first.header))
    return second, [first, *rest] if is_margin else rest


def _holds_cells(line: Line, elsewhere: set[str]) -> bool:
    """A node's column stays in the matrix even if words outnumber its numbers."""
    if line.is_numeric or {text.lower() for text in line.names if not is_amount(text)} <= _NO_ROUTE:
        return True
    return line.header in elsewhere and bool(line.amounts)


def _inside(labels: Mapping[int, str], elsewhere: set[str]) -> list[int]:
    """The rows or columns that are left when those at either edge with a margin's label are taken away."""
    places = list(labels)
    for edge in (-1, 0):
        while places and words.names_an_amount(label := labels[places[edge]]) and label not in elsewhere:
            # Few margins come first, so there a name such as MIN is left alone.
            if edge == 0 and words.meaning(label) not in ("supply", "demand", "capacity", "stock"):
                break
            places.pop(edge)
    return places


def _proposal(
    block: Block, labels: Line, rows: Sequence[int], spread: Sequence[Line], are_known: bool, has_margins: bool
) -> Proposal:
    corner = labels.header.lower()
    is_turned = re.match(r"(?:to|dest\w*) *[/\\]", corner) or (words.side_of(corner) == "to" and corner != "to")
    if is_turned or re.match("from|source|origin", corner):
        down = Guess("from", "the corner says so")
    else:
        down = Guess("from", "do the arcs run from the rows to the columns?", is_sure=False)
    across = Guess("to", "the headers are names that recur" if are_known else "the headers look like names")
    cells = _cells(block, labels, spread, has_margins)
    proposal = Proposal(block, "a matrix of arcs", rows, [(down, labels)], across, cells, spread)
    if is_turned:
        proposal.swap_ends(down.reason)
    if block.rows[len(rows) - 1] != rows[-1]:
        proposal.where.append((labels, [labels.cells[row] for row in rows], "the other rows are margins"))
    mark_gaps(proposal, labels.cells, {line: line.header for line in spread})
    return proposal


def mark_gaps(matrix: Proposal, rows: Mapping[int, str], columns: Mapping[Line, str]) -> None:
    """Say which cells stand for no arc, or for no bound. `rows` and `columns` give the names."""
    key = matrix.cells.key if matrix.cells else ""
    texts = set[str]().union(*(line.within(matrix.rows).names for line in matrix.spread))
    # In a matrix of capacities these could as well mean that there is no bound.
    matrix.empty = sorted(text for text in texts if text.lower() in _NO_ROUTE) if key == "cost" else []
    if key == "upper" and "-1" in texts:
        matrix.unlimited = "-1"
    if key == "cost" and not texts.isdisjoint(_ZEROS):
        cells = ((rows.get(row), name, line.cells.get(row)) for line, name in columns.items() for row in matrix.rows)
        if any(text in _ZEROS and tail != head for tail, head, text in cells):
            matrix.checks.append("a 0 is read as an arc that costs nothing; if it means no arc, add empty: 0.")


def _is_numbered(labels: Line) -> bool:
    """Whether numbers in the first column are names: digits, but for the labels of margins."""
    return sum(not name.isdecimal() for name in labels.names) <= _EDGE and not any("." in name for name in labels.names)


def _is_timeline(headers: set[str], labels: Line, elsewhere: set[str]) -> bool:
    """Numbers along the top, over nodes that have words for names."""
    return all(map(str.isdecimal, headers)) and not labels.is_numeric and share(labels.names, elsewhere) > 0.5


@dataclass(eq=False)
class _Edge:
    """The last row or the last column of a matrix, which may be a margin under any name."""

    # Its cells, less the corner.
    line: Line
    # The labels on its own side, itself last, and those on the other.
    labels: Sequence[str]
    opposite: Sequence[str]
    # The margins that words show on the other side, and whether its own side has any.
    other_margins: Sequence[Line]
    is_inside_a_margin: bool

    def is_free(self, elsewhere: set[str]) -> bool:
        """Whether it is full, and its label names no node anywhere else."""
        is_full = len(self.line.amounts) >= len(self.opposite) - 1 > 0
        return (
            is_full
            and len(self.labels) > 1
            and not self.is_inside_a_margin
            and self.labels[-1] not in elsewhere.union(self.opposite)
        )

    def stands_out(self, body: Sequence[float]) -> bool:
        sizes = self.line.amounts.values()
        return bool(body) and median(sizes) > 2 * median(body) and max(sizes) > max(body)

    def reason(self, body: Sequence[float], elsewhere: set[str]) -> str:
        """Why it is a margin by itself. Empty if it is none."""
        if not self.is_free(elsewhere):
            return ""
        if any(
            len(line.cells) == len(self.labels) - 1 and self.line.number not in line.cells
            for line in self.other_margins
        ):
            return "the two margins meet in an empty cell"
        if set(self.labels[:-1]) == set(self.opposite):
            return "the rest is square"
        *others, own = (re.sub(r"\d+|(?<=[ _a-z])[A-Z]$|^[A-Z]$", "#", label) for label in self.labels)
        has_pattern = len(others) > 1 and len(set(others)) == 1 and "#" in others[0] and "#" not in own
        are_listed = set(self.labels[:-1]) <= elsewhere
        # If the other side's names are listed elsewhere, so are their amounts.
        is_needed = bool(self.other_margins) or (are_listed and elsewhere.isdisjoint(self.opposite))
        if (has_pattern or are_listed or set(self.labels[:-1]) <= set(self.opposite)) and (
            is_needed or self.stands_out(body)
        ):
            return "its label is unlike the names"
        return "it is larger than the cells" if self.other_margins and self.stands_out(body) else ""


def _odd_margins(
    block: Block, labels: Line, spread: Sequence[Line], rows: Sequence[int], elsewhere: set[str]
) -> tuple[str, str]:
    """Why the last column and the last row are margins, whatever they are called. Empty for one that is not."""
    headers, names = [line.header for line in spread], [labels.cells[row] for row in rows]
    beside = [line.within(rows) for line in block.lines if line.number > spread[-1].number and line.amounts]
    below = [block.row(row, spread) for row in block.rows[-_EDGE:] if row > rows[-1]]
    column = _Edge(spread[-1].within(rows[:-1]), headers, names, below, bool(beside))
    row = _Edge(block.row(rows[-1], spread[:-1]), names, headers, beside, bool(below))
    sample = [line.within(rows[:-1][-_SAMPLE:]) for line in spread[:-1][-_SAMPLE:]]
    body = [size for line in sample for size in line.amounts.values()]
    if column.is_free(elsewhere) and row.is_free(elsewhere):
        corner = spread[-1].amounts.get(rows[-1])
        if any(len(sizes := edge.line.amounts.values()) > 1 and corner == sum(sizes) for edge in (column, row)):
            return ("the two margins meet in their sum",) * 2
        is_full = len(body) == len(sample) * len(rows[:-1][-_SAMPLE:])
        if (corner is None and is_full) or (not corner and (column.stands_out(body) or row.stands_out(body))):
            return ("the two margins meet in an empty cell",) * 2
    return column.reason(body, elsewhere), row.reason(body, elsewhere)


def _cells(block: Block, labels: Line, spread: Sequence[Line], has_margins: bool) -> Guess:
    if found := first_of(map(arc_key, [labels.header, *block.titles])):
        return found
    is_square = labels.names == {line.header for line in spread}
    if is_square and sum(list(line.cells.values()).count("0") for line in spread) > len(spread):
        return Guess("upper", "a square with many zeros usually holds capacities; for costs write cost", is_sure=False)
    if has_margins:
        return Guess("cost", "a table with margins usually holds costs; for capacities write upper", is_sure=False)
    return Guess("cost", "nothing says what these numbers are; for capacities write upper", is_sure=False)
