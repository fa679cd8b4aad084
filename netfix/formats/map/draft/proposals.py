"""A drafted entry with the reason for each guess, and its text."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import islice
from typing import NamedTuple

from netfix.base.text import listed, quoted, visible
from netfix.formats.grids.grid import Extent
from netfix.formats.map.draft.pieces import Piece, Strip
from netfix.formats.tables.keys import NAME_KEYS, squeezed
from netfix.formats.yaml.writing import YamlSyntax

_text = YamlSyntax(as_json=False).text
# Comments line up after lines of at most this length.
_COMMENT_COLUMN = 44


class Guess(NamedTuple):
    """A key, and why it was chosen. If it has a rival, the reason says what to check."""

    key: str
    reason: str
    is_sure: bool = True

    @property
    def comment(self) -> str:
        return self.reason if self.is_sure else f"CHECK: {self.reason}"


class Filter(NamedTuple):
    """A part of `where`."""

    strip: Strip
    texts: list[str]
    reason: str


@dataclass(eq=False)
class Proposal:
    piece: Piece
    # What it is read as, in words.
    summary: str
    # The rows that it reads, before `where` chooses among them.
    rows: Sequence[int]
    columns: list[tuple[Guess, Strip]] = field(default_factory=list)
    _: KW_ONLY
    # With `across`: the columns whose headers are names.
    across: Guess | None = None
    cells: Guess | None = None
    spread: Sequence[Strip] = ()
    where: list[Filter] = field(default_factory=list)
    prefix: dict[str, str] = field(default_factory=dict)
    # The key that the rows' numbers give, and the period of all rows.
    numbered: Guess | None = None
    period: str | None = None
    # Further lines of the entry, each with its comment.
    settings: list[tuple[str, str]] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)
    # Columns that the entry leaves to the user.
    unused: list[Strip] = field(default_factory=list)
    # Why the entry stands commented out.
    objection: str = ""

    @property
    def keys(self) -> list[str]:
        guesses = (*(guess for guess, _ in self.columns), self.across, self.cells, self.numbered)
        return [guess.key for guess in guesses if guess] + (["period"] if self.period else [])

    @property
    def amounts(self) -> list[tuple[Guess, Strip]]:
        spread = [(self.cells, strip) for strip in self.spread] if self.cells else []
        return [pair for pair in self.columns if pair[0].key not in NAME_KEYS] + spread

    @property
    def chosen(self) -> Sequence[int]:
        rows = self.rows
        for strip, texts, _ in self.where:
            rows = [row for row in rows if strip.cells.get(row, "") in texts]
        return rows

    @property
    def taken(self) -> set[int]:
        """The columns that it names."""
        strips = (*self.spread, *(strip for _, strip in self.columns), *(each.strip for each in self.where))
        return {strip.number for strip in strips}

    def column(self, key: str) -> Strip | None:
        return next((strip for guess, strip in self.columns if guess.key == key), None)

    def names(self, key: str) -> set[str]:
        """The names under a key, as the file has them."""
        if self.across and self.across.key == key:
            return {strip.header for strip in self.spread}
        if key == "period" and self.period:
            return {self.period}
        if not (strip := self.column(key)):
            return set()
        return strip.names if self.chosen is self.piece.rows else strip.within(self.chosen).names

    def prefixed(self, key: str) -> set[str]:
        return {self.prefix.get(key, "") + name for name in self.names(key)}

    def direct(self, reason: str, is_sure: bool = True, is_swapped: bool = False) -> None:
        """Give the reason for the direction of its arcs, and perhaps turn them round."""
        keys = {"from": "to", "to": "from"} if is_swapped else {"from": "from", "to": "to"}

        def directed(guess: Guess) -> Guess:
            return Guess(keys[guess.key], reason, is_sure) if guess.key in keys else guess

        self.columns = [(directed(guess), strip) for guess, strip in self.columns]
        if is_swapped and self.across:
            self.across = self.across._replace(key=directed(self.across).key)

    def skip_rows_above(self, labels: Strip) -> None:
        """Choose its rows by their labels, if the piece has others before or among them."""
        if self.piece.rows[len(self.rows) - 1] != self.rows[-1]:
            texts = [labels.cells.get(row, "") for row in self.rows]
            self.where.append(Filter(labels, texts, "the other rows are read apart"))

    @property
    def extent(self) -> Extent:
        """The piece, less the margins and totals at its bottom and, with `across`, at its right."""
        cells, top = self.piece.extent, self.piece.top
        if not top and self.across:
            cells = cells._replace(top=self.rows[0])
        return cells._replace(
            bottom=max(self.rows[-1], top or 0), right=max(self.taken) if self.spread else cells.right
        )


def entry_text(proposal: Proposal, settings: Sequence[str]) -> list[str]:
    """The lines of one entry of `tables`. `settings` are further lines, which every entry gets."""
    pairs = [(line, "") for line in _place(proposal.piece, proposal.extent, bool(proposal.numbered))]
    pairs += [*_columns(proposal), *_rows(proposal), *proposal.settings, *((line, "") for line in settings)]
    width = min(max((len(text) for text, comment in pairs if comment), default=0), _COMMENT_COLUMN)
    lines = [f"{text:<{width}}  # {visible(comment)}" if comment else text for text, comment in pairs]
    lines = [f"- {lines[0]}", *(f"  {line}" for line in lines[1:])]
    heading = [f"{where_is(proposal.piece, proposal.extent)}: {proposal.summary}."]
    heading += [f"CHECK: {each}" for each in (*proposal.checks, proposal.objection) if each]
    if proposal.objection:
        lines = [f"# {line}" for line in lines]
    return [*(f"# {visible(line)}" for line in heading), *lines]


def unplaced_text(piece: Piece, why: str) -> list[str]:
    """A piece that the draft does not read, as an entry that is commented out."""
    headers = listed([quoted(header) for header in piece.headers if header], 8)
    place = ", ".join([*_file(piece), f'range: "{piece.extent}"'])
    return [
        f"# {visible(where_is(piece, piece.extent))}: {why}{f' Its headers are {headers}.' if headers else ''}",
        f"# - {{{place}, ignore: true}}",
    ]


def where_is(piece: Piece, cells: Extent) -> str:
    return f"{piece.path} {f'{piece.sheet}!' if piece.sheet else ''}{cells}"


def one_or_list(texts: Sequence[str]) -> str:
    return _text(texts[0]) if len(texts) == 1 else f"[{', '.join(map(_text, texts))}]"


def _file(piece: Piece) -> list[str]:
    return [f"file: {_text(piece.path)}"] + ([] if piece.sheet is None else [f"sheet: {_text(piece.sheet)}"])


def _place(piece: Piece, cells: Extent, is_numbered: bool) -> list[str]:
    content = piece.grid.content or piece.grid.cells
    # A range without a last row takes in the rows that are added later.
    if (cells.bottom or 0) >= max(content):
        cells = cells._replace(bottom=None)
    whole = Extent(1 if is_numbered else min(content), 1, None, max(map(max, content.values())))
    return _file(piece) + ([] if cells == whole else [f'range: "{cells}"'])


def _name(piece: Piece, strip: Strip) -> str:
    """A column by its header if that tells it from the others, and else by its position."""
    is_telling = not strip.header.isdecimal() and list(map(squeezed, piece.headers)).count(squeezed(strip.header)) == 1
    return _text(strip.header) if strip.header and is_telling else str(strip.number - piece.columns[0] + 1)


def _columns(proposal: Proposal) -> Iterator[tuple[str, str]]:
    """The lines that say what the columns hold, each with its comment."""
    piece = proposal.piece
    if piece.top is None:
        yield "header: false", "the first row looks like data"
    elif piece.top > piece.rows[0]:
        yield "header: last", "the names stand below the numbers"
    if proposal.columns:
        yield "columns:", ""
    for guess, strip in proposal.columns:
        yield f"  {guess.key}: {_name(piece, strip)}", guess.comment
    for strip in proposal.unused:
        examples = [quoted(text, 20) for text in islice(dict.fromkeys(strip.cells.values()), 2)]
        yield f"  # KEY: {_name(piece, strip)}", f"not placed; it holds {listed(examples)}"
    if proposal.across and proposal.cells:
        yield f"across: {proposal.across.key}", proposal.across.comment
        yield f"cells: {proposal.cells.key}", proposal.cells.comment
        free = set(range(max(proposal.taken))) - proposal.taken
        if others := [_name(piece, strip) for strip in piece.strips if strip.number in free]:
            yield f"ignore: [{', '.join(others)}]", "these headers are no names"


def _rows(proposal: Proposal) -> Iterator[tuple[str, str]]:
    """The lines that choose and name the rows, each with its comment."""
    if proposal.numbered:
        yield f"numbered: {proposal.numbered.key}", proposal.numbered.comment
    if proposal.period:
        yield f"all: {{period: {_text(proposal.period)}}}", "CHECK: its title looks like a period"
    if proposal.where:
        tests = (f"{_name(proposal.piece, each.strip)}: {one_or_list(each.texts)}" for each in proposal.where)
        yield f"where: {{{', '.join(tests)}}}", "; ".join(each.reason for each in proposal.where)
    if proposal.prefix:
        prefixes = ", ".join(f"{key}: {_text(prefix)}" for key, prefix in proposal.prefix.items())
        yield f"prefix: {{{prefixes}}}", "CHECK: if a name at both ends is one place, remove every prefix"
