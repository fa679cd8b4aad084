"""Drafts the entries for a matrix without names, whose supplies and demands go by position."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import arc_key, first_of
from netfix.formats.map.draft.blocks import Block, Line
from netfix.formats.map.draft.matrices import mark_gaps
from netfix.formats.map.draft.proposals import Guess, Proposal

_PREFIXES = {"from": "source ", "to": "destination "}
_KEYS = {"from": "supply_max", "to": "demand"}
_ENDS = {"supply": "from", "stock": "from", "capacity": "from", "demand": "to"}


class _Amounts(NamedTuple):
    """One row or one column of numbers, and the end of the arcs at which its words put it."""

    block: Block
    rows: Sequence[int]
    lines: Sequence[Line]
    end: str | None = None

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.lines)


def numbered_tables(blocks: Sequence[Block]) -> list[Proposal]:
    """Empty unless a block holds nothing but numbers, and there is an amount for each of its rows and columns."""
    bare = [block for block in blocks if is_bare(block)]
    lists = [each for block in blocks if block not in bare for each in _lists_in(block)]
    for block in bare:
        rows, lines = block.rows, block.lines
        if len(rows) > 2 < len(lines) and _has_empty_corner(block):
            rows, lines = rows[:-1], lines[:-1]
            sides = _Amounts(block, rows, block.lines[-1:]), _Amounts(block, block.rows[-1:], lines)
        elif found := _fitting(lists, len(rows), len(lines)):
            sides = found
        else:
            continue
        is_turned = sides[0].end == "to" or sides[1].end == "from"
        ends = ("to", "from") if is_turned else ("from", "to")
        is_sure = len(rows) != len(lines) and any(side.end for side in sides)
        reason = "the lists' lengths show the direction" if is_sure else "do the arcs run from the rows to the columns?"
        matrices = [_matrix(block, rows, lines, Guess(ends[0], reason, is_sure), ends[1])]
        for other in (each for each in bare if (len(each.rows), len(each.lines)) == (len(rows), len(lines))):
            more = _matrix(other, other.rows, other.lines, Guess(ends[0], reason, is_sure), ends[1])
            if more.cells and more.cells.key not in (key for each in matrices for key in each.keys):
                matrices.append(more)
        return [*matrices, *map(_nodes, sides, ends)]
    return []


def is_bare(block: Block) -> bool:
    """Whether it is a matrix of nothing but numbers."""
    is_matrix = block.top is None and len(block.rows) > 1 and len(block.lines) == len(block.columns) > 1
    return is_matrix and all(line.is_numeric for line in block.lines)


def _has_empty_corner(block: Block) -> bool:
    *body, last = block.lines
    return set(last.cells) == set(block.rows[:-1]) and all(block.rows[-1] in line.cells for line in body)


def _lists_in(block: Block) -> Iterator[_Amounts]:
    numeric = [line for line in block.lines if line.is_numeric and line.cells]
    if len(block.rows) == 1 and block.top is None and numeric == block.lines:
        yield _Amounts(block, block.rows, numeric, _end(block.titles))
        return
    for line in numeric:
        if (end := _end([line.header])) or len(numeric) == 1:
            yield _Amounts(block, block.rows, [line], end or _end(block.titles))


def _end(labels: Sequence[str]) -> str | None:
    return next(filter(None, (_ENDS.get(words.meaning(label) or "") for label in labels)), None)


def _fitting(lists: Sequence[_Amounts], height: int, width: int) -> tuple[_Amounts, _Amounts] | None:
    """The lists for a matrix's rows and for its columns. Where both ways fit, the rows are the senders."""
    pairs = [
        (down, across)
        for down in lists
        for across in lists
        if (down.size, across.size) == (height, width) and down.block is not across.block
        if down.end != across.end or not down.end
    ]
    return max(
        pairs,
        key=lambda pair: (bool(pair[0].end) + bool(pair[1].end), pair[0].end == "from" or pair[1].end == "to"),
        default=None,
    )


def _matrix(block: Block, rows: Sequence[int], lines: Sequence[Line], down: Guess, across: str) -> Proposal:
    unknown = Guess("cost", "nothing says what these numbers are; for capacities write upper", is_sure=False)
    cells = first_of(map(arc_key, block.titles)) or unknown
    matrix = Proposal(
        block, "a matrix without names", rows, [], Guess(across, "the columns count from 1"), cells, lines
    )
    matrix.checks.append("rows and columns are matched to the amounts by position. Are they in the same order?")
    mark_gaps(matrix, {}, dict.fromkeys(lines, ""))
    return replace(matrix, numbered=down, prefix=dict(_PREFIXES))


def _nodes(amounts: _Amounts, end: str) -> Proposal:
    side = "senders" if end == "from" else "receivers"
    guess = Guess(_KEYS[end], f"one amount for each of the {side}; is it their {_KEYS[end]}?", is_sure=False)
    nodes = Proposal(amounts.block, f"the amounts of the {side}", amounts.rows, prefix={"node": _PREFIXES[end]})
    if len(amounts.lines) > 1:
        return replace(nodes, across=Guess("node", "the columns count from 1"), cells=guess, spread=amounts.lines)
    return replace(nodes, numbered=Guess("node", "the rows count from 1"), columns=[(guess, amounts.lines[0])])
