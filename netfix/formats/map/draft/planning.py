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
from netfix.formats.map.draft.margins import margin_above, margins
from netfix.formats.map.draft.matrices import Evidence, Matrix, matrix_of
from netfix.formats.map.draft.nodes import add_tree_amounts, node_tables, repeated_in_rows
from netfix.formats.map.draft.numbered import is_bare, numbered_tables
from netfix.formats.map.draft.proposals import Proposal
from netfix.formats.map.draft.reconciling import (
    allow_spare_supply,
    check_half_tables,
    check_missing_capacities,
    check_switched_off_arcs,
    drop_clashing_ids,
    object_to_repeats,
    take_titles_as_periods,
)
from netfix.formats.map.draft.sides import settle_direction, settle_numbering, sides_of


def plan(blocks: Sequence[Block]) -> tuple[list[Proposal], dict[Block, str]]:
    """The entries, and for each block with numbers that has none the reason."""
    proposals, results = numbered_tables(blocks), list[Proposal]()
    # A matrix without names gives way to any other table of arcs.
    if not proposals or _arcs([block for block in blocks if not is_bare(block)], at_any_rate=False)[0]:
        proposals, results = _named_tables(blocks)
    unplaced = {each.block: "not read, since it looks like a result and no input." for each in results}
    for block in (block for block in blocks if not any(_reads(each, block) for each in (*proposals, *results))):
        if any(line.is_numeric and line.cells for line in block.lines):
            unplaced[block] = "CHECK: not read, since nothing shows how it bears on the network."
    return proposals, unplaced


def _reads(proposal: Proposal, block: Block) -> bool:
    """A margin above a header is read as a block of its own, which takes in that header."""
    own = proposal.block
    return own is block or (own.has_header_last and own.grid is block.grid and own.rows is block.rows)


def _named_tables(blocks: Sequence[Block]) -> tuple[list[Proposal], list[Proposal]]:
    """The entries for tables that name their nodes, and the matrices that are results."""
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
        above = (margin_above(block, matrix, ends) for matrix in matrices)
        more = next(filter(None, above), None) or by_arc_id(block, arcs)
        proposals += [more] if more else node_tables(block, ends, has_periods)
    take_titles_as_periods(proposals)
    drop_clashing_ids(proposals)
    object_to_repeats(proposals)
    check_missing_capacities(proposals)
    check_switched_off_arcs(proposals)
    check_half_tables(proposals)
    allow_spare_supply(proposals)
    return proposals, results


def _arcs(blocks: Sequence[Block], at_any_rate: bool = True) -> tuple[list[Proposal], list[Matrix]]:
    """The lists and matrices that the content bears out. With `at_any_rate`, the likeliest block if there are none."""
    known = [
        Known(block, _names_in(line)) for block in blocks for line in name_lines(block) if not is_period_line(line)
    ]
    known += [Known(block, names) for block in blocks if (names := _names_along(block))]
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
    _drop_matrices_of_nodes(found)
    for block in sorted(blocks, key=lambda block: -len(block.rows) * len(block.lines)):
        if at_any_rate and not found and (each := shaped[block] or arc_list(block, known + across, at_any_rate=True)):
            found[block] = each
            (each.proposal if isinstance(each, Matrix) else each).checks.append(
                "are these arcs at all? Little shows it."
            )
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
    return line.names - {
        text for text in texts[:2] + texts[-3:] if words.names_an_amount(text) and words.meaning(text) != "lower"
    }


def _names_along(block: Block) -> set[str]:
    """The headers over one row of amounts, which can only be names."""
    label = block.lines[0].cells.get(block.rows[0], "")
    if len(block.rows) > 1 or not block.top or not (block.lines[0].is_numeric or words.names_an_amount(label)):
        return set()
    return {line.header for line in block.lines if line.is_numeric and not words.names_an_amount(line.header)}


def _drop_lists_of_nodes(found: dict[Block, Proposal | Matrix]) -> None:
    """A table with one row for each end of other arcs, and no header for ends, lists nodes with their towns."""
    tables = [each.proposal if isinstance(each, Matrix) else each for each in found.values()]
    for each in (each for each in tables if not each.across and "from" in each.keys and each.block.top):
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


def _drop_matrices_of_nodes(found: dict[Block, Proposal | Matrix]) -> None:
    """Drop a matrix that describes nodes which have their arcs elsewhere.

    Either its rows are such nodes and its headers unknown, or its headers are and its title names their amount.
    """
    tables = [each.proposal if isinstance(each, Matrix) else each for each in found.values()]
    for matrix in [each for each in found.values() if isinstance(each, Matrix) and not each.below]:
        own = matrix.proposal
        ends = Ends([other for other in tables if other is not own and other.block in found])
        labels, headers = own.columns[0][1].names, {line.header for line in own.spread}
        has_demands = any(words.meaning(line.header) in ("demand", "signed") for line in matrix.beside)
        is_placed = share(labels, ends.bare if has_demands else ends.tails) > 0.5
        if matrix.evidence == Evidence.SHAPE and is_placed and headers.isdisjoint(ends.bare | labels):
            del found[own.block]
        elif share(headers, ends.bare) > 0.5 and not matrix.beside and _is_titled_as_amounts(own):
            if labels.isdisjoint(ends.bare):
                del found[own.block]
            elif words.meaning(own.block.titles[0]) == "demand":
                own.objection = (
                    "these look like demands between pairs of nodes, which need a model with a product each."
                )


def _is_titled_as_amounts(matrix: Proposal) -> bool:
    said = next(filter(None, map(words.meaning, matrix.block.titles)), None)
    return said in ("supply", "demand") and not (matrix.cells and matrix.cells.is_sure)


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
