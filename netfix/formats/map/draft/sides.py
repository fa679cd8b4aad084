"""Settles which way the arcs run, and whether the same numbers name different nodes at their two ends."""

from collections.abc import Sequence
from itertools import combinations

from netfix.formats.map.draft import words
from netfix.formats.map.draft.listings import NodeListing
from netfix.formats.map.draft.matrices import has_margins
from netfix.formats.map.draft.pieces import Strip
from netfix.formats.map.draft.proposals import Proposal
from netfix.formats.tables.vocabulary import meaning

ENDS = ("from", "to")
USUAL_PREFIXES = {"from": "source ", "to": "destination "}


def end_of(arcs: Proposal, listing: NodeListing, names: set[str]) -> str | None:
    """The end of the arcs at which these names of a listing lie, if one fits them better than the other."""
    if listing.arcs is arcs and listing.is_across and arcs.across:
        return arcs.across.key
    if listing.arcs is arcs:
        return next(guess.key for guess, strip in arcs.columns if strip.number == listing.names.number)
    tails, heads = (len(names & own) / len(names | own) for own in map(arcs.names, ENDS))
    return None if tails == heads else "from" if tails > heads else "to"


def said_end(listing: NodeListing, amounts: Strip) -> str | None:
    """The end at which the words of a listing would put these amounts."""
    return next(filter(None, map(words.usual_side, [amounts.header, listing.names.header, *listing.titles])), None)


def settle_direction(arcs: Proposal, listings: Sequence[NodeListing]) -> None:
    """Turn the arcs round if the supplies lie at their heads and the demands at their tails."""
    if arcs.columns[0][0].is_sure:
        return
    agreeing, opposing = 0, 0
    for listing, amounts in ((each, amounts) for each in listings for amounts in each.amounts):
        names = listing.names.within(at for at, size in amounts.amounts.items() if size > 0).names
        said, found = said_end(listing, amounts), end_of(arcs, listing, names)
        # A capacity says less than a supply or a demand, since any node may have one.
        weight = 2 if meaning(amounts.header) in ("supply", "demand") else 1
        if said and found == said:
            agreeing += weight
        elif said and found:
            opposing += weight
    if agreeing != opposing:
        is_sure = min(agreeing, opposing) == 0 and max(agreeing, opposing) > 1
        reason = "the supplies and demands " + ("show the direction" if is_sure else "suggest this direction")
        arcs.direct(reason, is_sure, is_swapped=opposing > agreeing)


def settle_numbering(tables: Sequence[Proposal], listings: Sequence[NodeListing]) -> None:
    """Give prefixes where plant 1 and shop 1 are two places."""
    clashing = [arcs for arcs in tables if _has_two_sides(arcs, listings)]
    if not clashing:
        return
    for arcs in tables:
        kinds = {end: _kind(arcs, end, listings) for end in ENDS}
        are_named = all(kinds.values()) and kinds["from"] != kinds["to"]
        for end in ENDS:
            names = arcs.names(end)
            if all(map(str.isdecimal, names)) or any(names == other.names(end) for other in clashing):
                arcs.prefix[end] = f"{kinds[end]} " if are_named else USUAL_PREFIXES[end]


def _kind(arcs: Proposal, end: str, listings: Sequence[NodeListing]) -> str:
    """What the nodes at one end are called: by their header, or by that of the list that names them."""
    if not arcs.across and (strip := arcs.column(end)):
        return words.kind_of(strip.header)
    own = (each for each in listings if not each.arcs and _side(arcs, each) == end)
    return next((words.kind_of(each.names.header) for each in own), "")


def _side(arcs: Proposal, listing: NodeListing) -> str | None:
    said = (said_end(listing, amounts) for amounts in listing.amounts)
    return end_of(arcs, listing, listing.names.names) or next(filter(None, said), None)


def _has_two_sides(arcs: Proposal, listings: Sequence[NodeListing]) -> bool:
    """Whether names that stand at both ends mean different places there."""
    tails, heads = map(arcs.names, ENDS)
    if tails.isdisjoint(heads):
        return False
    if arcs.across and has_margins(arcs):
        return True
    if not all(map(str.isdecimal, tails | heads)):
        return False
    first, second = map(arcs.column, ENDS)
    if first and second:
        kinds = {words.kind_of(first.header), words.kind_of(second.header)}
        if len(kinds - {""}) == 2:
            return True
        if not any(second.cells.get(row) == name for row, name in first.cells.items()):
            return False
    return any(
        one.names.names & other.names.names and {_side(arcs, one), _side(arcs, other)} == set(ENDS)
        for one, other in combinations(listings, 2)
    )


def prefix_for(listing: NodeListing, tables: Sequence[Proposal]) -> str:
    """The prefix of the end that a listing's names belong to."""
    merits: dict[str, tuple[bool, ...]] = {"": ()}
    for arcs, end in ((arcs, end) for arcs in tables for end in ENDS):
        prefix, names = arcs.prefix.get(end, ""), arcs.names(end)
        is_named = bool(prefix) and words.kind_of(listing.names.header) == prefix.strip()
        merit = not names.isdisjoint(listing.names.names), is_named, _side(arcs, listing) == end, listing.arcs is arcs
        merits[prefix] = max(merit, merits.get(prefix, merit))
    return max(merits, key=merits.__getitem__)
