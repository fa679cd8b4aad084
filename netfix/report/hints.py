"""Options that would lift a lock or a limit, ready to paste into a shell or into Python."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from netfix.base.exact import UNLIMITED, Amount, Number, format_number, rounded_up, size_of
from netfix.model.goal import to_paste
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Bottleneck, Findings, Goal, Saving, Site, Term
from netfix.model.table import FIXED
from netfix.report.amounts import amount
from netfix.report.names import counts_for, model_name
from netfix.report.naming import ModelNamer, Namer

Held = TypeVar("Held", Term, Saving)

_WAYS = {
    "min_lower": "widen min_lower",
    "max_upper": "widen max_upper",
    "--max-change": "widen --max-change",
    "--objective fair": "choose another objective",
}


def _pattern_of(site: Site) -> str:
    """Names one bound."""
    if target := model_name(site):
        return target
    target = site.id or ("->".join(map(str, site.edge[:2])) if site.edge else str(site.node))
    return f"{target}:{site.bound}" if site.bound in ("lower", "upper") else target


def with_holders(bounds: Sequence[Held], result: Findings) -> list[Held]:
    """The bounds, with --require as the holder of the amounts that it sets. No price moves those."""
    return [
        replace(bound, held_by="--require") if bound.is_balance and bound.node in result.terminals else bound
        for bound in bounds
    ]


class Unlocker:
    """Offers only bounds that a price would let move."""

    def __init__(self, source: Network | Model | None, result: Findings, namer: Namer, in_notebook: bool) -> None:
        self.source, self.goal, self.namer = source, result.goal or Goal(), namer
        self.in_python = in_notebook or (isinstance(source, Model) and source.is_from_object)

    def for_savings(self, savings: Iterable[Saving]) -> Iterator[str]:
        """For each locked bound a price below what it saves, since at any other it would stay where it is."""
        for saving in savings:
            if self._room(saving):
                price = 1 if saving.saves > 1 else rounded_up(Fraction(saving.saves) / 2, 1)
                yield to_paste(self.in_python, priced=[_pattern_of(saving)], price=price)

    def ways_out(self, fault: Bottleneck) -> tuple[str, list[str]] | None:
        """The ways to close the gap of a set that no permitted repair mends, and the options that would do it.

        None if the only way is to leave out --since, which the report says once for all sets.
        """
        holds = {term.held_by for term in fault.bounds}
        ways = []
        options = []
        for is_balance, way in (
            (False, "give one of these fixed bounds a price"),
            (True, "let a supply or demand move"),
        ):
            if terms := [term for term in fault.bounds if term.is_balance == is_balance and self._room(term)]:
                ways.append(way)
                options.append(self._best_option(terms, fault.gap))
        if required := [term for term in fault.bounds if term.held_by == "--require"]:
            way, option = _other_requirement(required, fault.gap)
            ways.append(way)
            options += option
        ways += [way for hold, way in _WAYS.items() if hold in holds]
        if not ways and "--since" in holds:
            return None
        if not ways:
            return f"No option frees these bounds; {amount(fault.gap)} more must come from an edit of the input.", []
        return f"To unlock {amount(fault.gap)} more, {', or '.join(ways)}.", options

    def _best_option(self, terms: list[Term], gap: Number) -> str:
        """For the largest bound that alone has room for the whole gap, or else for the one with most room."""

        def merit(term: Term) -> tuple[Amount, Number]:
            room = self._room(term)
            return gap if room == UNLIMITED else min(room * (term.weight or 1), gap), counts_for(term)

        best = max(terms, key=merit)
        return to_paste(self.in_python, priced=[self.namer.pattern(best) or _pattern_of(best)])

    def _room(self, bound: Term | Saving) -> Amount:
        """How far a fixed bound could move if it had a price. 0 for any other."""
        if bound.held_by != FIXED or bound.bound == "stock_start":
            return 0
        if self.goal.objective == "fair" and not bound.value:
            return 0
        room = self._room_to_stop(bound)
        if most := self.goal.max_change:
            return min(room, size_of(bound.value) * Fraction(most.amount) / 100 if most.is_percent else most.amount)
        return room

    def _room_to_stop(self, bound: Term | Saving) -> Amount:
        floor, ceiling = self._stops(bound)
        if isinstance(bound, Term) and bound.value:
            # What needs must shrink, and what allows must grow.
            is_cut = (bound.adds_to == "needs") == (bound.value > 0)
        else:
            is_cut = bound.bound == "lower"
        if not is_cut:
            return UNLIMITED if ceiling is None or ceiling == UNLIMITED else max(ceiling - bound.value, 0)
        if not model_name(bound) and bound.value >= 0:
            floor = max(floor or 0, 0)
        return UNLIMITED if floor is None or floor == -UNLIMITED else max(bound.value - floor, 0)

    def _stops(self, site: Site) -> tuple[Amount | None, Amount | None]:
        """Its min_lower and its max_upper."""
        if isinstance(self.namer, ModelNamer):
            columns, quantity = self.namer.model.columns, self.namer.quantity(site)
            return columns.min_lower[quantity], columns.max_upper[quantity]
        if not isinstance(self.source, Network) or site.bound not in ("lower", "upper"):
            return None, None
        network = self.source
        table, row = (network.arcs, site.arc - 1) if site.arc else (network.nodes, self._rows[site.node])
        period = network.periods.index(site.period) if site.period else None
        return table.amount(row, "min_lower", period), table.amount(row, "max_upper", period)

    @cached_property
    def _rows(self) -> dict[Hashable, int]:
        return {name: row for row, name in enumerate(self.source.names if self.source else ())}


def _other_requirement(terms: list[Term], gap: Number) -> tuple[str, list[str]]:
    """The way that --require must go, and the nearest value that closes the gap."""
    effect = sum((term.weight or 1) * (1 if term.adds_to == "needs" else -1) for term in terms)
    if not effect:
        return "change --require", []
    step = Fraction(gap) / size_of(effect)
    step_shown = rounded_up(step) if "/" in format_number(step) else step
    value = size_of(terms[0].value) + (-step_shown if effect > 0 else step_shown)
    return f"{'lower' if effect > 0 else 'raise'} --require", [f"--require {format_number(value)}"] if value > 0 else []
