"""Makes tables of a file's blocks: it joins margins to them, and tells titles from headers and rows."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, pairwise, takewhile
from pathlib import PurePath

from netfix.formats.grids.blocks import Cover, blocks_of, corners_of_block
from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Cells, Grid, Region
from netfix.formats.grids.matrices import FIRST_ROWS, find_loose_matrices, find_matrices
from netfix.formats.map.draft import words
from netfix.formats.map.draft.pieces import SAMPLE, Piece, is_value
from netfix.formats.options import ReadOptions

_TITLE_ROWS = 5
# A block may belong to one of so many before it.
_NEIGHBOURS = 20


def pieces_of(path: str, file: GridFile) -> Iterator[Piece]:
    grids = {title: grid for title, grid in file.grids().items() if grid.cells}
    for title, grid in grids.items():
        matrices = find_matrices(grid, rows=FIRST_ROWS) or find_loose_matrices(grid, ReadOptions())
        found = {matrix.corners[0]: matrix for matrix in matrices}
        for block in _joined(grid, [matrix.cover for matrix in matrices]):
            left, right = (corner[1] for corner in corners_of_block(block))
            own = {row: matrix for (row, column), matrix in found.items() if left <= column <= right}
            for region in _tables_in(grid, block, own):
                titles = [*_titles(region), *filter(None, [title]), PurePath(path).stem]
                sheet = title if len(grids) > 1 else None
                piece = Piece(
                    grid, region.top, region.rows, region.columns, file=file, path=path, sheet=sheet, titles=titles
                )
                piece.found = own.get(region.top or 0) if region.rows[0] > (region.top or 0) else None
                yield piece


def _cells_of(grid: Grid) -> Cells:
    """Without comments, unless one is the header or all rows are."""
    content = grid.content
    if len(content) < 2:
        return grid.cells
    above = min(content) - 1
    is_header = {"from", "to"} <= set(map(words.own_key, grid.row(above).values()))
    return {above: grid.cells[above], **content} if is_header else content


def _is_wordy(row: dict[int, str]) -> bool:
    return not any(map(is_value, reversed(row.values())))


def _joined(grid: Grid, matrices: Sequence[Cover]) -> list[Cells]:
    """The grid's blocks, with what a comment or an empty row or column parts from them: more rows, or a margin."""
    joined: list[Cells] = []
    for block in blocks_of(_cells_of(grid)):
        if table := next(
            (each for each in reversed(joined[-_NEIGHBOURS:]) if _belongs_to(grid, block, each, matrices)), None
        ):
            table.update({row: table.get(row, {}) | own for row, own in block.items()})
        else:
            joined.append(block)
    return joined


def _belongs_to(grid: Grid, block: Cells, table: Cells, matrices: Sequence[Cover]) -> bool:
    (top, left), (_, right) = corners_of_block(block)
    (_, start), (bottom, end) = corners_of_block(table)
    if any(matrix.has((top, left)) and matrix.has((bottom, start)) for matrix in matrices):
        return True
    if top > bottom + 1 and start <= left <= end and grid.commented.issuperset(range(bottom + 1, top)):
        return True
    first, *others = rows = list(islice(block.values(), SAMPLE))
    if 0 < left - end <= 2 and others and block.keys() <= table.keys():
        return all(is_value(row.get(left, "")) for row in others) and not words.heads_names(first.get(left, ""))
    is_below = 0 < top - bottom <= 3 and start == left and right <= end and len(table) > 1
    is_alike = first.keys() == table[bottom].keys() or not is_value(first.get(left, ""))
    return is_below and is_alike and not _is_wordy(first) and not _has_header(rows)


def _tables_in(grid: Grid, block: Cells, headers: Collection[int]) -> Iterator[Region]:
    """The tables that lie one right below another. `headers` are rows that the strict reader takes for such."""
    lines = sorted(block)
    rows = [block[line] for line in lines]
    starts = [at for at in range(1, len(rows) - 1) if _starts_a_table(rows, at)]
    for start, end in pairwise([0, *starts, len(rows)]):
        while start < end and lines[start] not in headers and _is_title(rows[start : min(end, start + _TITLE_ROWS)]):
            start += 1
        # A note below a table is no row of it.
        while end > start and len(rows[end - 1]) == 1 and len(" ".join(rows[end - 1].values()).split()) > 3:
            end -= 1
        if start == end:
            continue
        filled = set[int]().union(*rows[start:end])
        region = Region(grid, None, lines[start:end], range(min(filled), max(filled) + 1))
        if end == start + 1 and end in starts:
            # A lone row right above a header is a margin under those names.
            region.top = lines[end]
        elif end > start + 1 and (lines[start] in headers or _has_header(rows[start : min(end, start + SAMPLE)])):
            region.top, region.rows = lines[start], lines[start + 1 : end]
        yield region


def _starts_a_table(rows: list[dict[int, str]], at: int) -> bool:
    """Whether a header, or a title above one, follows a row of numbers: it has words where numbers are around it."""
    if not _is_wordy(rows[at]) or _is_wordy(rows[at - 1]) or rows[at] == rows[0]:
        return False
    header = rows[at + 1] if len(rows[at]) == 1 else rows[at]
    around = (row[column] for row in rows[at - 1 : at + 3] for column in header if column in row)
    return len(header) > 1 and _is_wordy(header) and any(map(is_value, around))


def _is_title(rows: list[dict[int, str]]) -> bool:
    first, *below = rows
    if not _is_wordy(first) or not below:
        return _is_wordy(first)
    if len(first) == 1:
        # Over numbers with at most their names beside them, a lone word is their header.
        return not all(len(row) <= 2 and is_value(row.get(min(first), "?")) for row in below)
    wordy = list(takewhile(_is_wordy, below))
    return 0 < len(wordy) < len(below) and (len(first) < len(wordy[-1]) or max(first) < max(wordy[-1]))


def _has_header(rows: list[dict[int, str]]) -> bool:
    first, *below = rows
    if not below:
        return False
    if min(first) > min(map(min, below)):
        return True
    if any(not is_value(text) and is_value(row.get(at, "?")) for at, text in first.items() for row in below[:3]):
        return True
    if _is_wordy(first):
        seen = {text for row in below for text in row.values()}
        return seen.isdisjoint(first.values()) or all(map(words.own_key, first.values()))
    # Nodes or weeks that are numbered along the top, after the header of the names.
    corner, *rest = first.values()
    counts = len(rest) > 1 and all(a.isdecimal() and str(int(a[:9]) + 1) == b for a, b in pairwise(rest))
    return counts and not is_value(corner) and (len(rest) > 2 or words.heads_names(corner))


def _titles(region: Region) -> Iterator[str]:
    """The lines of words above a table, the nearest first."""
    top = region.extent.top
    for row in range(top - 1, top - _TITLE_ROWS, -1):
        texts = {column: text for column, text in region.grid.row(row).items() if column in region.columns}
        if not _is_wordy(texts) or len(texts) > 2:
            return
        if texts:
            yield " ".join(texts.values())
