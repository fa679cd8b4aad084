"""Restates a network in what another format can hold, and says what is lost."""

from collections.abc import Hashable
from dataclasses import replace

from netfix.base.errors import refusal
from netfix.base.exact import UNLIMITED, format_number
from netfix.base.text import counted
from netfix.model.circulation import Circulation, build_circulation
from netfix.model.network import DEFAULTS, DEMAND_KEYS, FIXED, SUPPLY_KEYS, Column, Network, Table, Value


def self_contained(network: Network) -> Network:
    """The same problem without --closed: one stated supply of 0 keeps the ends from opening."""
    if not network.closed or not build_circulation(opened := replace(network, closed=False)).open_sources:
        return network
    size = max(network.nodes.size, 1)
    columns = network.nodes.columns if network.nodes.size else {}
    return replace(opened, nodes=Table(size, {**columns, "supply": Column.of([0] + [None] * (size - 1))}))


def without_defaults(network: Network) -> Network:
    """The same problem with its default prices written on each bound, as CSV needs."""
    tables = {"arcs": replace(network.arcs), "nodes": replace(network.nodes)}
    priced = {"lower_penalty": ("lower",), "upper_penalty": ("upper",), "balance_penalty": SUPPLY_KEYS + DEMAND_KEYS}
    for default, bounds in priced.items():
        price, key = network.defaults[default], default.replace("balance_", "")
        for table in tables.values():
            if price == DEFAULTS[default] or not table.states(*bounds):
                continue
            # Only stated bounds get it: on a tree's inner node a price alone would derive a bound.
            rows = zip(table.values(key), *map(table.values, bounds), strict=True)
            moves = any if key == "penalty" else lambda values: values[0] is not None
            table.columns = {
                **table.columns,
                key: Column.of(price if own is None and moves(values) else own for own, *values in rows),
            }
    return replace(network, arcs=tables["arcs"], nodes=tables["nodes"], defaults=DEFAULTS)


def as_dimacs(network: Network) -> tuple[Network, list[str], list[str]]:
    """Numbered nodes, exact supplies and bounded arcs only. Also returns each node's label, and the warnings."""
    circulation = build_circulation(network)
    columns = {key: circulation.columns[key].tolist() for key in ("lower", "upper", "cost")}
    tails, heads, own = circulation.tails.tolist(), circulation.heads.tolist(), network.arcs.size
    supplies: list[Value] = [0] * circulation.size
    kept = list(range(own))
    for arc, link in enumerate(circulation.links, own):
        if link.role != "through" and link.lower == link.upper:
            supplies[heads[arc]] += link.lower
            supplies[tails[arc]] -= link.lower
        else:
            kept.append(arc)
    outside = circulation.outside
    has_outside = any(outside in (tails[arc], heads[arc]) for arc in kept[own:])
    used = [node for node in range(circulation.size) if node != outside or has_outside]
    number = {node: position for position, node in enumerate(used)}
    labels = [_label(circulation, node) for node in used]

    if any(isinstance(cost, float) for cost in columns["cost"]):
        raise refusal(
            "DIMACS cannot hold an infinite cost", "write a number, or convert to another format", network.arcs.file
        )
    finite = [value for key in ("lower", "upper") for value in columns[key] if not isinstance(value, float)]
    enough = -(-sum(map(abs, finite)) // 1) + 1
    stand_ins = {UNLIMITED: enough, -UNLIMITED: -enough}
    arcs = Table(
        len(kept),
        {key: Column.of(stand_ins.get(values[arc], values[arc]) for arc in kept) for key, values in columns.items()},
    )
    amounts = [supplies[node] for node in used]
    nodes = Table(
        len(used),
        {
            "supply": Column.of(max(a, 0) or None for a in amounts),
            "demand": Column.of(max(-a, 0) or None for a in amounts),
        },
    )
    names: list[Hashable] = [str(position + 1) for position in range(len(used))]
    ends = [type(circulation.tails)([number[column[arc]] for arc in kept]) for column in (tails, heads)]

    warnings = []
    if _has_prices(circulation):
        warnings.append("DIMACS holds no penalties, locks or limits; they are left out")
    if network.arcs.states("id"):
        warnings.append("DIMACS holds no arc ids; they are left out")
    if len(kept) > own:
        warnings.append(
            f"DIMACS holds no ranges, open ends or node throughput; they became {counted(len(kept) - own, 'extra arc')}"
        )
    if any(isinstance(columns[key][arc], float) for key in ("lower", "upper") for arc in kept):
        warnings.append(
            f"DIMACS has no word for unlimited; {format_number(enough)} stands in, "
            "which is more than all other bounds together"
        )
    if any(value.denominator > 1 for value in [*finite, *columns["cost"]]):
        warnings.append("some numbers are not whole; netfix reads them, but many DIMACS programs do not")
    return Network(network.title, names, ends[0], ends[1], arcs, nodes, closed=True), labels, warnings


def _label(circulation: Circulation, node: int) -> str:
    if node == circulation.outside:
        return "(all supplies and demands with a range)"
    name = str(circulation.network.names[circulation.owner(node)])
    return name if node < circulation.outside else f"{name} (exit)"


def _has_prices(circulation: Circulation) -> bool:
    network = circulation.network
    keys = ("lower_penalty", "upper_penalty", "min_lower", "max_upper")
    node_prices = any(price not in (None, FIXED) for price in network.nodes.values("penalty"))
    return network.defaults != DEFAULTS or node_prices or network.arcs.states(*keys) or network.nodes.states(*keys)
