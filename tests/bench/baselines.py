"""What a user would script instead of netfix: pandas, the paper's reduction, and one solver.

    python -m tests.bench.baselines maxflow|networkx|ortools|lemon|highs|excel FILE

`excel` only reads. Prints the shortfall for `maxflow`, otherwise the least penalty. It proves and explains nothing.
"""

import sys

import numpy as np
import pandas as pd


def read(path):
    frame = pd.read_csv(path, na_values=["fixed"])
    ends, names = pd.factorize(pd.concat([frame["from"], frame["to"]]))
    frame["from"], frame["to"] = ends[: len(frame)], ends[len(frame) :]
    excess = np.zeros(len(names), np.int64)
    np.add.at(excess, frame["to"].to_numpy(), frame["lower"].to_numpy())
    np.subtract.at(excess, frame["from"].to_numpy(), frame["lower"].to_numpy())
    return {key: frame[key].to_numpy() for key in frame}, excess


def reduction(arcs):
    """Tails, heads, capacities and costs of the paper's y, w and z arcs."""
    tail, head, lower, slack = arcs["from"], arcs["to"], arcs["lower"], arcs["upper"] - arcs["lower"]
    kinds = [
        (tail, head, slack, np.zeros(len(tail))),
        (head, tail, lower, arcs["lower_penalty"]),
        (tail, head, np.full(len(tail), lower.sum()), arcs["upper_penalty"]),
    ]
    usable = [(room > 0) & ~np.isnan(price) for _, _, room, price in kinds]
    return [
        np.concatenate([kind[at][keep] for kind, keep in zip(kinds, usable, strict=True)]).astype(np.int64, copy=False)
        for at in range(4)
    ]


def maxflow(arcs, excess):
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver, source, sink, nodes = SimpleMaxFlow(), len(excess), len(excess) + 1, np.flatnonzero(excess)
    roomy, gives = arcs["upper"] > arcs["lower"], excess[nodes] > 0
    solver.add_arcs_with_capacity(arcs["from"][roomy], arcs["to"][roomy], (arcs["upper"] - arcs["lower"])[roomy])
    solver.add_arcs_with_capacity(np.where(gives, source, nodes), np.where(gives, nodes, sink), abs(excess[nodes]))
    solver.solve(source, sink)
    return excess[nodes][gives].sum() - solver.optimal_flow()


def ortools(arcs, excess):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(*reduction(arcs))
    solver.set_nodes_supplies(np.arange(len(excess)), excess)
    return solver.optimal_cost() if solver.solve() == solver.OPTIMAL else None


def lemon(arcs, excess):
    from pylmcf.pylmcf_cpp import lmcf

    columns = reduction(arcs)
    by_ends = np.lexsort(columns[1::-1])
    columns = [column[by_ends] for column in columns]
    return lmcf(excess, *columns) @ columns[3]


def networkx(arcs, excess):
    import networkx as nx

    graph = nx.MultiDiGraph()
    for node, amount in enumerate(excess.tolist()):
        graph.add_node(node, demand=-amount)
    for tail, head, room, price in zip(*(column.tolist() for column in reduction(arcs)), strict=True):
        graph.add_edge(tail, head, capacity=room, weight=price)
    return nx.network_simplex(graph)[0]


def highs(path):
    """The repair of a network with gains, open ends and unit penalties, as one linear program."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array, hstack

    frame = pd.read_csv(path)
    ends, names = pd.factorize(pd.concat([frame["from"], frame["to"]]))
    count, lower = len(frame), frame["lower"].to_numpy()
    entries = np.r_[-np.ones(count), frame["gain"]], (ends, np.tile(np.arange(count), 2))
    balance = coo_array(entries).tocsr()[np.flatnonzero(~names.isin(["sky", "sea"]))]
    bounds = np.c_[np.r_[lower, np.zeros(2 * count)], np.r_[frame["upper"], lower, np.full(count, np.inf)]]
    costs, matrix = np.repeat([0, 1, 1], count), hstack([balance, -balance, balance])
    return linprog(costs, A_eq=matrix, b_eq=np.zeros(matrix.shape[0]), bounds=bounds).fun


if __name__ == "__main__":
    name, path = sys.argv[1:]
    on_arcs = {function.__name__: function for function in (maxflow, ortools, lemon, networkx)}
    print(
        on_arcs[name](*read(path))
        if name in on_arcs
        else highs(path)
        if name == "highs"
        else len(pd.read_excel(path, engine="openpyxl"))
    )
