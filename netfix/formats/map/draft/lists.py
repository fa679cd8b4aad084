"""Drafts lists of arcs: tables in which two columns hold the names of nodes."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import combinations

from netfix.base.text import quoted
from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import UNKNOWN_CELLS, arc_key, first_of, one_for_each_key, unexplained
from netfix.formats.map.draft.pieces import Piece, Strip, share
from netfix.formats.map.draft.proposals import Filter, Guess, Proposal
from netfix.formats.tables.keys import words_of
from netfix.formats.tables.vocabulary import ARCS, meaning


class Evidence(IntEnum):
    """What speaks for two columns as the ends of arcs."""

    AGAINST = -1
    NONE = 0
    ONE_IS_LISTED = 1
    CONTENT = 2
    HEADERS = 3


def arc_list(piece: Piece, known: set[str], least: Evidence) -> Proposal | None:
    """The piece as a list of arcs or a tree, if there is that much evidence. Other pieces list the `known` names."""
    by_key = {words.own_key(strip.header): strip for strip in piece.strips}
    names = sorted(piece.name_strips, key=lambda strip: strip.number)
    if "parent" in by_key and (children := [strip for strip in names if strip is not by_key["parent"]]):
        node = Guess("node", "its header") if "node" in by_key else Guess("node", "are these the children?", False)
        columns = [(node, by_key.get("node", children[0])), (Guess("parent", "its header"), by_key["parent"])]
        return Proposal(piece, "a tree", piece.rows, columns)
    pairs = {pair: _evidence(piece, *pair, known) for pair in combinations(names, 2)}
    if not pairs or (best := max(pairs.values())) < least:
        return None
    (first, second), *rivals = (pair for pair in pairs if pairs[pair] == best)
    ends = [(Guess("from", ""), first), (Guess("to", ""), second)]
    arcs = Proposal(piece, "a list of arcs", piece.without_total(first), ends)
    if best == Evidence.HEADERS:
        arcs.direct("the headers tell the direction", is_swapped=words.side_of(first.header) == "to")
    else:
        arcs.direct("it holds names; do the arcs run this way?", is_sure=False)
    if rivals:
        other = next(strip for strip in rivals[0] if strip not in (first, second))
        arcs.checks.append(f"{quoted(other.header or other.number)} could be an end of the arcs too.")
    add_arc_amounts(arcs)
    return arcs


def _evidence(piece: Piece, first: Strip, second: Strip, known: set[str]) -> Evidence:
    if {words.side_of(first.header), words.side_of(second.header)} == {"from", "to"}:
        return Evidence.HEADERS
    # Numbers match one another by chance.
    if first.is_numeric != second.is_numeric and not all(words.heads_names(each.header) for each in (first, second)):
        return Evidence.AGAINST
    listed = [share(own.names, known | other.names) > 0.5 for own, other in ((first, second), (second, first))]
    pairs = set(zip(first.cells.values(), second.cells.values(), strict=False))
    is_crossed = not (first.is_unique or second.is_unique) and len(pairs) == len(piece.rows)
    # A list of nodes often has a second column of names, such as the town.
    has_amounts = any(meaning(strip.header) in ("supply", "demand", "signed") for strip in piece.strips)
    lists_nodes = first.is_unique and (second.is_unique or has_amounts)
    if is_crossed or (all(listed) and not lists_nodes):
        return Evidence.CONTENT
    if has_amounts:
        return Evidence.AGAINST
    return Evidence.ONE_IS_LISTED if any(listed) else Evidence.NONE


def free_strips(proposal: Proposal) -> list[Strip]:
    """Take a column of periods and any on/off columns, and return those that are still free."""
    piece, free = proposal.piece, []
    for strip in piece.strips:
        if not strip.cells or strip.number in proposal.taken:
            continue
        # A net flow that is worked out is a result, where a worked-out cost or capacity is an input.
        if meaning(strip.header) in ("signed", "result", None) and piece.is_computed(strip.cells, [strip.number]):
            continue
        if strip.is_period and len(strip.names) > 1 and "period" not in proposal.keys:
            proposal.columns.append((Guess("period", "it holds periods", words.heads_periods(strip.header)), strip))
        elif strip.switched_on and not strip.names.issubset(strip.switched_on):
            proposal.where.append(Filter(strip, strip.switched_on, "CHECK: the other rows look switched off"))
        elif strip.switched_on is None and not (strip.is_counter and strip is piece.strips[0]):
            free.append(strip)
    return free


def spread_periods(proposal: Proposal, free: Sequence[Strip]) -> list[Strip]:
    """Take the columns that are headed by periods, if there are several, and return the others."""
    periods = [strip for strip in free if strip.is_numeric and words.may_be_period(strip.header)]
    if len(periods) < 2 or "period" in proposal.keys:
        return list(free)
    proposal.across = Guess("period", "these headers look like periods", words.are_periods([periods[0].header]))
    proposal.spread = periods
    return [strip for strip in free if strip not in periods]


def add_arc_amounts(arcs: Proposal) -> None:
    """Give keys to the columns beside an arc's names."""
    free = spread_periods(arcs, free_strips(arcs))
    if "id" not in arcs.keys and (label := next(filter(_is_id, free), None)):
        arcs.columns.append((Guess("id", "it names each arc"), label))
        free.remove(label)
    titled = first_of(map(arc_key, arcs.piece.titles)) or UNKNOWN_CELLS
    guesses = {strip: arc_key(strip.header) for strip in free}
    if arcs.spread:
        arcs.cells = titled
    elif not any(guesses.values()):
        guesses |= dict.fromkeys(unexplained(guesses), titled)
    arcs.columns += one_for_each_key(guesses, arcs.keys)
    arcs.unused = [strip for strip in free if strip.number not in arcs.taken]
    if (upper := arcs.column("upper")) and "-1" in upper.names:
        arcs.settings.append(('unlimited: "-1"', "CHECK: taken to mean that there is no bound"))
    naming = [strip for key in ("from", "to", "id", "period") if (strip := arcs.column(key))]
    if len(set(zip(*(map(strip.cells.get, arcs.chosen) for strip in naming), strict=True))) < len(arcs.chosen):
        arcs.checks.append("some rows have the same ends, and are read as parallel arcs; where can choose among them.")


def _is_id(strip: Strip) -> bool:
    is_headed = words.own_key(strip.header) in ("id", "node") or not ARCS.isdisjoint(words_of(strip.header))
    return is_headed and strip.is_unique and not meaning(strip.header)


def by_arc_id(piece: Piece, arcs: Sequence[Proposal]) -> Proposal | None:
    """A table that says more of arcs that another table gives an id."""
    ids = set[str]().union(*(each.names("id") for each in arcs))
    label = next((strip for strip in piece.name_strips if not strip.is_numeric and share(strip.names, ids) > 0.5), None)
    if not label:
        return None
    more = Proposal(piece, "more about the arcs", piece.without_total(label), [(Guess("id", "the arcs' ids"), label)])
    add_arc_amounts(more)
    return more
