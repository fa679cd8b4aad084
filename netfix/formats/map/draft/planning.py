"""From the blocks of all files to the entries of one map: first the arcs, then what is said of their ends."""

from collections.abc import Sequence

from netfix.formats.map.draft import words
from netfix.formats.map.draft.blocks import Block, Line
from netfix.formats.map.draft.ends import Ends
from netfix.formats.map.draft.lists import (
    Known,
    add_arc_amounts,
    arc_list,
    by_arc_id,
    is_period_line,
    name_lines,
    share,
)
from netfix.formats.map.draft.margins import margins
from netfix.formats.map.draft.matrices import Evidence, Matrix, matrix_of
from netfix.formats.map.draft.nodes import add_tree_amounts, node_tables, repeated_in_rows
from netfix.formats.map.draft.proposals import Guess, Proposal, where_is
from netfix.formats.map.draft.sides import settle_direction, settle_numbering, sides_of
from netfix.formats.tables.keys import NAME_KEYS


def plan(blocks: Sequence[Block]) -> tuple[list[Proposal], dict[Block, str]]:
    """The entries, and for each block with numbers that has none the reason."""
    arcs, matrices = _arcs(blocks)
    results = _results(arcs)
    arcs = [each for each in arcs if each not in results]
    rest = [block for block in blocks if block not in (each.block for each in (*arcs, *results))]
    sides = sides_of(rest, matrices)
    for each in (each for each in (*arcs, *results) if "from" in each.keys):
        settle_direction(each, sides, next((matrix for matrix in matrices if matrix.proposal is each), None))
    settle_numbering([*arcs, *results], sides, matrices)
    ends, has_periods = Ends(arcs), any(is_period_line(line) for block in blocks for line in block.lines[:20])
    for tree in (each for each in arcs if "parent" in each.keys):
        add_tree_amounts(tree, ends)
    proposals = [*arcs, *(each for matrix in matrices for each in margins(matrix, ends))]
    proposals += [
        each for table in arcs if table.line("from") and table.line("to") for each in repeated_in_rows(table, ends)
    ]
    for block in rest if arcs else ():
        more = by_arc_id(block, arcs)
        proposals += [more] if more else node_tables(block, ends, has_periods)
    _drop_clashing_ids(proposals)
    _object_to_repeats(proposals)
    _allow_spare_supply(proposals)
    unplaced = {each.block: "not read, since it looks like a result and no input." for each in results}
    for block in (block for block in rest if block not in (each.block for each in proposals)):
        if any(line.is_numeric and line.cells for line in block.lines):
            unplaced[block] = "CHECK: not read, since nothing shows how it bears on the network."
    return proposals, unplaced


def _arcs(blocks: Sequence[Block]) -> tuple[list[Proposal], list[Matrix]]:
    """The lists and matrices that the content bears out or, if there are none, the likeliest block."""
    known = [
        Known(block, _names_in(line)) for block in blocks for line in name_lines(block) if not is_period_line(line)
    ]
    across = [Known(block, {line.header for line in block.lines[1:]}) for block in blocks if block.top]
    shaped = {
        block: matrix_of(block, set[str]().union(*(each.names for each in known if each.block is not block)))
        for block in blocks
    }
    found: dict[Block, Proposal | Matrix] = {}
    for block, matrix in shaped.items():
        if matrix and (matrix.evidence == Evidence.NAMES or (matrix.beside and matrix.below)):
            found[block] = matrix
        elif each := arc_list(block, known + across) or (matrix if matrix and matrix.evidence else None):
            found[block] = each
    _drop_lists_of_nodes(found)
    for block in sorted(blocks, key=lambda block: -len(block.rows) * len(block.lines)):
        if not found and (each := shaped[block] or arc_list(block, known + across, at_any_rate=True)):
            found[block] = each
    for each in found.values():
        if isinstance(each, Proposal) and "from" in each.keys:
            add_arc_amounts(each)
    matrices = [each for each in found.values() if isinstance(each, Matrix)]
    return [each.proposal if isinstance(each, Matrix) else each for each in found.values()], matrices


def _names_in(line: Line) -> set[str]:
    """Less the labels of margins, and the words that sort rows into supplies and demands."""
    if words.side_of(line.header) and not line.is_unique:
        return line.names
    texts = list(line.cells.values())
    return line.names - {text for text in texts[:2] + texts[-3:] if words.names_an_amount(text)}


def _drop_lists_of_nodes(found: dict[Block, Proposal | Matrix]) -> None:
    """A table with one row for each end of other arcs, and no header for ends, lists nodes with their towns."""
    tables = [each.proposal if isinstance(each, Matrix) else each for each in found.values()]
    for each in (each for each in tables if not each.across and "from" in each.keys):
        guess, first = min(each.columns, key=lambda pair: pair[1].number)
        others = [other for other in tables if other is not each and other.block in found]
        is_covered = any(share(first.names, other.names("from")) > 0.5 for other in others)
        is_leaf = (
            any(share(first.names, other.names("to")) > 0.5 for other in others)
            and words.usual_side(first.header) == "to"
        )
        if (
            not guess.is_sure
            and first.is_unique
            and (is_covered or is_leaf)
            and any(len(other.rows) * max(len(other.spread), 1) > len(each.rows) for other in others)
        ):
            del found[each.block]


def _results(arcs: Sequence[Proposal]) -> list[Proposal]:
    """The matrices of shipments that stand beside a matrix of the same shape."""

    def is_result(matrix: Proposal) -> bool:
        block, titles = matrix.block, [matrix.columns[0][1].header, *matrix.block.titles]
        said = next(filter(None, map(words.meaning, titles)), None)
        is_empty = all(line.within(matrix.rows).names <= {"0"} for line in matrix.spread)
        is_computed = all(block.is_result(line.within(matrix.rows).cells, [line.number]) for line in matrix.spread)
        return is_empty or said == "result" or (is_computed and not (matrix.cells and matrix.cells.is_sure))

    matrices = [each for each in arcs if each.across and each.across.key != "period"]
    results = list(filter(is_result, matrices))
    inputs = [each for each in arcs if each not in results]
    return [
        each
        for each in results
        if any(other.names("from") & (each.names("from") | each.names("to")) for other in inputs)
    ]


def _drop_clashing_ids(proposals: Sequence[Proposal]) -> None:
    """Two lists that each number their arcs from 1 do not speak of the same arcs."""
    ends: dict[str, tuple[str | None, ...]] = {}
    lists = [each for each in proposals if each.line("id") and each.line("from") and each.line("to")]
    for each in lists if len(lists) > 1 else ():
        label, *lines = (line for key in ("id", "from", "to") if (line := each.line(key)))
        own = {name: tuple(line.cells.get(row) for line in lines) for row, name in label.cells.items()}
        if any(ends.get(name, pair) != pair for name, pair in own.items()):
            each.columns = [pair for pair in each.columns if pair[1] is not label]
            each.unused.append(label)
        else:
            ends |= own


def _subjects(proposal: Proposal) -> set[tuple[str, ...]]:
    """The nodes or the arcs that an entry speaks of."""
    if "from" not in proposal.keys:
        return {(name,) for name in proposal.prefixed("node") or proposal.names("id")}
    first, second = proposal.line("from"), proposal.line("to")
    if first and second:
        return {(first.cells.get(row, ""), second.cells.get(row, "")) for row in proposal.rows}
    labels, step = proposal.columns[0][1].within(proposal.rows).cells, 1 if first else -1
    return {(labels[row], line.header)[::step] for line in proposal.spread for row in line.cells if row in labels}


def _object_to_repeats(proposals: Sequence[Proposal]) -> None:
    """Two tables cannot both give one key to the same arcs or nodes. A guess gives way to what a word says."""
    tables = sorted(proposals, key=lambda each: not all(guess.is_sure for guess in _amounts(each)))
    for at, later in enumerate(tables):
        for earlier in (
            each for each in tables[:at] if not each.objection and ("node" in each.keys) == ("node" in later.keys)
        ):
            keys = {guess.key for guess in _amounts(earlier)} & {guess.key for guess in _amounts(later)}
            are_apart = ("period" in earlier.keys or "period" in later.keys) and earlier.names("period").isdisjoint(
                later.names("period")
            )
            if (
                not keys
                or are_apart
                or earlier.prefix.get("from") != later.prefix.get("from")
                or _subjects(earlier).isdisjoint(_subjects(later))
            ):
                continue
            other = where_is(earlier.block, earlier.range)
            (guess, *more) = _amounts(later)
            if (
                not more
                and not guess.is_sure
                and guess.key == "cost"
                and guess.reason.startswith(("nothing", "a table"))
            ):
                instead = Guess(
                    "upper", f"{other} is read as the costs, so these are taken for capacities", is_sure=False
                )
                later.cells = later.cells and instead
                later.columns = [(instead if own is guess else own, line) for own, line in later.columns]
            else:
                later.objection = f"{other} gives their {min(keys)} too. Keep the one that holds."


def _amounts(proposal: Proposal) -> list[Guess]:
    guesses = (*(guess for guess, _ in proposal.columns), proposal.cells)
    return [guess for guess in guesses if guess and guess.key not in NAME_KEYS]


def _allow_spare_supply(proposals: Sequence[Proposal]) -> None:
    """Supplies that exceed the demands are read as the most that each node can give, as in a transportation table."""
    totals = {"supply": 0.0, "demand": 0.0}
    for each in (each for each in proposals if not each.objection):
        for guess, line in (*each.columns, *((each.cells, line) for line in each.spread if each.cells)):
            sizes = line.within(each.rows).amounts.values() if guess.key in (*totals, "demand_max") else ()
            if min(sizes, default=0) < 0:
                return
            if guess.key in totals:
                totals[guess.key] += sum(sizes)
    has_losses = any(key in each.keys for each in proposals for key in ("loss", "gain", "period"))
    if not totals["demand"] or (totals["supply"] <= totals["demand"] * (1 + 1e-9) and not has_losses):
        return
    spare = Guess("supply_max", "read as the most that each can give; if all of it must leave, write supply", False)
    for each in proposals:
        each.columns = [
            (spare if guess.key == "supply" and "supply_max" not in each.keys else guess, line)
            for guess, line in each.columns
        ]
        each.cells = spare if each.cells and each.cells.key == "supply" else each.cells
