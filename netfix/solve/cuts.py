"""Violated node sets, and the bounds on their borders.

A bound is numbered 2 * arc for the arc's lower bound and 2 * arc + 1 for its upper bound.
"""

from dataclasses import dataclass
from itertools import accumulate

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Graph, Routing
from netfix.model.results import Cut, Kind


@dataclass(eq=False)
class Violation:
    """Lower bounds that ask for more than upper bounds let through: `gap` is the one sum minus the other."""

    kind: Kind
    # The nodes of the set, or for "crossed" the arc.
    members: Vector
    # The arcs on the border whose lower bounds count, and those whose upper bounds count.
    forcing: Vector
    limiting: Vector
    gap: int

    def cut(self) -> Cut:
        return Cut(self.kind, self.members.tolist())

    def bounds(self) -> list[int]:
        return [2 * arc for arc in self.forcing.tolist()] + [2 * arc + 1 for arc in self.limiting.tolist()]


def crossed_arcs(lower: Vector, upper: Vector) -> list[Violation]:
    arcs = vectors.nonzero(lower > upper)
    singles = (arcs[index : index + 1] for index in range(len(arcs)))
    gaps = (lower[arcs] - upper[arcs]).tolist()
    return [Violation("crossed", arc, arc, arc, gap) for arc, gap in zip(singles, gaps, strict=True)]


def violation_of(graph: Graph, lower: Vector, upper: Vector, inside: Vector, kind: Kind) -> Violation:
    """One set, whatever its gap."""
    from_inside, to_inside = inside[graph.tails], inside[graph.heads]
    leaving, entering = vectors.nonzero(from_inside & ~to_inside), vectors.nonzero(to_inside & ~from_inside)
    forcing, limiting = (leaving, entering) if kind == "shortage" else (entering, leaving)
    gap = vectors.total(lower[forcing]) - vectors.total(upper[limiting])
    return Violation(kind, vectors.nonzero(inside), forcing, limiting, gap)


def _grouped(items: Vector, groups: Vector, size: int) -> list[Vector]:
    ordered = items[vectors.order(groups)]
    ends = [0, *accumulate(vectors.tally(groups, size).tolist())]
    return [ordered[ends[group] : ends[group + 1]] for group in range(size)]


def violated_parts(
    graph: Graph, lower: Vector, upper: Vector, inside: Vector, kind: Kind, joining: Vector | None = None
) -> list[Violation]:
    """The connected parts of a node set that are violated in their own right. Only `joining` arcs connect."""
    if not inside.any():
        return []
    nodes = vectors.nonzero(inside)
    from_inside, to_inside = inside[graph.tails], inside[graph.heads]
    within = vectors.nonzero(from_inside & to_inside if joining is None else from_inside & to_inside & joining)
    roots, parts = vectors.distinct(vectors.components(graph.size, graph.tails[within], graph.heads[within])[nodes])
    part_of = vectors.full(nodes, graph.size, -1)
    part_of[nodes] = parts

    apart = from_inside != to_inside if joining is None else part_of[graph.tails] != part_of[graph.heads]
    leaving, entering = vectors.nonzero(from_inside & apart), vectors.nonzero(to_inside & apart)
    borders = [(leaving, part_of[graph.tails[leaving]]), (entering, part_of[graph.heads[entering]])]
    (forcing, forced), (limiting, limited) = borders if kind == "shortage" else borders[::-1]
    count = len(roots)
    gaps = vectors.sum_by(forced, lower[forcing], count) - vectors.sum_by(limited, upper[limiting], count)
    groups = (_grouped(nodes, parts, count), _grouped(forcing, forced, count), _grouped(limiting, limited, count))
    return [Violation(kind, *fields) for fields in zip(*groups, gaps.tolist(), strict=True) if fields[-1] > 0]


def violations(graph: Graph, lower: Vector, upper: Vector, routing: Routing) -> list[Violation]:
    shortages = violated_parts(graph, lower, upper, routing.shortage, "shortage")
    return shortages + violated_parts(graph, lower, upper, routing.surplus, "surplus")
