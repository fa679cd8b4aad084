"""Cuts a grid into blocks of a header and its rows, and describes their columns by what they hold."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise, product, takewhile

from netfix.formats.csv.grid import TextGrid
from netfix.formats.grids.grid import Address, CellRange, Grid
from netfix.formats.map.draft import words
from netfix.formats.map.draft.regions import Region, regions_of
from netfix.formats.tables.keys import is_number
from netfix.formats.tables.vocabulary import NO_ARC

# Words that stand in a column of numbers.
_RELATIONS = {"<=", "=", ">=", "≤", "≥", "=="}
_STAND_INS = {
    *NO_ARC,
    *_RELATIONS,
    "inf",
    "-inf",
    "infinity",
    "∞",
    "unlimited",
    "fixed",
    "na",
    "n/a",
    "nan",
    "null",
    "none",
    "#n/a",
}
_MONEY = re.compile(r"^[$€£] ?| ?[$€£]$")
_SAMPLE = 200
_TITLE_ROWS = 6


@dataclass(eq=False)
class Line:
    """A column of a block, or a row: its place in the grid, its header or label, and its filled cells."""

    number: int
    header: str
    cells: dict[int, str]

    @cached_property
    def names(self) -> set[str]:
        return set(self.cells.values())

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of what it holds are numbers. An empty line may well be meant for them."""
        sample = [text for text, _ in zip(self.cells.values(), range(_SAMPLE), strict=False)]
        return 2 * sum(map(is_amount, sample)) > len(sample) or not sample

    @property
    def is_unique(self) -> bool:
        return len(self.names) == len(self.cells)

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds nothing but digits, as numbered nodes do."""
        return bool(self.cells) and "".join(self.names).isdecimal()

    @cached_property
    def is_counter(self) -> bool:
        """Whether it numbers its rows from 0 or 1."""
        texts = list(self.cells.values())
        return (
            len(texts) > 1
            and texts[0] in ("0", "1")
            and all(text == str(at) for at, text in enumerate(texts, int(texts[0])))
        )

    @cached_property
    def amounts(self) -> dict[int, float]:
        """Its numbers, roughly: they serve only to compare sizes and signs."""
        sizes = {text: size for text in self.names if (size := _size(text)) is not None}
        return {at: sizes[text] for at, text in self.cells.items() if text in sizes}

    def within(self, places: Sequence[int]) -> "Line":
        return Line(self.number, self.header, {at: self.cells[at] for at in places if at in self.cells})


@dataclass(eq=False)
class Block:
    file: str
    # None for text, and for a workbook's only sheet.
    sheet: str | None
    grid: Grid
    top: int | None
    rows: Sequence[int]
    columns: range
    # What it is called: its own title, then its sheet's and its file's names.
    titles: list[str]
    # Whether a cell holds a formula or one of Solver's decisions.
    is_computed: Callable[[Grid, Address], bool] = lambda grid, cell: False

    @cached_property
    def lines(self) -> list[Line]:
        """Its columns."""
        filled: dict[int, dict[int, str]] = {column: {} for column in self.columns}
        for row in self.rows:
            for column, text in self.grid.cells[row].items():
                if column in filled:
                    filled[column][row] = text
        lines = (Line(column, self.grid.at(self.top or 0, column), cells) for column, cells in filled.items())
        return [line for line in lines if line.header or line.cells]

    @property
    def range(self) -> CellRange:
        edges = self.top or self.rows[0], self.rows[0], self.rows[-1]
        return CellRange(min(edges), self.columns[0], max(edges), self.columns[-1])

    @property
    def has_header_last(self) -> bool:
        return bool(self.top and self.top > self.rows[-1])

    def is_result(self, rows: Iterable[int], columns: Iterable[int]) -> bool:
        """Whether all these cells are worked out."""
        return all(self.is_computed(self.grid, cell) for cell in product(rows, columns))

    def row(self, row: int, lines: Sequence[Line], labels: Line | None = None) -> Line:
        """A row across these columns, under its label. That is in the first column, unless `labels` is given."""
        cells = {line.number: line.cells[row] for line in lines if row in line.cells}
        return Line(row, (labels or self.lines[0]).cells.get(row, ""), cells)


def is_amount(text: str) -> bool:
    return text.isdecimal() or is_number(_MONEY.sub("", text)) or text.lower() in _STAND_INS


def _size(text: str) -> float | None:
    plain = re.sub(r"[ %]|,(?=\d{3}\b)", "", text).replace(",", ".").replace("\u2212", "-")
    try:
        return float(plain) if is_number(text) else None
    except ValueError:
        return None


def blocks_of(file: str, sheet: str | None, grid: Grid, names: list[str]) -> Iterator[Block]:
    """The tables in a grid. `names` are those of the sheet and the file."""
    cutter, title = _Cutter(grid), list[str]()
    for region in cutter.mended(list(regions_of(cutter.cells))):
        for titles, part in cutter.stacked(region):
            title = titles or title
            if part:
                top = part.rows[0] if cutter.has_header(part) else None
                if rows := part.rows[top is not None :]:
                    yield Block(file, sheet, grid, top, rows, part.columns, [*reversed(title), *names])
                title = []


class _Cutter:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.cells = grid, grid.cells
        if isinstance(grid, TextGrid) and 0 < 2 * len(grid.commented) < len(grid.cells):
            self.cells = {row: cells for row, cells in grid.cells.items() if row not in grid.commented}
            # A header may be written as a comment.
            first, above = next(iter(self.cells)), next(iter(self.cells)) - 1
            is_wide = above in grid.commented and grid.widths[above] == grid.widths[first] > 1
            if is_wide and any(map(is_amount, self.cells[first].values())) and self.cells[first].get(1):
                self.cells = {above: grid.cells[above], **self.cells}
        texts = set(chain.from_iterable(map(dict.values, self.cells.values())))
        self.amounts = set(filter(is_amount, texts))

    def texts(self, row: int, columns: range) -> dict[int, str]:
        return {column: text for column, text in self.cells[row].items() if column in columns}

    def mended(self, regions: list[Region]) -> list[Region]:
        """Join what an empty row or column parts from its table: further rows, or a margin."""
        joined: list[Region] = []
        for region in regions:
            for at in range(len(joined))[:-20:-1]:
                if self._is_margin_of(joined[at], region) or self._continues(joined[at], region):
                    rows, columns = {*joined[at].rows, *region.rows}, (*joined[at].columns, *region.columns)
                    joined[at] = Region(sorted(rows), range(min(columns), max(columns) + 1))
                    break
            else:
                joined.append(region)
        return joined

    def _is_margin_of(self, table: Region, region: Region) -> bool:
        is_beside = 0 < region.columns[0] - table.columns[-1] <= 2 and set(region.rows) <= set(table.rows)
        if not is_beside or len(region.rows) < 2:
            return False
        # Names alone are no table.
        if len(table.columns) == 1 and len(region.rows) >= len(table.rows) - 1:
            return True
        firsts = [self.cells[row].get(region.columns[0], "") for row in region.rows[1:]]
        # A numbered list has names of its own.
        has_names = len(region.columns) > 1 and words.heads_names(self.grid.at(region.rows[0], region.columns[0]))
        return self.amounts.issuperset(firsts) and not has_names

    def _continues(self, table: Region, region: Region) -> bool:
        is_within = table.columns[0] <= region.columns[0] and region.columns[-1] <= table.columns[-1]
        if not is_within or not 0 < region.rows[0] - table.rows[-1] <= 3 or len(table.rows) < 2:
            return False
        first, last = self.texts(region.rows[0], region.columns), self.texts(table.rows[-1], table.columns)
        is_alike = all((text in self.amounts) == (last[at] in self.amounts) for at, text in first.items() if at in last)
        has_amounts = not self.amounts.isdisjoint(first.values()) and len(first) > 1
        is_labelled = table.columns[0] in first or len(region.rows) == 1
        return is_alike and has_amounts and is_labelled and (len(region.rows) == 1 or not self.has_header(region))

    def stacked(self, region: Region) -> Iterator[tuple[list[str], Region | None]]:
        """The tables that lie one right below another, each with the titles above it."""
        rows, columns, amounts = region.rows, region.columns, self.amounts
        is_all = all(column in columns for column in set[int]().union(*map(self.cells.__getitem__, rows)))
        own = self.cells if is_all else {row: self.texts(row, columns) for row in rows}
        wordy = [at for at, row in enumerate(rows) if amounts.isdisjoint(own[row].values())]
        starts = [0]
        # A row of numbers right above a header is no row of its table.
        if (
            wordy[:1] == [1]
            and wordy[1:2] != [2]
            and len(rows) > 2
            and len(own[rows[1]]) > 1
            and self._is_margin_row(list(own[rows[0]].values()))
        ):
            starts.append(1)
        for at in (at for before, at in pairwise([-1, *wordy]) if at > before + 1 and at > 1):
            # A new header, perhaps under a title, has words where the rows around it have numbers.
            header = own[rows[at + 1]] if len(own[rows[at]]) == 1 and at + 2 < len(rows) else own[rows[at]]
            around = [own[row] for row in rows[at - 1 : at + 3]]
            over_numbers = any(row.get(column) in amounts for column in header for row in around)
            is_header = len(header) > 1 and over_numbers and amounts.isdisjoint(header.values())
            if is_header and at + 1 < len(rows) and header != own[rows[starts[-1]]]:
                starts.append(at)
        for start, end in pairwise([*starts, len(rows)]):
            titles = []
            while start < end and self._is_title(
                own[rows[start]], [own[row] for row in rows[start + 1 : min(end, start + _TITLE_ROWS)]]
            ):
                titles.append(" ".join(own[rows[start]].values()))
                start += 1
            # A note below a table is no row of it.
            while end > start + 2 and self._is_note(own[rows[end - 1]]):
                end -= 1
            yield from self._side_by_side(titles, {row: own[row] for row in rows[start:end]}, bool(titles))

    def _is_margin_row(self, texts: list[str]) -> bool:
        """Whether it holds only numbers, perhaps after a label such as Demand."""
        has_label = len(texts) > 2 and words.names_an_amount(texts[0])
        return self.amounts.issuperset(texts[has_label:])

    def _side_by_side(
        self, titles: list[str], cells: dict[int, dict[int, str]], recut: bool
    ) -> Iterator[tuple[list[str], Region | None]]:
        """The tables in a band of rows, cut apart where a title bridged the empty column between them."""
        filled = set[int]().union(*cells.values())
        if not filled:
            yield titles, None
        elif recut and len(filled) <= max(filled) - min(filled):
            yield from ((titles, region) for region in self.mended(list(regions_of(cells))))
        else:
            left = min(filled) + self._is_side_label(list(cells.values()), min(filled))
            yield titles, Region(list(cells), range(left, max(filled) + 1))

    def _is_side_label(self, rows: list[dict[int, str]], left: int) -> bool:
        """Whether the column holds just one word, such as From, beside the names of a matrix's rows."""
        head, body = rows[0], rows[1:_SAMPLE]
        labels = [row[left] for row in body if left in row]
        has_names = len(body) > 1 and all(left + 1 in row and row[left + 1] not in self.amounts for row in body)
        return left not in head and len(labels) == 1 and labels[0] not in self.amounts and has_names

    def _is_title(self, row: dict[int, str], below: list[dict[int, str]]) -> bool:
        if not below:
            return self.amounts.isdisjoint(row.values())
        width = max(map(len, below))
        if len(row) == 1:
            # Over a column of names and one of numbers, a lone word is the header of the numbers.
            column = next(iter(row))
            is_header = all(len(each) <= 2 and each.get(column) in self.amounts for each in below)
            return not is_header and not (width == 1 and len(row[column]) < 20)
        # The header is the last row of words before the numbers, and is wider than any title.
        wordy = list(takewhile(lambda each: self.amounts.isdisjoint(each.values()), below))
        return 0 < len(wordy) < len(below) and len(row) < len(wordy[-1])

    def _is_note(self, row: dict[int, str]) -> bool:
        text = next(iter(row.values()))
        return len(row) == 1 and (len(text.split()) > 3 or text.lower().startswith(("note", "source:", "*")))

    def has_header(self, region: Region) -> bool:
        first, *below = (self.texts(row, region.columns) for row in region.rows[:_SAMPLE])
        left = region.columns[0]
        if not below:
            return False
        if left not in first:
            return True
        if self.amounts.isdisjoint(first.values()):
            if any(row.get(column) in self.amounts for row in below for column in first):
                return True
            seen = {text for row in below for text in row.values()}
            return seen.isdisjoint(first.values()) or all(map(words.own_key, first.values()))
        if any(text not in self.amounts and below[0].get(at) in self.amounts for at, text in first.items()):
            return True
        # Nodes, weeks or years that are numbered along the top, after the headers of the names.
        corner = list(takewhile(lambda text: text not in self.amounts, first.values()))
        rest = list(takewhile(str.isdecimal, list(first.values())[len(corner) :]))
        counts = len(rest) > 1 and all(int(a[:9]) + 1 == int(b[:9]) for a, b in pairwise(rest))
        is_label = all(words.heads_names(text) or re.search(r"[/\\]", text) or words.meaning(text) for text in corner)
        recurs = any(row.get(left) == first[left] for row in below)
        return bool(corner) and counts and not recurs and (len(rest) > 2 or is_label)
