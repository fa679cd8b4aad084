"""Drafts the entries for a matrix's margins."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import Role, node_key, one_for_each_key
from netfix.formats.map.draft.blocks import Block, Line
from netfix.formats.map.draft.ends import Ends
from netfix.formats.map.draft.matrices import Matrix
from netfix.formats.map.draft.proposals import Guess, Proposal
from netfix.formats.tables.vocabulary import is_total


def margins(matrix: Matrix, ends: Ends) -> Iterator[Proposal]:
    """One entry for the columns beside the matrix, and one for each row below it. Formulas there are sums."""
    arcs, block = matrix.proposal, matrix.proposal.block
    (down, labels), along = arcs.columns[0], arcs.across.key if arcs.across else "to"

    def guessed(lines: Sequence[Line], end: str, names: Mapping[int, str]) -> list[tuple[Guess, Line]]:
        roles = ((line, ends.role(names, line, arcs.prefix.get(end, ""), has_periods=False)) for line in lines)
        return one_for_each_key([(_key(line.header, role, end, matrix.reason), line) for line, role in roles])

    def prefix(end: str) -> dict[str, str]:
        return {"node": arcs.prefix[end]} if end in arcs.prefix else {}

    beside = [line for line in matrix.beside if not block.is_result(line.cells, [line.number])]
    whole = {line.number: line for line in block.lines}
    if chosen := [(guess, whole[line.number]) for guess, line in guessed(beside, down.key, labels.cells)]:
        columns = [(Guess("node", "the names of the matrix's rows"), labels), *chosen]
        yield Proposal(block, "the matrix's margin", arcs.rows, columns, where=arcs.where, prefix=prefix(down.key))
    below = [line for line in matrix.below if not block.is_result([line.number], line.cells)]
    for cells, line in guessed(below, along, {line.number: line.header for line in arcs.spread}):
        across, where = Guess("node", "the names of the matrix's columns"), [(labels, [line.header], "this row alone")]
        yield Proposal(
            block, "the matrix's margin", [line.number], [], across, cells, arcs.spread, where, prefix(along)
        )


def margin_above(block: Block, matrix: Matrix, ends: Ends) -> Proposal | None:
    """The entry for a lone row of numbers right above the matrix's header, with one for each of its names."""
    arcs, table = matrix.proposal, matrix.proposal.block
    names = {line.number: line.header for line in arcs.spread}
    if block.grid is not table.grid or block.top or [row + 1 for row in block.rows] != [table.top] or not arcs.across:
        return None
    row = block.row(block.rows[0], [line for line in block.lines if line.is_numeric])
    if row.cells.keys() != names.keys() or block.is_result(block.rows, names):
        return None
    label, prefix = "" if block.lines[0].is_numeric else row.header, arcs.prefix.get(arcs.across.key, "")
    cells = _key(label, ends.role(names, row, prefix, has_periods=False), arcs.across.key, "")
    own = replace(block, top=table.top, columns=range(min(names), max(names) + 1))
    across = Guess("node", "the names of the matrix's columns")
    proposal = Proposal(
        own, "the matrix's margin", own.rows, [], across, cells, [line for line in own.lines if line.cells]
    )
    return replace(proposal, prefix={"node": prefix} if prefix else {}) if cells else None


def _key(label: str, role: Role, end: str, reason: str) -> Guess | None:
    """Guess the key of a margin.

    A margin at the senders is the most that they supply, and one at the receivers their demand.
    """
    found = node_key(label, role)
    if found and found.key == "supply" and role.signed is None:
        return found._replace(key="supply_max")
    if words.meaning(label) and not is_total(label):
        return found
    key, whose = ("supply_max", "senders") if end == "from" else ("demand", "receivers")
    return Guess(key, f"a margin of the {whose}{f', since {reason}' if reason else ''}; is it their {key}?", False)
