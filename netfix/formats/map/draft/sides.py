"""Settles which way the arcs run, and whether the same numbers name different nodes at their two ends."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from netfix.formats.map.draft import words
from netfix.formats.map.draft.blocks import Block
from netfix.formats.map.draft.lists import is_period_line, name_lines, share
from netfix.formats.map.draft.matrices import Matrix
from netfix.formats.map.draft.proposals import Proposal

_SIDES = {"supply": "from", "stock": "from", "capacity": "from", "demand": "to"}


class Side(NamedTuple):
    """Names that a table lists, with the end of an arc at which its words would put them."""

    block: Block
    names: set[str]
    end: str | None
    # A capacity says less than a supply or a demand, since any node may have one.
    weight: int
    header: str


def sides_of(blocks: Sequence[Block], matrices: Sequence[Matrix]) -> list[Side]:
    """The sets of senders and receivers that the matrices' margins and the blocks without arcs name."""
    found = []

    def add(block: Block, names: set[str], labels: Sequence[str], header: str) -> None:
        meaning = next((each for each in map(words.meaning, labels) if each in _SIDES), None)
        end = _SIDES.get(meaning or "") or next(filter(None, map(words.usual_side, [header, *labels[1:]])), None)
        found.append(Side(block, names, end, 2 if meaning in ("supply", "demand") else 1, header))

    for block in blocks:
        if names := next((line for line in name_lines(block) if not is_period_line(line)), None):
            for line in (line for line in block.lines if line is not names and line.is_numeric):
                if min(line.amounts.values(), default=-1) >= 0 and (words.meaning(line.header) in (*_SIDES, None)):
                    own = {names.cells[row] for row, size in line.amounts.items() if size and row in names.cells}
                    add(block, own, [line.header, *block.titles], names.header)
        if block.top is not None and (not names or len(block.rows) == 1 or is_period_line(block.lines[0])):
            add(
                block,
                {line.header for line in block.lines},
                [block.lines[0].cells.get(block.rows[0], ""), *block.titles],
                "",
            )
    for matrix in matrices:
        arcs = matrix.proposal
        for line in matrix.beside:
            add(arcs.block, {arcs.columns[0][1].cells[row] for row in line.cells}, [line.header], "")
        for line in matrix.below:
            add(arcs.block, {each.header for each in arcs.spread if each.number in line.cells}, [line.header], "")
    return found


def settle_direction(arcs: Proposal, sides: Sequence[Side], matrix: Matrix | None) -> None:
    """Turn the arcs round if the supplies lie at their heads and the demands at their tails."""
    if all(guess.is_sure for guess, _ in arcs.columns if guess.key in ("from", "to")):
        return
    tails, heads = arcs.names("from"), arcs.names("to")
    only = {"from": tails - heads, "to": heads - tails}
    votes = 0
    for side in sides:
        for end, names in only.items() if side.end else ():
            votes += side.weight * (1 if end == side.end else -1) * (share(names, side.names) > 0.5)
    # Numbered rows and columns share their names, so there only the margins' words or the lists' lengths tell.
    for margins, end in ((matrix.beside, "from"), (matrix.below, "to")) if matrix else ():
        ends = (_SIDES.get(words.meaning(line.header) or "") for line in margins)
        votes += sum(3 if own == end else -3 for own in ends if own)
    if tails & heads and tails != heads and all(map(str.isdecimal, tails | heads)):
        votes = votes * bool(matrix and (matrix.beside or matrix.below)) + sum(
            side.weight * ((side.names == tails) - (side.names == heads)) * (1 if side.end == "from" else -1)
            for side in sides
            if side.end
        )
    reason = "the supplies and demands show the direction"
    if votes < 0:
        arcs.swap_ends(reason)
    if abs(votes) > 1:
        arcs.columns = [
            (guess._replace(reason=reason, is_sure=True) if guess.key in only else guess, line)
            for guess, line in arcs.columns
        ]


def settle_numbering(tables: Sequence[Proposal], sides: Sequence[Side], matrices: Sequence[Matrix]) -> None:
    """Give prefixes where plant 1 and shop 1 are two places."""
    with_margins = {matrix.proposal for matrix in matrices if matrix.beside and matrix.below}
    clashing = []
    for arcs in tables:
        tails, heads = arcs.names("from"), arcs.names("to")
        if tails.isdisjoint(heads):
            continue
        if (all(map(str.isdecimal, tails | heads)) and (arcs in with_margins or _has_two_sides(arcs, sides))) or (
            arcs in with_margins and tails == heads
        ):
            clashing.append(arcs)
        elif arcs in with_margins:
            arcs.checks.append("a name that is both a row and a column is read as one node.")
    kinds = {arcs: (_kind(arcs, "from", sides), _kind(arcs, "to", sides)) for arcs in tables if "from" in arcs.keys}
    for arcs, (first, second) in kinds.items() if clashing else ():
        is_named = bool(first and second and first != second)
        for key, kind, usual in (("from", first, "source"), ("to", second, "destination")):
            if all(map(str.isdecimal, arcs.names(key))) or arcs in clashing or arcs.names("from") == arcs.names("to"):
                arcs.prefix[key] = f"{kind if is_named else usual} "
        if arcs.prefix and not is_named:
            arcs.checks.append("a name at the two ends is taken for two places; if it is one, remove every prefix.")


def _kind(arcs: Proposal, key: str, sides: Sequence[Side]) -> str:
    """What the nodes at one end are called: by their header, a matrix's corner, or the list that names them."""
    if not arcs.across or arcs.across.key not in ("from", "to"):
        line = arcs.line(key)
        return words.kind_of(line.header) if line else ""
    corner = re.split(r"[/\\]", arcs.columns[0][1].header)
    if len(corner) == 2 and all(map(words.kind_of, corner)):
        return words.kind_of(corner[key == arcs.across.key])
    return next((words.kind_of(side.header) for side in sides if side.end == key and side.names == arcs.names(key)), "")


def _has_two_sides(arcs: Proposal, sides: Sequence[Side]) -> bool:
    """Whether the numbers at the two ends count different things."""
    tails, heads, first, second = arcs.names("from"), arcs.names("to"), arcs.line("from"), arcs.line("to")
    senders = [side for side in sides if side.end == "from" and share(side.names, tails) > 0.5]
    senders = [side for side in senders if side.weight == max(each.weight for each in senders)]
    receivers = [side for side in sides if side.end == "to" and share(side.names, heads) > 0.5]
    has_two_lists = any(
        one.names & other.names and one.block is not other.block for one in senders for other in receivers
    )
    lists = [side.names for side in sides]
    has_two_lengths = tails != heads and tails in lists and heads in lists
    if not (first and second):
        return has_two_lists or has_two_lengths or (not sides and (tails < heads or heads < tails))
    kinds = words.kind_of(first.header), words.kind_of(second.header)
    has_loops = any(second.cells.get(row) == name for row, name in first.cells.items())
    has_own_lists = {first.header, second.header} <= {side.header for side in sides}
    signs = has_two_lists or has_two_lengths, has_loops, has_own_lists
    return (all(kinds) and kinds[0] != kinds[1]) or sum(signs) > 1
