"""The details that a report wants about the few sets that it shows."""

from collections.abc import Hashable
from functools import cached_property

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Graph
from netfix.model.described import Bottlenecks
from netfix.model.normal import NormalForm
from netfix.model.results import Bottleneck, Findings, Kind
from netfix.solve.flows.cuts import Violation, together, violation_of


class FormSetDetails:
    """Works out the details of a plain network from its normal form."""

    def __init__(self, form: NormalForm, findings: Findings) -> None:
        self.form, self.findings = form, findings
        self.graph = Graph(form.size, form.tails, form.heads)

    def whole(self, reason: int) -> Bottleneck:
        nesting, kind = self.findings.certificate.nesting, self.findings.reasons[reason].kind
        assert nesting
        subject = nesting.subjects[reason]
        if kind == "crossed":
            arc = vectors.like(self.form.tails, [subject])
            return self._described(
                Violation(kind, arc, arc, arc, int(self.form.lower[subject] - self.form.upper[subject]))
            )
        # The last entry serves the -1 of a node in no set.
        inside = [False] * (len(nesting.parents) + 1)
        for index in range(subject, len(nesting.parents)):
            inside[index] = index == subject or inside[nesting.parents[index]]
        return self._described(self._violation((vectors.like(self._set_of, inside) != 0)[self._set_of], kind))

    def core(self, fault: Bottleneck) -> Bottleneck | None:
        labels = {label: period for period, label in enumerate(self.form.network.periods)}
        chosen = vectors.like(self._owners, map(self._row_of.__getitem__, fault.nodes)) * self.form.circulation.periods
        if fault.periods:
            chosen = chosen + vectors.like(chosen, map(labels.__getitem__, fault.periods))
        inside = vectors.mask(chosen, self.form.size)[self._owners]
        groupings = [vectors.counting(chosen, self.form.size)]
        if len(self.form.circulation.exit_owners):
            # A node with throughput bounds may be violated whole, or in one of its halves.
            groupings.append(self._owners)
        for groups in groupings:
            if members := self._worst_small_set(groups, inside, fault.kind):
                mask = vectors.mask(vectors.like(groups, members), self.form.size)[groups]
                return self._described(self._violation(mask, fault.kind))
        return None

    def _worst_small_set(self, groups: Vector, inside: Vector, kind: Kind) -> list[int]:
        form, size = self.form, self.form.size
        arcs = vectors.nonzero((inside[form.tails] | inside[form.heads]) & (groups[form.tails] != groups[form.heads]))
        way = self.graph if kind == "shortage" else self.graph.reversed()
        tails, heads = groups[way.tails[arcs]], groups[way.heads[arcs]]
        try:
            gaps = vectors.sum_by(tails, form.lower[arcs], size) - vectors.sum_by(heads, form.upper[arcs], size)
            if (alone := inside & (gaps > 0)).any():
                return [vectors.position_of_largest(vectors.where(alone, gaps, 0))]
            between = vectors.nonzero(inside[tails] & inside[heads])
            keys, pair = vectors.distinct(
                (vectors.minimum(tails, heads) * size + vectors.maximum(tails, heads))[between]
            )
            pairs, slack = vectors.like(pair, keys), (form.upper - form.lower)[arcs[between]]
            together = gaps[pairs // size] + gaps[pairs % size] + vectors.sum_by(pair, slack, len(keys))
        except vectors.TooLargeError:
            # Only sums of many unlimited bounds get so large, and the pointer is a courtesy.
            return []
        return list(divmod(keys[vectors.position_of_largest(together)], size)) if (together > 0).any() else []

    def _violation(self, inside: Vector, kind: Kind) -> Violation:
        return violation_of(self.graph, self.form.lower, self.form.upper, inside, kind)

    def _described(self, violation: Violation) -> Bottleneck:
        return Bottlenecks(self.form, together([violation], self.form.lower), self.form.lower, self.form.upper)[0]

    @cached_property
    def _set_of(self) -> Vector:
        assert self.findings.certificate.nesting
        return vectors.like(self.form.tails, self.findings.certificate.nesting.homes)

    @cached_property
    def _owners(self) -> Vector:
        circulation = self.form.circulation
        return vectors.concat([vectors.counting(self.form.tails, circulation.outside + 1), circulation.exit_owners])

    @cached_property
    def _row_of(self) -> dict[Hashable, int]:
        return {name: row for row, name in enumerate(self.form.network.names)}
