"""Violated node sets, and the bounds on their borders."""

from dataclasses import dataclass

from netfix.base import vectors
from netfix.base.bounds import lower_of, upper_of
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.engines.problems import Graph, Routing
from netfix.model.results import Cut, Kind
from netfix.model.sets import CROSSED, KINDS, Violations, kinds_of


@dataclass(eq=False)
class Violation:
    """One row of `Violations`."""

    kind: Kind
    members: Vector
    forcing: Vector
    limiting: Vector
    gap: int

    def cut(self) -> Cut:
        return Cut(self.kind, self.members.tolist())

    def bounds(self) -> list[int]:
        return [*map(lower_of, self.forcing.tolist()), *map(upper_of, self.limiting.tolist())]


def one_by_one(found: Violations) -> list[Violation]:
    groups = (map(part.items.__getitem__, part.slices()) for part in (found.members, found.forcing, found.limiting))
    return list(map(Violation, kinds_of(found.kinds), *groups, found.gaps.tolist()))


def together(found: list[Violation], bounds: Vector) -> Violations:
    """The violated sets as columns, in the kind of vector that `bounds` is."""
    model = vectors.full(bounds, 0, 0)
    return Violations(
        vectors.like(model, (KINDS.index(each.kind) for each in found)),
        Groups.of(model, [each.members.tolist() for each in found]),
        Groups.of(model, [each.forcing.tolist() for each in found]),
        Groups.of(model, [each.limiting.tolist() for each in found]),
        vectors.like(bounds, (each.gap for each in found)),
    )


def crossed_arcs(lower: Vector, upper: Vector) -> Violations:
    arcs = vectors.nonzero(lower > upper)
    singles = Groups(arcs, vectors.full(arcs, len(arcs), 1))
    return Violations(vectors.full(arcs, len(arcs), CROSSED), singles, singles, singles, lower[arcs] - upper[arcs])


def violation_of(graph: Graph, lower: Vector, upper: Vector, inside: Vector, kind: Kind) -> Violation:
    """The set of a node mask, with its border and its gap, which may be 0 or less."""
    arcs = vectors.nonzero(inside[graph.tails] != inside[graph.heads])
    return with_border(kind, vectors.nonzero(inside), arcs, inside[graph.tails[arcs]], lower, upper)


def with_border(kind: Kind, members: Vector, arcs: Vector, leaves: Vector, lower: Vector, upper: Vector) -> Violation:
    """A set with its gap, from the arcs on its border and a mask of those that leave it."""
    leaving, entering = arcs[vectors.nonzero(leaves)], arcs[vectors.nonzero(~leaves)]
    forcing, limiting = (leaving, entering) if kind == "shortage" else (entering, leaving)
    return Violation(kind, members, forcing, limiting, vectors.total(lower[forcing]) - vectors.total(upper[limiting]))


def violated_parts(
    graph: Graph, lower: Vector, upper: Vector, inside: Vector, kind: Kind, joining: Vector | None = None
) -> Violations:
    """The connected parts of a node set that are violated in their own right. Only `joining` arcs connect."""
    if not inside.any():
        return together([], lower)
    nodes = vectors.nonzero(inside)
    from_inside, to_inside = inside[graph.tails], inside[graph.heads]
    within = vectors.nonzero(from_inside & to_inside if joining is None else from_inside & to_inside & joining)
    root = vectors.components(graph.size, graph.tails[within], graph.heads[within])
    roots = nodes[vectors.nonzero(root[nodes] == nodes)]
    part_of = vectors.full(nodes, graph.size, -1)
    part_of[roots] = vectors.counting(roots, len(roots))
    part_of = part_of[root]

    apart = from_inside != to_inside if joining is None else part_of[graph.tails] != part_of[graph.heads]
    leaving, entering = vectors.nonzero(from_inside & apart), vectors.nonzero(to_inside & apart)
    borders = [(leaving, part_of[graph.tails[leaving]]), (entering, part_of[graph.heads[entering]])]
    (forcing, forced), (limiting, limited) = borders if kind == "shortage" else borders[::-1]
    count = len(roots)
    gaps = vectors.sum_by(forced, lower[forcing], count) - vectors.sum_by(limited, upper[limiting], count)
    members, kinds = Groups.by_owner(nodes, part_of[nodes], count), vectors.full(nodes, count, KINDS.index(kind))
    lowers, uppers = Groups.by_owner(forcing, forced, count), Groups.by_owner(limiting, limited, count)
    return Violations(kinds, members, lowers, uppers, gaps).only(gaps > 0)


def violations(graph: Graph, lower: Vector, upper: Vector, routing: Routing) -> list[Violation]:
    """The crossed arcs, the shortages and the surpluses."""
    shortages = violated_parts(graph, lower, upper, routing.shortage, "shortage")
    surpluses = violated_parts(graph, lower, upper, routing.surplus, "surplus")
    return one_by_one(crossed_arcs(lower, upper) + shortages + surpluses)
