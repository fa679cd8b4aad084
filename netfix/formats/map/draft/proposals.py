"""A drafted entry with the reason for each guess, and its text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from netfix.base.text import listed, quoted, visible
from netfix.formats.csv.grid import TextGrid
from netfix.formats.grids.grid import CellRange, column_name
from netfix.formats.map.draft.blocks import Block, Line
from netfix.formats.tables.keys import squeezed
from netfix.formats.yaml.writing import Syntax

_text = Syntax(as_json=False).text


class Guess(NamedTuple):
    """A key, and why it was chosen. If content and words leave it open, the reason says what to check."""

    key: str
    reason: str
    is_sure: bool = True

    @property
    def comment(self) -> str:
        return self.reason if self.is_sure else f"CHECK: {self.reason}"


@dataclass(eq=False)
class Proposal:
    block: Block
    # What it is read as, in words.
    summary: str
    # The part of the block that it reads.
    rows: Sequence[int]
    columns: list[tuple[Guess, Line]] = field(default_factory=list)
    # With `across`: the columns whose headers are names.
    across: Guess | None = None
    cells: Guess | None = None
    spread: Sequence[Line] = ()
    where: list[tuple[Line, list[str], str]] = field(default_factory=list)
    prefix: dict[str, str] = field(default_factory=dict)
    # The key that the rows' numbers give, and the period of all rows.
    numbered: Guess | None = None
    period: str | None = None
    empty: Sequence[str] = ()
    unlimited: str | None = None
    checks: list[str] = field(default_factory=list)
    # Columns that the entry leaves to the user.
    unused: list[Line] = field(default_factory=list)
    # The last row of its range, if `where` drops that one.
    bottom: int | None = None
    # Why the entry stands commented out.
    objection: str = ""

    @property
    def keys(self) -> list[str]:
        guesses = (*(guess for guess, _ in self.columns), self.across, self.cells, self.numbered)
        return [guess.key for guess in guesses if guess] + ["period"] * bool(self.period)

    def line(self, key: str) -> Line | None:
        return next((line for guess, line in self.columns if guess.key == key), None)

    def names(self, key: str) -> set[str]:
        """The names under a key, as the file has them."""
        if self.across and self.across.key == key:
            return {line.header for line in self.spread}
        if key == "period" and self.period:
            return {self.period}
        line = self.line(key)
        return set() if not line else line.names if self.rows is self.block.rows else line.within(self.rows).names

    def prefixed(self, key: str) -> set[str]:
        return {self.prefix[key] + name for name in self.names(key)} if key in self.prefix else self.names(key)

    def swap_ends(self, reason: str) -> None:
        def swapped(guess: Guess) -> Guess:
            other = {"from": "to", "to": "from"}.get(guess.key)
            return Guess(other, reason) if other else guess

        self.columns = [(swapped(guess), line) for guess, line in self.columns]
        self.across = self.across and swapped(self.across)

    @property
    def range(self) -> CellRange:
        """The block, less the margins and totals at its bottom and, with `across`, at its right."""
        if self.block.has_header_last:
            return self.block.range
        lines = (*self.spread, *(line for _, line in self.columns), *(line for line, _, _ in self.where))
        right = max(line.number for line in lines) if self.spread else self.block.range.right
        cells = self.block.range._replace(bottom=self.bottom or self.rows[-1], right=right)
        return cells if self.block.top or not self.across else cells._replace(top=self.rows[0])


def entry_text(proposal: Proposal, settings: Sequence[str]) -> list[str]:
    """The lines of one entry of `tables`. `settings` are further lines, which every entry gets."""
    block, pairs = proposal.block, [*_pairs(proposal), *((setting, "") for setting in settings)]
    width = min(max((len(text) for text, comment in pairs if comment), default=0), 44)
    lines = [f"{text:<{width}}  # {visible(comment)}" if comment else text for text, comment in pairs]
    lines = [f"- {lines[0]}", *(f"  {line}" for line in lines[1:])]
    heading = [
        f"{where_is(block, proposal.range)}: {proposal.summary}.",
        *(f"CHECK: {each}" for each in proposal.checks),
    ]
    if proposal.objection:
        heading, lines = [*heading, f"CHECK: {proposal.objection}"], [f"# {line}" for line in lines]
    return [*(f"# {visible(line)}" for line in heading), *lines]


def unplaced_text(block: Block, why: str) -> list[str]:
    """A block that the draft does not read, as an entry that is commented out."""
    headers = listed([quoted(line.header) for line in block.lines if line.header], 8)
    place = ", ".join(text for text, _ in _place(block, block.range, always=True))
    return [
        f"# {visible(where_is(block, block.range))}: {why}{f' Its headers are {headers}.' if headers else ''}",
        f"# - {{{place}, ignore: true}}",
    ]


def where_is(block: Block, cells: CellRange) -> str:
    return f"{block.file} {f'{block.sheet}!' if block.sheet else ''}{cells}"


def _place(
    block: Block, cells: CellRange, always: bool = False, is_numbered: bool = False
) -> Iterator[tuple[str, str]]:
    yield f"file: {_text(block.file)}", ""
    if block.sheet is not None:
        yield f"sheet: {_text(block.sheet)}", ""
    grid = block.grid
    comments = grid.commented - {cells.top} if isinstance(grid, TextGrid) else set()
    rows = [row for row in grid.cells if row not in comments] if comments else list(grid.cells)
    # A range without a last row takes in the rows that are added later.
    cells = cells._replace(bottom=None) if cells.bottom == rows[-1] and not always else cells
    is_whole = cells.top == (1 if is_numbered else rows[0]) and cells.left == 1 and not cells.bottom
    if not is_whole or max(map(max, filter(None, grid.cells.values()))) > (cells.right or 0):
        yield f'range: "{cells}"', ""


def _pairs(proposal: Proposal) -> Iterator[tuple[str, str]]:
    """Each line of the entry, with its comment."""
    block, cells = proposal.block, proposal.range
    inside = [line for line in block.lines if line.number <= (cells.right or 0)]
    headers = [squeezed(line.header) for line in inside]

    def name(line: Line) -> str:
        is_telling = line.header and not line.header.isdecimal() and headers.count(squeezed(line.header)) == 1
        return _text(line.header) if is_telling else str(line.number - cells.left + 1)

    yield from _place(block, cells, is_numbered=bool(proposal.numbered))
    if block.top is None:
        yield "header: false", "the first row looks like data"
    elif block.has_header_last:
        yield "header: last", "the names stand below the numbers"
    elif proposal.columns and all(name(line).isdecimal() and line.header for _, line in proposal.columns):
        yield "header: true", "CHECK: the first row is taken for a header; if it is data, write false"
    if proposal.numbered:
        yield f"numbered: {proposal.numbered.key}", proposal.numbered.comment
    if proposal.columns:
        yield "columns:", ""
    for guess, line in proposal.columns:
        yield f"  {guess.key}: {name(line)}", guess.comment
    for line in proposal.unused:
        example = listed(
            [quoted(text, 20) for text, _ in zip(dict.fromkeys(line.cells.values()), range(2), strict=False)]
        )
        yield (
            f"  # KEY: {name(line) if line in inside else column_name(line.number)}",
            f"not placed; it holds {example}",
        )
    if proposal.across and proposal.cells:
        yield f"across: {proposal.across.key}", proposal.across.comment
        yield f"cells: {proposal.cells.key}", proposal.cells.comment
        named = {*proposal.spread, *(line for _, line in proposal.columns), *(line for line, _, _ in proposal.where)}
        if others := [name(line) for line in inside if line not in named]:
            yield f"ignore: [{', '.join(others)}]", "these headers are no names"
    if proposal.empty:
        yield f"empty: {_one_or_list(proposal.empty)}", "CHECK: taken to mean that there is no arc"
    if proposal.period:
        yield f"all: {{period: {_text(proposal.period)}}}", "CHECK: its title looks like a period"
    if proposal.where:
        tests = (f"{name(line)}: {_one_or_list(texts)}" for line, texts, _ in proposal.where)
        yield f"where: {{{', '.join(tests)}}}", "; ".join(reason for _, _, reason in proposal.where)
    if proposal.prefix:
        prefixes = ", ".join(f"{key}: {_text(prefix)}" for key, prefix in proposal.prefix.items())
        yield f"prefix: {{{prefixes}}}", "the same numbers name different places"
    if proposal.unlimited:
        yield f"unlimited: {_text(proposal.unlimited)}", "CHECK: taken to mean that there is no bound"


def _one_or_list(texts: Sequence[str]) -> str:
    return _text(texts[0]) if len(texts) == 1 else f"[{', '.join(map(_text, texts))}]"
