"""Options that would lift a lock or a limit, ready to paste into a shell."""

import shlex
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from netfix.base.exact import Number, format_number, rounded_up, size_of
from netfix.base.text import visible
from netfix.model.results import Bottleneck, Findings, Saving, Site, Term
from netfix.model.table import FIXED
from netfix.report.amounts import amount
from netfix.report.names import counts_for, model_name

Held = TypeVar("Held", Term, Saving)

_WAYS = {
    "min_lower": "widen min_lower",
    "max_upper": "widen max_upper",
    "--max-change": "widen --max-change",
    "--objective fair": "choose another objective",
}


def price_option(site: Site, price: Number = 1) -> str:
    """Puts a price on one bound. A character that could steer a terminal becomes a wildcard."""
    if not (target := model_name(site)):
        target = site.id or ("->".join(map(str, site.edge[:2])) if site.edge else str(site.node))
        target += f":{site.bound}" if site.bound in ("lower", "upper") else ""
    pattern = "".join(character if visible(character) == character else "?" for character in target)
    return f"--price {_quoted(f'{pattern}={format_number(price)}')}"


def _quoted(word: str) -> str:
    """An apostrophe goes in double quotes where that is safe, since those work on Windows too."""
    return f'"{word}"' if "'" in word and set(word).isdisjoint('$`\\"!%') else shlex.quote(word)


def with_holders(bounds: Sequence[Held], result: Findings) -> list[Held]:
    """The bounds, with --require as the holder of the amounts that it sets. No price moves those."""
    return [
        replace(bound, held_by="--require") if bound.is_balance and bound.node in result.terminals else bound
        for bound in bounds
    ]


def _can_be_priced(bound: Term | Saving) -> bool:
    return bound.held_by == FIXED and bound.bound != "stock_start"


def saving_options(savings: Iterable[Saving]) -> Iterator[str]:
    """For each locked bound a price below what it saves, since at any other it would stay where it is."""
    for saving in savings:
        if _can_be_priced(saving):
            yield price_option(saving, 1 if saving.saves > 1 else rounded_up(Fraction(saving.saves) / 2, 1))


def what_to_unlock(fault: Bottleneck) -> tuple[str, list[str]] | None:
    """The ways to close the gap of a set that no permitted repair mends, and the options that would do it.

    None if the only way is to leave out --since, which the report says once for all sets.
    """
    holds, ways, options = {term.held_by for term in fault.bounds}, [], []
    for is_balance, way in ((False, "give one of these fixed bounds a price"), (True, "let a supply or demand move")):
        if terms := [term for term in fault.bounds if _can_be_priced(term) and term.is_balance == is_balance]:
            ways.append(way)
            options.append(price_option(max(terms, key=lambda term: (_can_close(term, fault), counts_for(term)))))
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


def _can_close(term: Term, fault: Bottleneck) -> bool:
    """Whether this bound alone has room for the whole gap. One that needs may have to stop at 0."""
    return term.adds_to == "allows" or counts_for(term) >= fault.gap


def _other_requirement(terms: list[Term], gap: Number) -> tuple[str, list[str]]:
    """The way that --require must go, and the nearest value that closes the gap."""
    effect = sum((term.weight or 1) * (1 if term.adds_to == "needs" else -1) for term in terms)
    if not effect:
        return "change --require", []
    step = Fraction(gap) / size_of(effect)
    step_shown = rounded_up(step) if "/" in format_number(step) else step
    value = size_of(terms[0].value) + (-step_shown if effect > 0 else step_shown)
    return f"{'lower' if effect > 0 else 'raise'} --require", [f"--require {format_number(value)}"] * (value > 0)
