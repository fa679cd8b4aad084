"""Draws time for a plan over periods: what is needed against what can arrive, and stock against its limits."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice
from typing import cast

from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.base.text import counted
from netfix.model.circulation import build_circulation
from netfix.model.network import STOCK_KEYS, Network
from netfix.model.results import Bottleneck, Change, Findings, Site
from netfix.report import wording
from netfix.report.changes import instruction
from netfix.report.names import counts_for, name, unmarked
from netfix.report.naming import Namer
from netfix.report.page import markup
from netfix.report.page.chart import Chart, Periods, mean
from netfix.report.story import Chapter

_MOST_STORES, _MOST_TOTALS = 2, 12
_STOCK_LIMITS = ("stock_min", "stock_max")
# A limit this many times the highest stock would flatten the chart.
_FAR_ABOVE = 20
_CHANGED = markup.key("mark", "changed")


class Timeline:
    def __init__(self, network: Network, result: Findings, namer: Namer) -> None:
        self.network, self.result, self.namer = network, result, namer
        self.position: dict[str | None, int] = {label: at for at, label in enumerate(network.periods)}
        rows = {row for key in STOCK_KEYS for row in network.nodes.rows_with(key, lambda value: True)}
        self.stores = {network.names[row]: row for row in sorted(rows)}

    def of_plan(self) -> list[str]:
        """The stocks over all periods."""
        periods = Periods(self.network.periods, 0, len(self.network.periods) - 1)
        return [chart for store in islice(self.stores, 3 * _MOST_STORES) for chart in self._stock(store, periods, [])]

    def of_chapter(self, chapter: Chapter) -> list[str]:
        fault = chapter.whole
        if not fault.bounds or fault.kind == "crossed":
            return []
        times = [self._when(term, term.adds_to, fault) for term in fault.bounds]
        periods = Periods(self.network.periods, min(times), max(times))
        amounts: dict[str, list[Amount]] = {side: [0] * periods.count for side in ("needs", "allows")}
        for term, time in zip(fault.bounds, times, strict=True):
            amounts[term.adds_to][time - periods.first] += counts_for(term)
        charts = list(self._flows(chapter, periods, amounts, times))
        moved = [change.node for change in chapter.changes if change.bound in _STOCK_LIMITS]
        stores = [node for node in dict.fromkeys([*moved, *fault.nodes]) if node in self.stores]
        # The stock that is carried into the first period counts too, and the next period shows what becomes of it.
        times += [self.position[change.period] for change in chapter.changes if change.bound in _STOCK_LIMITS]
        wider = Periods(self.network.periods, max(min(times) - 1, 0), min(max(times) + 1, len(self.position) - 1))
        return charts + [
            chart for store in stores[:_MOST_STORES] for chart in self._stock(store, wider, chapter.changes)
        ]

    def _when(self, site: Site, side: str, fault: Bottleneck) -> int:
        """The period in which the flow under a bound enters the set or leaves it."""
        period = self.position[site.period]
        if (side == "allows") == (fault.kind == "shortage"):
            lead = self.network.arcs.get(site.arc - 1, "lead") if site.arc else site.bound in _STOCK_LIMITS
            period += int(cast(int, lead or 0))
        return min(period, len(self.position) - 1)

    def _flows(
        self, chapter: Chapter, periods: Periods, amounts: dict[str, list[Amount]], times: list[int]
    ) -> Iterator[str]:
        """Period by period, with the changes marked; and summed up."""
        fault, changes = chapter.whole, {change.address: change for change in chapter.changes}
        columns = {side: periods.columns(values, mean) for side, values in amounts.items()}
        moves: dict[tuple[str, int], list[tuple[Change, Number]]] = {}
        for term, time in zip(fault.bounds, times, strict=True):
            if change := changes.get(term.address):
                column, size = (time - periods.first) // periods.per_column, wording.step(change) * (term.weight or 1)
                moves.setdefault((term.adds_to, column), []).append((change, size))
        marks = []
        for (side, column), moved in moves.items():
            old = cast(Number, columns[side][column])
            count = min(periods.per_column, periods.count - periods.starts[column])
            size = Fraction(sum(size for _, size in moved)) / count
            marks.append(
                (
                    column,
                    old,
                    old + size if side == "allows" else old - size,
                    _title([each for each, _ in moved], self.namer),
                )
            )

        words = ("needed", "can arrive") if fault.kind == "shortage" else ("must be passed on", "can leave")
        keys = markup.key("needs", words[0]) + markup.key("allows", words[1])
        chart = Chart(periods, [*columns["needs"], *columns["allows"], *(mark[2] for mark in marks)])
        chart.pair(columns["needs"], columns["allows"])
        for mark in marks:
            chart.mark(*mark)
        title = "Period by period" + (f", as means of {periods.per_column:,}" if periods.per_column > 1 else "")
        yield chart.figure(title, keys + (_CHANGED if marks else ""))
        if periods.count > 1:
            yield _summed_up(periods, amounts, keys)

    def _stock(self, store: Hashable, periods: Periods, changes: list[Change]) -> Iterator[str]:
        """The stock at the end of each period, in the repaired plan."""
        row, span = self.stores[store], range(periods.first, periods.first + periods.count)
        if not self._stocks:
            return
        stock = periods.columns([self._stocks[row * len(self.position) + period] for period in span], max)
        least, most = ([self.network.nodes.amount(row, key, period) for period in span] for key in _STOCK_LIMITS)
        lowest = periods.columns([value or 0 for value in least], min)
        far = _FAR_ABOVE * max(stock) or UNLIMITED
        highest = periods.columns([UNLIMITED if value is None or value > far else value for value in most], max)
        moved = self._by_column(store, periods, changes)
        chart = Chart(periods, [*stock, *lowest, *highest, *(each[0].new for each in moved.values())])
        chart.steps("stock", stock, is_filled=True)
        chart.steps("limit", highest)
        if any(lowest):
            chart.steps("limit", lowest)
        for column, own in moved.items():
            chart.mark(column, own[0].old, own[0].new, _title(own, self.namer))
        keys = markup.key("stock", "repaired" if self.result.changes else "stock")
        keys += markup.key("limit", "stated limit") + (_CHANGED if moved else "")
        peaks = f", the highest of each {periods.per_column:,}" if periods.per_column > 1 else ""
        yield chart.figure(f"Stock of {name(store)}{peaks}", keys)

    def _by_column(self, store: Hashable, periods: Periods, changes: list[Change]) -> dict[int, list[Change]]:
        """The changes of a store's limits."""
        moved: dict[int, list[Change]] = {}
        for change in changes:
            offset = self.position[change.period] - periods.first
            if change.node == store and change.bound in _STOCK_LIMITS and 0 <= offset < periods.count:
                moved.setdefault(offset // periods.per_column, []).append(change)
        return moved

    @cached_property
    def _stocks(self) -> dict[int, Number]:
        """What each store carries on, by its node in the circulation; empty if the result has no flow."""
        if self.result.certificate.node_flows is None:
            return {}
        circulation = build_circulation(self.network)
        flows = islice(self.result.certificate.node_flows, len(circulation.twins), None)
        return {
            node: flow for (node, role), flow in zip(circulation.link_roles(), flows, strict=True) if role == "stock"
        }


def _summed_up(periods: Periods, amounts: dict[str, list[Amount]], keys: str) -> str:
    """The two running totals. Over many periods they would look alike, so their difference is drawn."""
    needs, allows = (periods.columns(list(accumulate(each)), lambda run: run[-1]) for each in amounts.values())
    if periods.count <= _MOST_TOTALS:
        chart = Chart(periods, needs + allows)
        chart.steps("allows", allows, is_filled=True)
        chart.steps("needs", needs)
        return chart.figure("Summed up", keys)
    leads = [allowed - needed for needed, allowed in zip(needs, allows, strict=True)]
    chart = Chart(periods, leads)
    chart.steps("allows", [max(lead, 0) for lead in leads], is_filled=True)
    chart.steps("needs", [min(lead, 0) for lead in leads], is_filled=True)
    return chart.figure("Summed up", markup.key("allows", "to spare so far") + markup.key("needs", "short so far"))


def _title(changes: list[Change], namer: Namer) -> str:
    return unmarked(instruction(changes, namer)) if len(changes) == 1 else counted(len(changes), "change")
