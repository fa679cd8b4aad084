"""Joins parsed tables into a validated network."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import cast

from netfix.base import vectors
from netfix.base.errors import Faults
from netfix.base.exact import UNLIMITED, format_number
from netfix.base.text import quoted
from netfix.base.vectors import Vector
from netfix.formats.options import ReadOptions
from netfix.formats.tables.model_rules import check_lists, check_model, check_size
from netfix.formats.tables.terminals import add_terminals
from netfix.formats.tables.values import first_few, read_option
from netfix.model.network import DEFAULTS, DEMAND_KEYS, SUPPLY_KEYS, WAY_KEYS, Network
from netfix.model.table import Column, Price, Table, Value


def title_of(file: str | None) -> str:
    return PurePath(file or "network").name


def assemble(
    title: str,
    arcs: Table,
    nodes: Table,
    options: ReadOptions,
    faults: Faults,
    defaults: Mapping[str, Value] | None = None,
    periods: Sequence[str] = (),
    objects: Callable[[Hashable], Hashable] | None = None,
) -> Network:
    """Make the network of a table of arcs and one of nodes.

    Arcs have the columns `from` and `to`; nodes have `node`. `objects` gives the Python object behind a name.
    """
    positions = _declared(nodes, faults)
    for key in ("from", "to"):
        column = arcs.columns[key] = arcs.columns.get(key) or Column.of([None] * arcs.size)
        if None in column.values or "" in column.values:
            for row in first_few(column.rows_where(lambda name: not name)):
                hint = "every arc needs both ends; a row of totals, units or notes must go, or start with #"
                faults.add_at(arcs.place(row, key), f'the arc has no "{key}"', hint)
    _check_periods(arcs, nodes, periods, faults, derives=False)
    faults.raise_any()

    tails, heads = arcs.columns.pop("from"), arcs.columns.pop("to")
    if not positions and tails.values is heads.values and len(set(tails.values)) == len(tails.values):
        names: list[Hashable] = list(tails.values)
        ends = [tails.codes, heads.codes]
    else:
        ends = [_numbered(column, positions) for column in (tails, heads)]
        names = list(positions)
    network = Network(
        title, list(map(objects, names)) if objects else names, ends[0], ends[1], arcs, nodes, periods=periods
    )
    return _with_options(network, options, defaults)


def assemble_tree(
    title: str,
    nodes: Table,
    options: ReadOptions,
    faults: Faults,
    defaults: Mapping[str, Value] | None = None,
    periods: Sequence[str] = (),
) -> Network:
    """Make the network of a tree table.

    Nodes have the columns `node` and `parent`; `id`, `cost` and the like describe the arc from the parent.
    """
    positions = _declared(nodes, faults)
    _check_periods(Table(), nodes, periods, faults, derives=True)
    faults.raise_any()
    names, parent_names = list(positions), nodes.values("parent")
    parents = [positions.get(name, -1) for name in parent_names]
    roots = [row for row, name in enumerate(parent_names) if not name]
    for row in first_few(row for row, name in enumerate(parent_names) if name and parents[row] < 0):
        hint = "add a row for it, or correct the name"
        faults.add_at(nodes.place(row, "parent"), f"the parent {quoted(parent_names[row])} is not a node", hint)
    for row in first_few(roots[1:]):
        message = f"{quoted(names[row])} has no parent, but {quoted(names[roots[0]])} is the root"
        faults.add_at(nodes.place(row, "node"), message, "give it a parent; a tree has one root")
    if cycle := _cycle(parents):
        route = " -> ".join(quoted(names[row]) for row in [*cycle, cycle[0]][:30])
        hint = "change one of these parents; the root has none"
        faults.add_at(nodes.place(min(cycle), "parent"), f"the parents form a cycle: {route}", hint)
    for key in WAY_KEYS[1:]:
        if roots and nodes.get(roots[0], key) not in (None, int(key in ("gain", "amplitude"))):
            hint = f"{key} is for the arc from a node's parent; move it to the children"
            faults.add_at(nodes.place(roots[0], key), f"the root has a {key}", hint)
    faults.raise_any()

    children = [row for row, parent in enumerate(parents) if parent >= 0]
    arcs = Table(len(children), {}, nodes.file, lambda arc, key: nodes.place(children[arc], key))
    for key in WAY_KEYS:
        if key in nodes.columns:
            arcs.columns[key] = nodes.columns.pop(key).take(children)
    nodes.columns.pop("parent", None)
    tails, heads = vectors.make((parents[row] for row in children), False), vectors.make(children, False)
    return _with_options(
        Network(title, names, tails, heads, arcs, nodes, is_tree=True, periods=periods), options, defaults
    )


def _declared(nodes: Table, faults: Faults) -> dict[Hashable, int]:
    positions: dict[Hashable, int] = {}
    for row, name in enumerate(nodes.values("node")):
        if name is None or name == "":
            faults.add_at(nodes.place(row, "node"), "the node has no name", "give it one")
        elif positions.setdefault(name, row) != row:
            message = f"the node {quoted(name)} is repeated; it is first at {nodes.place(positions[name], 'node')}"
            faults.add_at(nodes.place(row, "node"), message, "merge the two, or rename one")
    nodes.columns.pop("node", None)
    return positions


def _numbered(names: Column[Value], positions: dict[Hashable, int]) -> Vector:
    return names.integers(lambda name: positions.setdefault(name, len(positions)))


def _cycle(parents: list[int]) -> list[int]:
    walked_from = [-1] * len(parents)
    for start in range(len(parents)):
        node, walk = start, []
        while node >= 0 and walked_from[node] < 0:
            walked_from[node] = start
            walk.append(node)
            node = parents[node]
        if node >= 0 and walked_from[node] == start:
            return list(reversed(walk[walk.index(node) :]))
    return []


def _check_periods(arcs: Table, nodes: Table, periods: Sequence[str], faults: Faults, derives: bool) -> None:
    check_size(max(arcs.size, nodes.size), periods, arcs.file or nodes.file)
    check_lists(arcs, periods, faults)
    check_lists(nodes, periods, faults)
    if any(column.has_lists() for table in (arcs, nodes) for column in table.columns.values()):
        faults.raise_any()
        arcs, nodes = (_what_may_clash(table).unfolded(len(periods)) for table in (arcs, nodes))
    _check_rows(arcs, nodes, faults, derives)


def _what_may_clash(table: Table) -> Table:
    """The table with only the columns that another column may contradict."""
    pairs = [("lower", "min_lower"), ("upper", "max_upper")]
    keys = [key for bound, limit in pairs if table.states(limit) for key in (bound, limit)]
    for exact, *ends in (SUPPLY_KEYS, DEMAND_KEYS):
        keys += [exact, *ends] if table.states(exact) and table.states(*ends) else []
    return replace(table, columns={key: table.columns[key] for key in keys if key in table.columns})


def _check_rows(arcs: Table, nodes: Table, faults: Faults, derives: bool) -> None:
    for table in (arcs, nodes):
        for bound, limit, default, sign in (("lower", "min_lower", 0, 1), ("upper", "max_upper", UNLIMITED, -1)):
            if not table.states(limit):
                continue
            for row, (value, stop) in enumerate(
                zip(table.amounts(bound).tolist(), table.amounts(limit).tolist(), strict=True)
            ):
                if stop is None or (value is None and derives):
                    continue
                value = default if value is None else value
                if sign * stop > sign * value:
                    message = f"{limit} is {format_number(stop)}, but {bound} is already {format_number(value)}"
                    hint = (
                        f"{limit} is how far {'down' if sign > 0 else 'up'} a repair may move {bound}; "
                        "correct one of them"
                    )
                    faults.add_at(table.place(row, limit), message, hint)
    for exact, *ends in (SUPPLY_KEYS, DEMAND_KEYS):
        for end in ends:
            if nodes.states(exact) and nodes.states(end):
                both = (
                    row
                    for row, pair in enumerate(zip(nodes.values(exact), nodes.values(end), strict=True))
                    if None not in pair
                )
                for row in first_few(both):
                    message = f"the node has both {exact} and {end}"
                    faults.add_at(nodes.place(row, end), message, "keep the exact amount or the range")


def _with_options(network: Network, options: ReadOptions, defaults: Mapping[str, Value] | None) -> Network:
    chosen = {key: cast(Price, value) for key, value in (defaults or {}).items() if value is not None}
    for key in DEFAULTS:
        if (text := getattr(options, key)) is not None:
            chosen[key] = read_option(f"--{key.replace('_', '-')}", key, text)
    if options.undirected:
        network.arcs.columns["two_way"] = Column.of([True] * network.arcs.size)
    check_model(network, Faults())
    add_terminals(network, options)
    return replace(
        network,
        defaults={**DEFAULTS, **chosen},
        chosen_defaults=frozenset(chosen),
        closed=options.closed,
        strict=options.strict,
        reading=options.given(),
    )
