"""Writes a network afresh as DIMACS, and says what is lost."""

import math
from collections.abc import Hashable

from netfix.base import vectors
from netfix.base.errors import refusal
from netfix.base.exact import UNLIMITED, Amount, format_number, size_of
from netfix.base.text import counted, visible
from netfix.formats.dimacs.reading import dimacs_dialect
from netfix.formats.interface import Fresh
from netfix.formats.tables.restate import arc_rows
from netfix.formats.tables.values import spelled
from netfix.model.circulation import Circulation, build_circulation
from netfix.model.network import DEFAULTS, Network
from netfix.model.table import FIXED, Column, Table


def write_dimacs(network: Network, extension: str) -> Fresh:
    restated, labels, warnings = _as_dimacs(network)
    lines = [f"c {visible(restated.title)}"]
    lines += [f"c node {name} is {visible(label)}" for name, label in zip(restated.names, labels, strict=True)]
    lines.append(f"p min {len(restated.names)} {restated.arcs.size}")
    for row, name in enumerate(restated.names):
        if amount := (restated.nodes.amount(row, "supply") or 0) - (restated.nodes.amount(row, "demand") or 0):
            lines.append(f"n {name} {format_number(amount)}")
    keys, dialect = ("from", "to", "lower", "upper", "cost"), dimacs_dialect(())
    lines += ["a " + " ".join(spelled(key, arc[key], dialect) for key in keys) for arc in arc_rows(restated)]
    return Fresh(["\n".join([*lines, ""]).encode()], restated, warnings)


def _as_dimacs(network: Network) -> tuple[Network, list[str], list[str]]:
    """Numbered nodes, exact supplies and bounded arcs only. Also returns each node's label, and the warnings."""
    if network.has_gains:
        raise refusal("DIMACS cannot hold gains or losses", "convert to YAML or CSV", network.arcs.file)
    circulation = build_circulation(network)
    if any(isinstance(cost, float) for cost in circulation.columns.cost.tolist()):
        hint = "write a number, or convert to another format"
        raise refusal("DIMACS cannot hold an infinite cost", hint, network.arcs.file)
    tails, heads = circulation.tails.tolist(), circulation.heads.tolist()
    kept, supplies = _arcs_and_supplies(circulation, tails, heads)
    used = list(range(circulation.size))
    if not any(circulation.outside in (tails[arc], heads[arc]) for arc in kept[circulation.first_link :]):
        used.remove(circulation.outside)
    number = {node: position for position, node in enumerate(used)}
    names: list[Hashable] = [str(position + 1) for position in range(len(used))]
    ends = [vectors.make((number[column[arc]] for arc in kept), False) for column in (tails, heads)]
    arcs, on_numbers = _arc_table(circulation, kept)
    nodes = _node_table([supplies[node] for node in used])
    restated = Network(network.title, names, ends[0], ends[1], arcs, nodes, closed=True)
    labels = [_label(circulation, node) for node in used]
    return restated, labels, _losses(circulation, len(kept) - circulation.first_link) + on_numbers


def _arcs_and_supplies(circulation: Circulation, tails: list[int], heads: list[int]) -> tuple[list[int], list[Amount]]:
    """The arcs that stay arcs, and each node's exact supply, which the others become."""
    kept = list(range(circulation.first_link))
    supplies: list[Amount] = [0] * circulation.size
    for arc, link in enumerate(circulation.links.tolist(), circulation.first_link):
        if link.role not in ("through", "stock") and link.lower == link.upper and not link.cost:
            supplies[heads[arc]] += link.lower
            supplies[tails[arc]] -= link.lower
        else:
            kept.append(arc)
    return kept, supplies


def _arc_table(circulation: Circulation, kept: list[int]) -> tuple[Table, list[str]]:
    """The kept arcs with finite bounds, and warnings about their numbers."""
    columns = circulation.columns
    lower, upper, cost = columns.lower.tolist(), columns.upper.tolist(), columns.cost.tolist()
    finite = [value for value in lower + upper if not isinstance(value, float)]
    enough = math.ceil(sum(map(size_of, finite))) + 1
    stand_ins: dict[Amount, Amount] = {UNLIMITED: enough, -UNLIMITED: -enough}
    table = Table(len(kept))
    for key, values in (("lower", lower), ("upper", upper), ("cost", cost)):
        table.columns[key] = Column.of(stand_ins.get(values[arc], values[arc]) for arc in kept)
    warnings = []
    if any(lower[arc] in stand_ins or upper[arc] in stand_ins for arc in kept):
        warnings.append(
            f"DIMACS has no word for unlimited; {format_number(enough)} stands in, "
            "which is more than all other bounds together"
        )
    if any(value % 1 for value in [*finite, *cost]):
        warnings.append("some numbers are not whole; netfix reads them, but many DIMACS programs do not")
    return table, warnings


def _node_table(supplies: list[Amount]) -> Table:
    table = Table(len(supplies))
    table.columns["supply"] = Column.of(max(amount, 0) or None for amount in supplies)
    table.columns["demand"] = Column.of(max(-amount, 0) or None for amount in supplies)
    return table


def _losses(circulation: Circulation, extra_arcs: int) -> list[str]:
    """A warning for each thing in the network that DIMACS cannot hold."""
    network = circulation.network
    warnings = []
    if network.periods:
        warnings.append("DIMACS holds no periods; each node and arc is written once for each, and stock as arcs")
    if network.two_way_arcs:
        warnings.append("DIMACS holds no two-way arcs; each became one arc each way")
    if _has_prices(network):
        warnings.append("DIMACS holds no penalties, locks or limits; they are left out")
    if network.arcs.states("priority") or network.nodes.states("priority"):
        warnings.append("DIMACS holds no priorities; they are left out")
    if network.arcs.states("id"):
        warnings.append("DIMACS holds no arc ids; they are left out")
    if extra_arcs:
        became = counted(extra_arcs, "extra arc")
        warnings.append(f"DIMACS holds no ranges, open ends or node throughput; they became {became}")
    return warnings


def _label(circulation: Circulation, node: int) -> str:
    if node == circulation.outside:
        return "(all supplies and demands with a range)"
    name = circulation.node_label(node)
    return name if node < circulation.outside else f"{name} (exit)"


def _has_prices(network: Network) -> bool:
    keys = ("lower_penalty", "upper_penalty", "min_lower", "max_upper", "stock_penalty")
    node_prices = any(price not in (None, FIXED) for price in network.nodes.values("penalty"))
    return network.defaults != DEFAULTS or node_prices or network.arcs.states(*keys) or network.nodes.states(*keys)
