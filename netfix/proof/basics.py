"""Arithmetic that every part of the proof uses."""

from netfix import vectors
from netfix.exact import Number, Scaled
from netfix.normal import NormalForm
from netfix.results import Cut, Site
from netfix.text import visible
from netfix.vectors import Vector


class DisprovedError(Exception):
    """Its arguments are the condition that fails, and how."""


def require(holds: object, condition: str, reason: str) -> None:
    if not holds:
        raise DisprovedError(condition, reason)


def require_no_arc(form: NormalForm, broken: Vector, condition: str, reason: str) -> None:
    if broken.any():
        raise DisprovedError(condition, f"{arc_name(form, int(vectors.nonzero(broken)[0]))}: {reason}")


def arc_name(form: NormalForm, arc: int) -> str:
    network, circulation = form.network, form.circulation
    if arc < network.arcs.size:
        tail, head = (visible(network.names[ends[arc]]) for ends in (network.tails, network.heads))
        return f"arc {arc + 1} ({tail} -> {head})"
    index = arc - network.arcs.size
    return f"node {visible(network.names[circulation.link_owners[index]])}"


def integers(form: NormalForm, numbers: Scaled | None, scale: int, size: int, what: str) -> Vector:
    if numbers is None or len(numbers) != size:
        raise DisprovedError(what, f"expected {size} numbers, found {len(numbers) if numbers else 'none'}")
    require(scale % numbers.denominator == 0, what, "they are not whole multiples of the network's unit")
    values = numbers.numerators
    if scale != numbers.denominator:
        values = vectors.convert(values, compiled=False) * (scale // numbers.denominator)
    return vectors.convert(values, vectors.is_compiled(form.tails))


def scaled(value: Number, scale: int) -> Number:
    return value * scale if scale > 1 else value


def net_inflow(form: NormalForm, flow: Vector) -> Vector:
    return vectors.sum_by(form.heads, flow, form.size) - vectors.sum_by(form.tails, flow, form.size)


def require_members(form: NormalForm, cut: Cut) -> None:
    size = len(form.tails) if cut.kind == "crossed" else form.size
    sound = cut.members and min(cut.members) >= 0 and max(cut.members) < size
    require(sound and (cut.kind != "crossed" or len(cut.members) == 1), "certificate", "a set is not of this network")


def border(form: NormalForm, cut: Cut) -> tuple[Vector, Vector]:
    """The arcs whose lower bounds press on the set, and those whose upper bounds hold it back."""
    require_members(form, cut)
    members = vectors.like(form.tails, cut.members)
    if cut.kind == "crossed":
        return members, members
    inside = vectors.mask(members, form.size)
    starts, ends = inside[form.tails], inside[form.heads]
    leaving, entering = vectors.nonzero(starts & ~ends), vectors.nonzero(ends & ~starts)
    return (leaving, entering) if cut.kind == "shortage" else (entering, leaving)


def gap_of(form: NormalForm, cut: Cut, lower: Vector, upper: Vector) -> int:
    pressing, holding = border(form, cut)
    return vectors.total(lower[pressing]) - vectors.total(upper[holding])


class Addresses:
    """Finds the arc and side of the circulation that a reported bound stands for."""

    def __init__(self, form: NormalForm) -> None:
        self.network, circulation = form.network, form.circulation
        self.links = circulation.links
        self.on_node: dict[object, list[int]] = {}
        for index, owner in enumerate(circulation.link_owners):
            self.on_node.setdefault(self.network.names[owner], []).append(index)

    def candidates(self, site: Site) -> list[tuple[int, int]]:
        """Each (2 * arc + side, sign in the file). An exact supply or demand is both sides of its arc."""
        if site.arc is not None:
            known = site.bound in ("lower", "upper") and 0 < site.arc <= self.network.arcs.size
            return [(2 * site.arc - 1 - (site.bound == "lower"), 1)] if known else []
        return [
            (2 * (self.network.arcs.size + index) + side, self.links[index].sign)
            for index in self.on_node.get(site.node, ())
            for side in (0, 1)
            if self.links[index].keys[side] == site.bound
        ]
