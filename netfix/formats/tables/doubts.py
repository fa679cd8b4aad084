"""Signs in the network itself that it was read otherwise than its owner means."""

import re
from collections.abc import Hashable, Iterator
from unicodedata import normalize

from netfix.base import vectors
from netfix.base.errors import Fault, Place
from netfix.base.exact import UNLIMITED
from netfix.base.text import counted, listed, quoted
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.meaning import directions
from netfix.model.network import DEMAND_KEYS, NODE_KEYS, SUPPLY_KEYS, Network

# A node table lists "every node" if it lacks one, or at most this share of them.
_FEW_MISSING = 1 / 5


def name_doubts(network: Network, file: Place) -> Iterator[Fault]:
    """Doubt names that look alike or are not listed. It is for inputs in which people type the names."""
    yield from _lookalikes(network.names, file)
    yield from _undeclared(network)


def numbered_twice(network: Network) -> Iterator[Fault]:
    """Doubt a numbered node that supplies, demands and ships to itself: it may be plant 1 and shop 1."""
    nodes = network.nodes
    for arc in vectors.nonzero(network.tails == network.heads).tolist():
        node = int(network.tails[arc])
        has_both = all(any(nodes.get(node, key) for key in keys) for keys in ((*SUPPLY_KEYS, "upper"), DEMAND_KEYS))
        if has_both and str(network.names[node]).isdecimal():
            yield network.arcs.place(arc, "from").fault(
                f"the source {network.names[node]} and the destination {network.names[node]} are read as one node",
                or_a_map("if they are two places, name them apart"),
            )
            return


def listed_both_ways(network: Network) -> Iterator[Fault]:
    """Doubt a list of two-way arcs in which every arc stands again the other way, with the same capacity."""
    tails, heads = network.tails, network.heads
    if not len(tails) or network.arcs.get(0, "upper") in (None, 0, UNLIMITED):
        return
    mirrors = vectors.nonzero((tails == heads[0]) & (heads == tails[0]) & (tails != heads))
    if not len(mirrors):
        return
    arcs = set(zip(tails.tolist(), heads.tolist(), network.arcs.values("upper"), strict=True))
    if all((head, tail, upper) in arcs for tail, head, upper in arcs):
        yield network.arcs.place(int(mirrors[0]), "from").fault(
            "every arc is listed both ways and read as two-way, so each capacity counts twice",
            "leave out --undirected, or list each arc once",
        )


def flow_doubts(network: Network) -> Iterator[Fault]:
    yield from _opposite_signs(network)
    yield from _backwards_through_a_node(network)


def _lookalikes(names: list[Hashable], file: Place) -> Iterator[Fault]:
    joined = "\0".join(map(str, names))
    folded = re.sub(r"[.,;](?=\0|$)", "", "".join(normalize("NFKC", joined).casefold().split()))
    if folded == joined or len(set(keys := folded.split("\0"))) == len(names):
        return
    groups: dict[str, list[Hashable]] = {}
    for name, key in zip(names, keys, strict=False):
        groups.setdefault(key, []).append(name)
    alike = [listed([quoted(name) for name in group]) for group in groups.values() if len(group) > 1]
    if len(alike) > 5:
        alike[5:] = [f"{len(alike) - 5:,} more groups of names"]
    for group in alike:
        message = f"{group} differ only in case or spacing, or the like, and count as different nodes"
        yield file.fault(message, "if they are one node, spell it one way")


def _undeclared(network: Network) -> Iterator[Fault]:
    nodes, size = network.nodes, len(network.names)
    missing = range(nodes.size, size)
    if not nodes.size or not missing:
        return
    left, entered = (vectors.mask(ends, size) for ends in directions(network))
    lists_junctions = not all(map(any, zip(*map(nodes.values, NODE_KEYS), strict=True)))
    has_unused_row = not (left | entered)[: nodes.size].all()
    ends_are_open = not network.closed and not nodes.states(*SUPPLY_KEYS, *DEMAND_KEYS)
    if (lists_junctions or has_unused_row) and len(missing) <= max(1, _FEW_MISSING * size):
        doubted = list(missing)
    else:
        # A table of nothing but supplies and demands may well leave out the junctions, but not a dead end.
        is_dead_end = ~(left & entered) | (vectors.tally(vectors.concat([network.tails, network.heads]), size) == 1)
        doubted = [] if ends_are_open else (vectors.nonzero(is_dead_end[nodes.size :]) + nodes.size).tolist()
    if doubted:
        arc = int(vectors.nonzero((network.tails == doubted[0]) | (network.heads == doubted[0]))[0])
        names = listed([quoted(network.names[node]) for node in doubted])
        yield network.arcs.place(arc, "from" if network.tails[arc] == doubted[0] else "to").fault(
            f"{names} {'is' if len(doubted) == 1 else 'are'} not among the listed nodes",
            "correct the name, or list the node",
        )


def _opposite_signs(network: Network) -> Iterator[Fault]:
    nodes = network.nodes
    if network.is_tree or not nodes.states("supply", "demand"):
        return
    gives, takes = _rows_that(network, SUPPLY_KEYS, "demand"), _rows_that(network, DEMAND_KEYS, "supply")
    sources, sinks = (vectors.like(network.tails, sorted(rows)) for rows in (gives - takes, takes - gives))
    left, entered = (vectors.mask(ends, len(network.names)) for ends in directions(network))
    if not (len(sources) and len(sinks) and left[sinks].all() and entered[sources].all()):
        return
    stuck, cut_off = sources[vectors.nonzero(~left[sources])].tolist(), sinks[vectors.nonzero(~entered[sinks])].tolist()
    facts = [
        words.format(listed([quoted(network.names[row]) for row in rows], 3))
        for rows, words in ((stuck, "the supply at {} cannot leave"), (cut_off, "nothing can reach the demand at {}"))
        if rows
    ]
    if not facts:
        return
    problem, arcs = " and ".join(facts), network.arcs
    if _signed(network, "supply", -1) or _signed(network, "demand", -1):
        yield nodes.place((stuck + cut_off)[0], "node").fault(
            f"{problem}, but the opposite signs would fit",
            "a positive supply and a negative demand both enter the network; "
            "swap the signs, or the column with --column supply=HEADER or --column demand=HEADER",
        )
        return
    # With no signs to get wrong, it is the arcs that point the wrong way.
    is_source, is_sink = (vectors.mask(vectors.like(sources, rows), len(network.names)) for rows in (stuck, cut_off))
    arc = int(vectors.nonzero(is_source[network.heads] | is_sink[network.tails])[0])
    lane = " -> ".join(quoted(network.names[ends[arc]]) for ends in (network.tails, network.heads))
    yield arcs.place(arc, "from").fault(
        f"{problem}, but arcs such as {lane} run the other way",
        "an arc carries flow only from its from to its to; swap the two, or use --undirected for both ways",
    )


def _rows_that(network: Network, keys: tuple[str, ...], opposite: str) -> set[int]:
    """The nodes with a positive amount under one of the keys, or a negative one under the opposite."""
    return {row for key in keys for row in _signed(network, key, 1)}.union(_signed(network, opposite, -1))


def _signed(network: Network, key: str, sign: int) -> list[int]:
    return network.nodes.rows_with(key, lambda amount: amount * sign > 0)


def _backwards_through_a_node(network: Network) -> Iterator[Fault]:
    nodes = network.nodes
    if not nodes.states("lower", "upper"):
        return
    found = [
        (arc, node)
        for arc in network.arcs.rows_with("lower", lambda lower: lower < 0)
        for node in (int(network.tails[arc]), int(network.heads[arc]))
        if nodes.get(node, "lower") is not None or nodes.get(node, "upper") is not None
    ]
    if found:
        names = listed([quoted(network.names[node]) for node in dict.fromkeys(node for _, node in found)], 3)
        yield network.arcs.place(found[0][0], "lower").fault(
            f"flow can run backwards past the throughput bounds of {names}, on "
            f"{counted(len({arc for arc, _ in found}), 'arc')} with a negative lower",
            "for a pipe that runs both ways, use two_way instead",
        )
