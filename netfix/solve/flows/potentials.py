"""Optimal potentials are arbitrary within a range. Those nearest 0 give the smallest reasons."""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.distances import shortest_distances
from netfix.engines.problems import CostProblem, Graph, Optimum
from netfix.solve.flows.context import FlowLimits, Router


def nearest_zero(context: Router, problem: CostProblem, optimum: Optimum, unlimited: int) -> Vector:
    """The optimal potentials that lie nearest 0. A limit of plus or minus `unlimited` stands for none."""
    graph = context.graph
    outside = context.outside
    flow, potentials = optimum
    limits = FlowLimits(problem.knots[0], problem.knots[3])
    # If no supply or demand can vary, the outside's own potential means nothing.
    is_anchor = (((graph.tails == outside) | (graph.heads == outside)) & (limits.floor < limits.ceiling)).any()
    potentials = potentials - potentials[outside if is_anchor else context.busiest_node]
    potentials[outside] = 0
    next_unit, last_unit = problem.marginal_slopes(flow)
    can_rise = (flow < limits.ceiling) | (limits.ceiling == unlimited)
    can_fall = (flow > limits.floor) | (limits.floor == -unlimited)
    for sign in (1, -1):
        height = vectors.maximum(potentials * sign, 0)
        near = (height[graph.tails] > 0) | (height[graph.heads] > 0)
        rising, falling = vectors.nonzero(near & can_rise), vectors.nonzero(near & can_fall)
        tension = potentials[graph.heads] - potentials[graph.tails]
        # Along each of these, the potential of the head may sink by at most the slack more than that of the tail.
        tails = vectors.concat([graph.tails[falling], graph.heads[rising]])
        bonds = Graph(graph.size, tails, vectors.concat([graph.heads[falling], graph.tails[rising]]))
        slacks = vectors.concat([(tension - last_unit)[falling], (next_unit - tension)[rising]])
        potentials = potentials - shortest_distances(bonds if sign > 0 else bonds.reversed(), slacks, height) * sign
    return potentials
