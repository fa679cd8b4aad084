"""A circulation with gains as a linear form: nodes are rows, and arcs are columns. The outside has no balance."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from netfix.base import vectors
from netfix.base.bounds import is_upper
from netfix.base.errors import InputError, refusal
from netfix.base.exact import Amount, Number, size_of
from netfix.base.rational import Ratios, plain
from netfix.base.text import listed
from netfix.model.circulation import Circulation
from netfix.model.fingerprint import fingerprint
from netfix.model.linear.form import AnySite, LinearForm, Members, Row, quick
from netfix.model.results import Findings, Kind
from netfix.model.sites import addresses, arc_name, sites
from netfix.model.table import Column


@dataclass(eq=False)
class NetworkForm(LinearForm):
    circulation: Circulation

    described_as = "gains or losses"
    engine_name = "gains"
    has_sums = False
    has_one_sign = True

    @property
    def outside(self) -> int:
        return self.circulation.outside

    @property
    def file(self) -> str | None:
        return self.circulation.network.arcs.file

    def least_lowers(self) -> Column[Amount | None]:
        """A repair never reverses a one-way arc."""
        rows = zip(
            self.columns.min_lower.tolist(), self.columns.lower.mask(lambda lower: lower >= 0).tolist(), strict=True
        )
        return Column.of(max(limit or 0, 0) if is_one_way else limit for limit, is_one_way in rows)

    def ranks(self) -> list[int]:
        return self.circulation.ranks.tolist()

    def owner(self, row: int) -> int:
        return self.circulation.owner(row)

    def sign(self, column: int) -> int:
        index = column - self.circulation.first_link
        return self.circulation.links[index].sign if index >= 0 else 1

    def fingerprint(self) -> str:
        return fingerprint(self.circulation)

    def is_one_number(self, column: int) -> bool:
        index = column - self.circulation.first_link
        return index >= 0 and len(set(self.circulation.links[index].keys)) == 1

    def is_listed(self, bound: int, value: Number) -> bool:
        """A lower bound of 0 adds nothing and cannot move."""
        return is_upper(bound) or bool(value)

    def kind_of(self, weights: Mapping[int, Number]) -> Kind:
        return "shortage" if max(weights.values(), key=size_of) > 0 else "surplus"

    def members(self, weights: Mapping[int, Number]) -> Members:
        """A node with throughput bounds has two rows, and counts at the heavier."""
        heaviest: dict[int, Number] = {}
        for row, weight in weights.items():
            heaviest[self.owner(row)] = max(heaviest.get(self.owner(row), 0), size_of(weight))
        heaviest.pop(self.circulation.outside, None)
        return Members(*self.circulation.members_of(list(heaviest)), list(map(plain, heaviest.values())))

    def crossed_members(self, column: int) -> Members:
        return self.members(dict.fromkeys(self.circulation.ends_of(column), 1))

    def sites(self, make: Callable[..., AnySite], bounds: Sequence[int], *fields: Iterable[object]) -> list[AnySite]:
        return sites(make, self.circulation, vectors.like(self.circulation.tails, bounds), *fields)

    def addresses(self, bounds: Sequence[int]) -> Sequence[tuple[object, ...]]:
        return addresses(self.circulation, vectors.like(self.circulation.tails, bounds))

    def state_values(self, result: Findings, values: list[Number]) -> None:
        """What runs both ways at once on a two-way arc is first taken out of `values`."""
        first, twins = self.circulation.first_twin, self.circulation.twins.tolist()
        opposed = [twin for twin, arc in enumerate(twins) if values[arc] and values[first + twin]]
        self.circulation.cancel_opposed(cast(list[int], values), opposed)
        own = values[:first]
        for twin, arc in enumerate(twins):
            own[arc] -= values[first + twin]
        result.arc_flows = Ratios(own)
        result.certificate.node_flows = Ratios(values[first:])

    def unbounded(self, columns: list[int]) -> InputError:
        endless = set(columns)
        nodes = [node for node, row in enumerate(self.rows) if not endless.isdisjoint(row.columns)]
        names = listed(list(dict.fromkeys(map(self.circulation.node_label, nodes))), 8)
        hint = "give one of its arcs a bound that is fixed or has a penalty above 0, or correct the costs"
        return refusal(f"the running cost is unbounded: nothing limits the flow through {names}", hint, self.file)

    def column_name(self, column: int) -> str:
        return arc_name(self.circulation, column)

    def row_name(self, row: int) -> str:
        return f"node {self.circulation.node_label(row)}"


def network_form(circulation: Circulation) -> NetworkForm:
    assert circulation.gains
    leaving, arriving = (column.map(quick).tolist() for column in circulation.gains)
    terms: list[dict[int, Number]] = [{} for _ in range(circulation.size)]
    for arc, (tail, head) in enumerate(zip(circulation.tails.tolist(), circulation.heads.tolist(), strict=True)):
        if tail != head:
            terms[tail][arc], terms[head][arc] = -leaving[arc], arriving[arc]
        elif leaving[arc] != arriving[arc]:
            terms[tail][arc] = arriving[arc] - leaving[arc]
    terms[circulation.outside] = {}
    rows = [Row(list(row), list(row.values())) for row in terms]
    elastic = [node for node in range(circulation.size) if node != circulation.outside]
    return NetworkForm(circulation.network, rows, circulation.columns, elastic, circulation.since, circulation)
