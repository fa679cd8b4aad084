"""Compares an input with an earlier version of it. Bounds match by name."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction

from netfix.base.bounds import SIDES, bound_of
from netfix.base.errors import refusal
from netfix.base.exact import UNLIMITED, Amount, Number, format_roughly
from netfix.base.text import listed, visible
from netfix.model.circulation import Circulation, Columns, build_circulation
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.since import Comparison, Passage

Bounds = tuple[Amount, Amount]
_ADDRESS = re.compile(r" \([^()]*\)$")


def compare(new: Network | Model, old: Network | Model, old_name: str) -> Comparison:
    if isinstance(new, Model) and isinstance(old, Model):
        return _compare_models(new, old, old_name)
    if isinstance(new, Network) and isinstance(old, Network):
        return _compare_networks(build_circulation(new), build_circulation(old), old_name)
    kinds = ["a model" if isinstance(each, Model) else "a network" for each in (old, new)]
    raise refusal("--since names {}, but the input is {}".format(*kinds), "name an earlier version of it", old_name)


def _matched(*attempts: tuple[Sequence[Hashable], Sequence[Hashable]]) -> dict[int, int]:
    """For new items, the old ones with the same key. Equal keys match in order; None matches nothing.

    Each attempt has keys for the new and for the old items, and serves those that the earlier attempts left over.
    """
    found: dict[int, int] = {}
    for new, old in attempts:
        taken, waiting = set(found.values()), dict[Hashable, list[int]]()
        for position in reversed(range(len(old))):
            if old[position] is not None and position not in taken:
                waiting.setdefault(old[position], []).append(position)
        for position, key in enumerate(new):
            if position not in found and waiting.get(key):
                found[position] = waiting[key].pop()
    return found


def _bounds(columns: Columns) -> list[Bounds]:
    return list(zip(columns.lower.tolist(), columns.upper.tolist(), strict=True))


def _differing(now: Iterable[Bounds], before: Iterable[Bounds]) -> dict[int, Amount]:
    return {
        bound_of(position, side): old[side]
        for position, (new, old) in enumerate(zip(now, before, strict=True))
        if new != old
        for side in SIDES
        if new[side] != old[side]
    }


def _nothing_in_common(old_name: str) -> Exception:
    return refusal("--since finds none of the input's names here", "name an earlier version of the input", old_name)


def _compare_networks(new: Circulation, old: Circulation, old_name: str) -> Comparison:
    names, old_names = (list(map(str, each.network.names)) for each in (new, old))
    if set(names).isdisjoint(old_names):
        raise _nothing_in_common(old_name)
    if old.network.periods and not new.network.periods:
        raise refusal("--since names a plan over periods, but the input has none", "name another version", old_name)
    rows = _matched(*zip(_arc_keys(new.network), _arc_keys(old.network), strict=True))
    labels = {label: period for period, label in enumerate(old.network.periods)}
    # A plan without periods holds in each.
    periods = [labels.get(label) if labels else 0 for label in new.network.periods] or [0]
    arcs: list[int | None] = []
    for arc in new.forward.tolist():
        row, period = rows.get(arc // new.periods), periods[arc % new.periods]
        arcs.append(None if row is None or period is None else row * old.periods + period)
    links, old_links = _link_keys(new, names, periods), _link_keys(old, old_names, range(old.periods))
    same = {key: arc for arc, key in enumerate(old_links, old.first_link)}
    arcs += map(same.get, links)

    now, before = _bounds(new.columns), _bounds(old.columns)
    roles = ["arc"] * new.first_link + [key[1] for key in links]
    earlier = (
        _when_absent(bounds, role) if arc is None else before[arc]
        for bounds, arc, role in zip(now, arcs, roles, strict=True)
    )
    passages = [*_passages(new.network, names, set(rows), set(old_names), {key[:2] for key in old_links}, links, True)]
    passages += _passages(
        old.network, old_names, set(rows.values()), set(names), {key[:2] for key in links}, old_links, False
    )
    others = list(_other_arc_values(new, old, rows, arcs))
    return Comparison(_differing(now, earlier), passages, others, list(_period_notes(new.network, old.network)))


def _period_notes(new: Network, old: Network) -> Iterator[str]:
    for words, own, other in (("new", new.periods, set(old.periods)), ("gone", old.periods, set(new.periods))):
        if other and (labels := [label for label in own if label not in other]):
            yield f"Periods that are {words} since the earlier version: {listed(labels, 4)}."


def _when_absent(now: Bounds, role: str) -> Bounds:
    """The bounds that stand for there having been no such arc: no flow was forced, or for throughput none limited."""
    return (0, UNLIMITED) if role == "through" else (min(now[0], 0), max(now[1], 0))


def _arc_keys(network: Network) -> Iterator[Sequence[Hashable]]:
    """By id with the ends; then by the ends and the bounds, which tells parallel arcs apart; then by the ends alone."""
    ends = [(str(edge[0]), str(edge[1])) for edge in network.edges()]
    yield [label and (label, *pair) for label, pair in zip(network.arcs.values("id"), ends, strict=True)]
    yield list(zip(ends, network.arcs.values("lower"), network.arcs.values("upper"), strict=True))
    yield ends
    two_way = set(network.two_way_arcs)
    yield [frozenset(pair) if row in two_way else None for row, pair in enumerate(ends)]


def _link_keys(
    circulation: Circulation, names: list[str], periods: Sequence[int | None]
) -> list[tuple[str, str, int | None, int]]:
    """The node, the role, the earlier version's period, and a count for a node that has the role twice."""
    seen, keys = Counter[tuple[int, str]](), []
    for link in circulation.link_roles():
        node, period = divmod(link[0], circulation.periods)
        # The opening stock is one number, whichever period the plan starts with.
        keys.append((names[node], link[1], 0 if link[1] == "start" else periods[period], seen[link]))
        seen[link] += 1
    return keys


def _passages(
    network: Network,
    names: list[str],
    matched: set[int],
    other_names: set[str],
    other_roles: set[tuple[str, str]],
    links: Sequence[tuple[str, str, int | None, int]],
    came: bool,
) -> Iterator[Passage]:
    """What this version has and the other lacks."""
    neighbours = {name: {name} for name in names if name not in other_names}
    for row, (tail, head) in enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True)):
        if row not in matched:
            ends = names[tail], names[head]
            yield Passage(" -> ".join(ends), came, frozenset(ends), is_arc=True)
            for end in neighbours.keys() & ends:
                neighbours[end].update(ends)
    yield from (Passage(name, came, frozenset(near)) for name, near in neighbours.items())
    for name, role in dict.fromkeys(key[:2] for key in links):
        if role != "through" and name in other_names and (name, role) not in other_roles:
            yield Passage(f"the {'first stock' if role == 'start' else role} of {name}", came, frozenset([name]))


def _other_arc_values(
    new: Circulation, old: Circulation, rows: dict[int, int], arcs: list[int | None]
) -> Iterator[str]:
    def route(row: int) -> str:
        tail, head = (new.network.names[int(ends[row])] for ends in (new.network.tails, new.network.heads))
        return visible(f"arc {row + 1} ({tail} -> {head})")

    if new.gains or old.gains:
        now, before = _gains(new), _gains(old)
        edits: dict[tuple[int, Number, Number], list[int]] = {}
        for arc, earlier in enumerate(arcs[: new.first_twin]):
            if earlier is not None and now[arc] != before[earlier]:
                edits.setdefault((arc // new.periods, now[arc], before[earlier]), []).append(arc % new.periods)
        for (row, gain, was), periods in edits.items():
            when = f" in {listed([new.network.periods[at] for at in periods], 3)}" if len(periods) < new.periods else ""
            yield f"the gain of {route(row)}{when} is {format_roughly(gain)} (was {format_roughly(was)})"
    for key in ("lead", "two_way"):
        stated, old_stated = new.network.arcs.values(key), old.network.arcs.values(key)
        for row, earlier in rows.items():
            value, old_value = stated[row] or 0, old_stated[earlier] or 0
            if value != old_value:
                yield f"{key} of {route(row)} is {value} (was {old_value})"


def _gains(circulation: Circulation) -> list[Number]:
    if not circulation.gains:
        return [1] * len(circulation.tails)
    leaving, arriving = (column.tolist() for column in circulation.gains)
    return [gain if unit == 1 else gain * (1 / Fraction(unit)) for unit, gain in zip(leaving, arriving, strict=True)]


def _compare_models(new: Model, old: Model, old_name: str) -> Comparison:
    same = _matched(*zip(_quantity_keys(new), _quantity_keys(old), strict=True))
    if not same:
        raise _nothing_in_common(old_name)
    now, before = _bounds(new.columns), _bounds(old.columns)

    def earlier_bounds(quantity: int, bounds: Bounds) -> Bounds:
        if quantity in same:
            return before[same[quantity]]
        # A new constraint held nothing back, and a new variable was 0.
        return (-UNLIMITED, UNLIMITED) if quantity >= new.decisions else _when_absent(bounds, "arc")

    earlier = [earlier_bounds(quantity, bounds) for quantity, bounds in enumerate(now)]
    back = {earlier_one: quantity for quantity, earlier_one in same.items()}
    terms = _terms(new)
    # What the earlier version had and this one lacks gets numbers below 0.
    old_terms = {
        (back.get(row, ~row), back.get(variable, ~variable)): size for (row, variable), size in _terms(old).items()
    }

    def name(quantity: int) -> str:
        model, own = (new, quantity) if quantity >= 0 else (old, ~quantity)
        return model.label(own) or model.names[own]

    touches = {each: {new.names[each]} for each in range(len(now)) if each not in same}
    touches |= {~each: set() for each in range(old.variables) if each not in back}
    others = []
    for row, variable in sorted({pair for pair, _ in terms.items() ^ old_terms.items()}):
        if row >= 0 and variable in touches:
            touches[variable].add(new.names[row])
        elif row in same:
            sizes = (format_roughly(each.get((row, variable), 0)) for each in (terms, old_terms))
            others.append(visible("{} counts {} (was {}) in {}".format(name(variable), *sizes, name(row))))
    passages = [Passage(name(each), each >= 0, frozenset(near)) for each, near in touches.items()]
    return Comparison(_differing(now, earlier), passages, others)


def _quantity_keys(model: Model) -> Iterator[Sequence[Hashable]]:
    """By name; then as the owner spelled it; then, for a cell that has moved, by its labels."""
    kinds = ["variable"] * model.decisions + ["limit"] * (model.variables - model.decisions)
    kinds += ["constraint"] * model.constraints
    yield list(zip(kinds, model.names, strict=True))
    yield [(kind, model.label(each) or model.names[each]) for each, kind in enumerate(kinds)]
    is_sheet = bool(model.names) and model.place(0).sheet is not None
    yield [(kind, _ADDRESS.sub("", name)) if is_sheet else None for kind, name in zip(kinds, model.names, strict=True)]


def _terms(model: Model) -> dict[tuple[int, int], Number]:
    constraints, variables, coefficients = model.terms
    pairs = zip((constraints + model.variables).tolist(), variables.tolist(), strict=True)
    return dict(zip(pairs, coefficients.tolist(), strict=True))
