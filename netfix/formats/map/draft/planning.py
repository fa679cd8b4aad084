"""From the pieces of all files to the entries of one map: first the arcs, then what is said of their ends."""

from collections.abc import Sequence

from netfix.formats.map.draft import words
from netfix.formats.map.draft.listings import NodeListing, listings_in, margins_of, repeated_in_rows
from netfix.formats.map.draft.lists import Evidence, arc_list, by_arc_id
from netfix.formats.map.draft.matrices import found_matrix, guessed_matrix, is_borne_out
from netfix.formats.map.draft.nodes import Ends, NodeDrafter, add_tree_amounts, node_names
from netfix.formats.map.draft.numbered import is_nameless, numbered_tables
from netfix.formats.map.draft.pieces import Piece, share
from netfix.formats.map.draft.proposals import Proposal
from netfix.formats.map.draft.reconciling import reconcile
from netfix.formats.map.draft.sides import settle_direction, settle_numbering
from netfix.formats.tables.vocabulary import meaning


def plan(pieces: Sequence[Piece]) -> tuple[list[Proposal], dict[Piece, str]]:
    """The entries, and for each piece with numbers that has none the reason."""
    proposals, results = numbered_tables(pieces), list[Proposal]()
    # A matrix without names gives way to any other table of arcs.
    if not proposals or _plain_arcs([piece for piece in pieces if not is_nameless(piece)]):
        arcs = _plain_arcs(pieces) or _likeliest_arcs(pieces)
        results = [each for each in arcs if _is_result(each)]
        results = results if len(results) < len(arcs) else []
        proposals = _with_nodes([each for each in arcs if each not in results], results, pieces)
    unplaced = {each.piece: "not read, since it looks like a result and no input." for each in results}
    for piece in pieces:
        if any(each.piece is piece for each in (*proposals, *results)):
            continue
        if any(strip.is_numeric and strip.cells for strip in piece.strips):
            unplaced[piece] = "CHECK: not read, since nothing shows how it bears on the network."
    return proposals, unplaced


def _names_listed(piece: Piece) -> set[str]:
    """The names down its columns, or over its one row of amounts."""
    names = {name for strip in piece.name_strips for name in strip.names}
    if len(piece.rows) == 1 and (piece.strips[0].is_numeric or any(map(words.names_an_amount, names))):
        names = {strip.header for strip in piece.strips if strip.is_numeric}
    return {name for name in names if name and not words.names_an_amount(name)}


def _known(pieces: Sequence[Piece]) -> dict[Piece, set[str]]:
    """For each piece, the names that the others list."""
    listed = {piece: _names_listed(piece) for piece in pieces}
    return {piece: set[str]().union(*(listed[other] for other in pieces if other is not piece)) for piece in pieces}


def _plain_arcs(pieces: Sequence[Piece]) -> list[Proposal]:
    """What the strict reader finds, and the lists and matrices that the other pieces bear out."""
    known = _known(pieces)
    found = {piece: arc_list(piece, set(), Evidence.HEADERS) or found_matrix(piece) for piece in pieces}
    # The ends of the arcs that one round finds may bear out others in the next.
    for _ in range(2):
        ends = node_names([each for each in found.values() if each])
        found = {piece: found[piece] or _borne_out(piece, known[piece] | ends) for piece in pieces}
    return [each for each in found.values() if each]


def _borne_out(piece: Piece, known: set[str]) -> Proposal | None:
    matrix = guessed_matrix(piece, known)
    if not matrix or not is_borne_out(matrix, known):
        return arc_list(piece, known, Evidence.CONTENT)
    said = next(filter(None, map(meaning, piece.titles)), None)
    if said in ("supply", "demand") and len(matrix.rows) == len(piece.rows):
        if share(matrix.columns[0][1].names, known) <= 0.5:
            return None
        matrix.objection = "these look like demands between pairs of nodes, which need a model with a product each."
    return matrix


def _likeliest_arcs(pieces: Sequence[Piece]) -> list[Proposal]:
    known = _known(pieces)
    candidates = [arc_list(piece, known[piece], Evidence.ONE_IS_LISTED) for piece in pieces]
    matrices = (guessed_matrix(piece, known[piece]) for piece in pieces)
    candidates += [each for each in matrices if each and len(each.spread) > 1]
    candidates += [arc_list(piece, known[piece], Evidence.NONE) for piece in pieces]
    if not (best := next(filter(None, candidates), None)):
        return []
    best.checks.append("are these arcs at all? Little shows it.")
    return [best]


def _is_result(arcs: Proposal) -> bool:
    """Whether it is a matrix of shipments."""
    if not arcs.across or arcs.across.key == "period":
        return False
    said = next(filter(None, map(meaning, [arcs.columns[0][1].header, *arcs.piece.titles])), None)
    strips = [strip.within(arcs.rows) for strip in arcs.spread]
    is_computed = all(arcs.piece.is_computed(strip.cells, [strip.number]) for strip in strips)
    is_told = arcs.cells is not None and arcs.cells.is_sure
    return said == "result" or all(strip.names <= {"0"} for strip in strips) or (is_computed and not is_told)


def _listings(tables: Sequence[Proposal], rest: Sequence[Piece], nodes: set[str]) -> list[NodeListing]:
    found: list[NodeListing] = []
    for each in tables:
        found += repeated_in_rows(each) if each.column("from") and each.column("to") else margins_of(each)
    for piece in rest:
        found += listings_in(piece, nodes)
    return [listing for listing in found if listing.amounts]


def _with_nodes(arcs: list[Proposal], results: list[Proposal], pieces: Sequence[Piece]) -> list[Proposal]:
    """The arcs, and the entries for all that is said of them and their ends. Results have only their margins read."""
    tables = [each for each in (*arcs, *results) if "from" in each.keys]
    rest = [piece for piece in pieces if all(each.piece is not piece for each in (*arcs, *results))]
    by_id = {piece: more for piece in rest if (more := by_arc_id(piece, arcs))}
    listings = _listings(tables, [piece for piece in rest if piece not in by_id], node_names(arcs))
    for each in tables:
        settle_direction(each, listings)
    settle_numbering(tables, listings)
    ends = Ends([each for each in arcs if not each.objection])
    for tree in (each for each in arcs if "parent" in each.keys):
        add_tree_amounts(tree, ends)
    proposals = [*arcs, *by_id.values()]
    proposals += [each for listing in listings for each in NodeDrafter(listing, ends).proposals()]
    reconcile(proposals)
    return proposals
