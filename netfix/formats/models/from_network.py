"""A network as a model: a variable for each flow, and a balance for each node."""

from collections.abc import Iterator
from typing import cast

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.formats.models.names import distinct_names
from netfix.model.circulation import Circulation, build_circulation
from netfix.model.model import Model, Terms
from netfix.model.network import Network
from netfix.model.table import FIXED, Column


def model_of(network: Network) -> tuple[Model, list[str]]:
    """The same problem at the same prices, and warnings about what a model cannot hold."""
    circulation, warnings = build_circulation(network), []
    arcs, columns = len(circulation.tails), circulation.columns
    terms = _terms(circulation)
    nodes = sorted({node for node, _ in terms})
    rows = {node: row for row, node in enumerate(nodes)}
    if any(isinstance(cost, float) for cost in columns.cost.tolist()):
        warnings.append("an infinite cost is written as 0")
    if network.arcs.states("priority") or network.nodes.states("priority"):
        warnings.append("priorities are left out")
    if network.is_tree and circulation.network.nodes.states("lower_penalty", "upper_penalty"):
        warnings.append("a bound that is derived from the children is written as a number")
    # A repair never reverses a one-way arc.
    stops = [
        max(-UNLIMITED if stop is None else stop, 0) if lower >= 0 else stop
        for lower, stop in zip(columns.lower.tolist(), columns.min_lower.tolist(), strict=True)
    ]
    on_arcs = columns._replace(
        min_lower=Column.of(stops), cost=columns.cost.map(lambda cost: 0 if isinstance(cost, float) else cost)
    )
    on_nodes = (0, 0, FIXED, FIXED, None, None, 0)
    joined = (
        Column.of([*column.tolist(), *[value] * len(nodes)]) for column, value in zip(on_arcs, on_nodes, strict=True)
    )
    links = enumerate(circulation.links.tolist(), circulation.first_link)
    equalities = [arc for arc, link in links if link.keys[0] == link.keys[1]]
    arc_names = distinct_names(_arc_names(circulation))
    node_names = distinct_names(_node_name(circulation, node) for node in nodes)
    model = Model(
        title=network.title,
        names=arc_names + node_names,
        decisions=arcs,
        variables=arcs,
        terms=Terms(
            vectors.make((rows[node] for node, _ in terms), False),
            vectors.make((arc for _, arc in terms), False),
            Column.of(terms.values()),
        ),
        columns=type(columns)(*joined),  # type: ignore[arg-type]
        equalities=frozenset([*equalities, *range(arcs, arcs + len(nodes))]),
    )
    return model, warnings


def _terms(circulation: Circulation) -> dict[tuple[int, int], Number]:
    """By node and arc: what a unit of flow adds to the node. The outside needs no balance."""
    ones: list[Amount] = [1] * len(circulation.tails)
    leaving, arriving = (column.tolist() for column in circulation.gains) if circulation.gains else (ones, ones)
    terms: dict[tuple[int, int], Number] = {}
    for arc, (tail, head) in enumerate(zip(circulation.tails.tolist(), circulation.heads.tolist(), strict=True)):
        terms[tail, arc] = -cast(Number, leaving[arc])
        terms[head, arc] = terms.get((head, arc), 0) + cast(Number, arriving[arc])
    return {key: value for key, value in terms.items() if value and key[0] != circulation.outside}


def _keys(circulation: Circulation, node: int) -> str:
    """A node's name, and its period if there are any."""
    network = circulation.network
    row, period = divmod(node, circulation.periods)
    return f"{network.names[row]},{network.periods[period]}" if network.periods else str(network.names[row])


def _node_name(circulation: Circulation, node: int) -> str:
    return f"{'balance' if node < circulation.outside else 'exit'}({_keys(circulation, circulation.owner(node))})"


def _arc_names(circulation: Circulation) -> Iterator[str]:
    network = circulation.network
    ends, ids = network.edges(), network.arcs.labels("id").tolist()
    for arc, own in enumerate(circulation.forward.tolist()):
        row, period = divmod(own, circulation.periods)
        is_twin = arc >= circulation.first_twin
        route = ends[row][1::-1] if is_twin else ends[row][:2]
        keys = [ids[row]] if ids[row] else route
        stem = "back" if is_twin and ids[row] else "flow"
        yield f"{stem}({','.join(map(str, (*keys, *network.periods[period : period + 1])))})"
    for node, role in circulation.link_roles():
        yield f"{'stock_start' if role == 'start' else role}({_keys(circulation, node)})"
