"""Drafts the entries for nodes. The arcs tell sources from sinks, and so what a capacity or a bare amount is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from netfix.base.text import quoted
from netfix.formats.map.draft.amounts import Role, arc_key, by_role, first_of, node_key, one_for_each_key, unexplained
from netfix.formats.map.draft.listings import NodeListing, are_nodes
from netfix.formats.map.draft.lists import free_strips, spread_periods
from netfix.formats.map.draft.pieces import Strip
from netfix.formats.map.draft.proposals import Filter, Guess, Proposal
from netfix.formats.map.draft.sides import prefix_for
from netfix.formats.tables.vocabulary import meaning
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS

_MOST_NAMES_TO_LIST = 200
_AT_THE_ENDS = "the names at the ends of the arcs"


@dataclass(eq=False)
class Ends:
    """The names at the ends of the drafted arcs."""

    arcs: Sequence[Proposal]

    @cached_property
    def tails(self) -> set[str]:
        return set[str]().union(*(arcs.prefixed(key) for arcs in self.arcs for key in ("from", "parent")))

    @cached_property
    def heads(self) -> set[str]:
        return set[str]().union(*(arcs.prefixed(key) for arcs in self.arcs for key in ("to", "node")))

    def role(self, names: Strip, amounts: Strip, prefix: str) -> Role:
        """Of the nodes that have an amount other than 0."""
        named = [(prefix + names.cells[at], size) for at, size in amounts.amounts.items() if at in names.cells]
        above, below = {name for name, size in named if size > 0}, {name for name, size in named if size < 0}
        signed = None
        if below:
            as_supply = above <= self.tails and below <= self.heads
            as_demand = below <= self.tails and above <= self.heads
            signed = "" if as_supply == as_demand else "supply" if as_supply else "demand"
        own = above | below or {prefix + name for name in names.names}
        return Role(own.isdisjoint(self.heads), own.isdisjoint(self.tails), signed)


def node_names(arcs: Sequence[Proposal]) -> set[str]:
    """All names as the files have them."""
    return set[str]().union(*(each.names(key) for each in arcs for key in ("from", "to", "node")))


@dataclass(eq=False)
class NodeDrafter:
    listing: NodeListing
    ends: Ends

    @cached_property
    def prefix(self) -> str:
        return prefix_for(self.listing, self.ends.arcs) if any(each.prefix for each in self.ends.arcs) else ""

    def proposals(self) -> list[Proposal]:
        found = list(self._across() if self.listing.is_across else self._down())
        for each in found:
            each.prefix = {"node": self.prefix} if self.prefix else {}
        return [each for each in found if each.amounts]

    def _down(self) -> Iterator[Proposal]:
        piece, names, arcs = self.listing.piece, self.listing.names, self.listing.arcs
        rows = list(names.cells) if arcs else piece.without_total(names)
        whole = Proposal(piece, "a list of nodes", rows, [(Guess("node", f"it holds {_AT_THE_ENDS}"), names)])
        if arcs:
            whole.summary, whole.where = "the nodes beside those arcs", arcs.where
            whole.columns += self._keyed(self.listing.amounts, names)
            yield whole
            return
        free = spread_periods(whole, free_strips(whole))
        whole.checks += self._doubts(whole, free)
        parts = [self._with_amounts(whole, free)]
        if any(not guess.is_sure and guess.key == "upper" for guess, _ in parts[0].amounts):
            parts = [self._with_amounts(part, free) for part in self._by_place(whole, parts[0], free)]
        yield from parts

    def _doubts(self, whole: Proposal, free: Sequence[Strip]) -> Iterator[str]:
        nodes = node_names(self.ends.arcs)
        if strangers := sorted(whole.names("node") - nodes):
            yield f"no arc names {quoted(strangers[0])}{' and others' if len(strangers) > 1 else ''}."
        for strip in free:
            if strip.is_numeric or not are_nodes(strip.names, nodes):
                continue
            yield f"{quoted(strip.header or strip.number)} holds nodes too. Is it the names, or is this a list of arcs?"

    def _with_amounts(self, part: Proposal, free: Sequence[Strip]) -> Proposal:
        part, names = replace(part), self.listing.names.within(part.chosen)
        if part.spread:
            part.cells = self._untold(names, part.spread[0])
        amounts = [strip.within(part.chosen) for strip in free if strip.is_numeric and strip.number not in part.taken]
        part.columns = [*part.columns, *self._keyed(amounts, names, part.keys)]
        part.unused = [strip for strip in free if strip.number not in part.taken and strip.within(part.chosen).cells]
        return part

    def _by_place(self, whole: Proposal, keyed: Proposal, free: Sequence[Strip]) -> list[Proposal]:
        """Where one column must serve sources and other nodes, an entry for the nodes at each place in the network."""
        names, places = self.listing.names, dict[tuple[bool, bool], list[int]]()
        for row in whole.chosen:
            name = self.prefix + names.cells.get(row, "")
            places.setdefault((name in self.ends.tails, name in self.ends.heads), []).append(row)
        kinds = [strip for strip in free if not strip.is_numeric and _sorts(strip, list(places.values()))]
        sorter = kinds[0] if kinds else names
        has_supplies = not set(keyed.keys).isdisjoint(SUPPLY_KEYS)
        if has_supplies or (True, False) not in places or len(sorter.names) > _MOST_NAMES_TO_LIST:
            return [whole]
        reason = "sources, depots and sinks are read apart"
        filters = (Filter(sorter, sorted(sorter.within(rows).names), reason) for rows in places.values())
        return [replace(whole, where=[*whole.where, each]) for each in filters]

    def _keyed(self, amounts: Sequence[Strip], names: Strip, taken: Sequence[str] = ()) -> list[tuple[Guess, Strip]]:
        """The key of each strip that has one: by its header or, if no header gives an amount, by the arcs."""
        guesses: dict[Strip, Guess | None] = {}
        plain = [strip for strip in amounts if meaning(strip.header) in ("supply", "demand")]
        for strip in amounts:
            has_amount = any(size and other.amounts.get(at) for other in plain for at, size in strip.amounts.items())
            guess = node_key(strip.header, self.ends.role(names, strip, self.prefix), has_amount)
            # A margin of supplies is what may be shipped.
            is_margin = guess and guess.key == "supply" and self.listing.arcs and self.listing.arcs.across
            guesses[strip] = guess._replace(key="supply_max") if guess and is_margin else guess
        keys = {*taken, *(guess.key for guess in guesses.values() if guess)}
        if keys.isdisjoint((*SUPPLY_KEYS, *DEMAND_KEYS, "upper")):
            guesses |= {strip: self._untold(names, strip) for strip in unexplained(guesses)}
        return one_for_each_key(guesses, taken)

    def _untold(self, names: Strip, amounts: Strip) -> Guess:
        """The key of amounts that have no telling header: by their title, or else by the arcs."""
        role = self.ends.role(names, amounts, self.prefix)
        titles = (title for title in self.listing.titles if meaning(title) != "cost")
        return first_of(node_key(title, role) for title in titles) or by_role(role)

    def _across(self) -> Iterator[Proposal]:
        """A column for each node, and a row for each key or for each period."""
        listing, piece, labels = self.listing, self.listing.piece, self.listing.labels
        spread = [strip for strip in piece.strips if strip.number in listing.names.cells]
        whole = Proposal(piece, "a column for each node", piece.rows, spread=spread)
        whole.across = Guess("node", f"the headers are {_AT_THE_ENDS}")
        if listing.arcs or len(piece.rows) == 1 or any(meaning(row.header) for row in listing.amounts):
            for cells, row in self._keyed(listing.amounts, listing.names):
                where = [Filter(labels, [row.header], "this row alone")] if labels else []
                yield replace(whole, summary="a row of amounts for nodes", rows=[row.number], cells=cells, where=where)
            return
        if labels:
            reason = "it holds periods" if labels.is_period else "is each row a period? To read one only, add where"
            whole.columns = [(Guess("period", reason, labels.is_period), labels)]
            whole.rows = piece.without_total(labels)
        else:
            whole.numbered = Guess("period", "the rows have no labels; is each a period?", is_sure=False)
        by_key: dict[Guess, list[Strip]] = {}
        for strip in spread:
            name = Strip(0, "", dict.fromkeys(whole.rows, strip.header))
            by_key.setdefault(self._untold(name, strip), []).append(strip)
        yield from (replace(whole, cells=cells, spread=strips) for cells, strips in by_key.items())


def _sorts(strip: Strip, groups: Sequence[Sequence[int]]) -> bool:
    """Whether the column has one text of its own for each group of rows."""
    texts = [{strip.cells.get(row) for row in rows} for rows in groups]
    return all(len(own) == 1 and None not in own for own in texts) and len(strip.names) == len(groups)


def add_tree_amounts(tree: Proposal, ends: Ends) -> None:
    """Give keys to the columns beside a tree's nodes and parents."""
    free, names = free_strips(tree), tree.columns[0][1]
    roles = {strip: ends.role(names, strip, "") for strip in free}
    tree.columns += one_for_each_key(
        {each: node_key(each.header, roles[each], True) or arc_key(each.header) for each in free}
    )
    tree.unused = [strip for strip in free if strip.number not in tree.taken]
