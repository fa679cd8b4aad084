"""The sentences and tables that the terminal report and the page share."""

import heapq
import os
import shlex
from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from netfix.base.errors import Place
from netfix.base.exact import Number, format_number, format_roughly, size_of
from netfix.base.text import counted, listed, quoted, visible
from netfix.model.results import Bottleneck, Change, CloseUps, Findings, Saving, Site, Term
from netfix.model.table import FIXED

_NUMBER_COLUMNS = ("Now", "New", "Change", "Share", "Per unit", "Penalty", "Relieves")
_MOST_NAMES, _LONGEST_NAMES, _LARGE_SET, _ALWAYS_SHOWN = 4, 48, 6, 4
_LOCKS = {FIXED: "fixed", "--objective fair": "0 stays under fair"}


def where(site: Site, arrow: str = "->") -> str:
    words = visible(site.node) if site.edge is None else f"{visible(site.edge[0])} {arrow} {visible(site.edge[1])}"
    return (
        words + (f" ({visible(site.id)})" if site.id else "") + (f" in {visible(site.period)}" if site.period else "")
    )


def amount(value: Number, of: Bottleneck | Findings) -> str:
    """With gains a sum can have hundreds of digits."""
    has_gains = of.has_gains if isinstance(of, Findings) else of.weights is not None
    return format_roughly(value) if has_gains else format_number(value)


def counts_for(term: Term) -> Number:
    return size_of(term.value) * (term.weight or 1)


def place(site: Site) -> str:
    """Without the folder, which would crowd out the names and means nothing to whoever is sent the report."""
    if not (site.file and site.line):
        return ""
    return str(Place(os.path.basename(site.file), site.line, site.sheet, site.cell))


def bound_name(site: Site) -> str:
    return f"derived {site.bound}" if site.derived else site.bound


def bound_text(term: Term | Saving) -> str:
    held = f" ({_LOCKS.get(term.held_by, f'at {term.held_by}')})" if term.held_by else ""
    weight = (
        f" x {format_roughly(term.weight, 4).replace('about ', '~')}"
        if isinstance(term, Term) and term.weight and term.weight != 1
        else ""
    )
    return f"{bound_name(term)} {format_number(term.value)}{weight}{held}"


def verdict(result: Findings) -> str:
    words = f"infeasible, {amount(result.shortfall, result)} short" if result.shortfall else "feasible"
    return words + left_out(result)


def left_out(result: Findings) -> str:
    return f", leaving out {listed(list(map(quoted, result.left_out)), 4)}" if result.left_out else ""


def has_reasons(result: Findings) -> bool:
    return result.certificate.nesting is not None


def total(result: Findings) -> str:
    repair = "the best repair by priority" if result.goal and result.goal.by_priority else "the least-penalty repair"
    return f"{repair} costs {format_number(result.penalty or 0)}"


def set_name(fault: Bottleneck, periods: Sequence[str], in_file_order: bool) -> tuple[str, bool]:
    """A large set goes by the nodes that carry its largest terms. Also whether it is one node."""
    names = {node: visible(node) for node in fault.nodes} if not fault.periods else _with_periods(fault, periods)
    if len(names) <= _MOST_NAMES:
        return listed(list(names.values()) if in_file_order else sorted(names.values()), _MOST_NAMES), len(names) == 1
    weights: dict[Hashable, Number] = dict.fromkeys(names, 0)
    for term in fault.bounds:
        for node in term.edge[:2] if term.edge else [term.node]:
            if node in weights:
                weights[node] = max(weights[node], counts_for(term))
    first = [names[node] for node in heapq.nlargest(_MOST_NAMES - 1, weights, key=weights.__getitem__)]
    while len(first) > 1 and sum(map(len, first)) > _LONGEST_NAMES:
        first.pop()
    return f"{', '.join(first)} and {len(names) - len(first):,} more", False


def _with_periods(fault: Bottleneck, periods: Sequence[str]) -> dict[Hashable, str]:
    """Each node once, as `store in Feb to May`."""
    position, by_node = {label: at for at, label in enumerate(periods)}, dict[Hashable, list[int]]()
    for node, label in zip(fault.nodes, fault.periods or (), strict=True):
        by_node.setdefault(node, []).append(position[label])
    names = {}
    for node, own in by_node.items():
        runs = [[at for _, at in run] for _, run in groupby(enumerate(sorted(own)), lambda pair: pair[1] - pair[0])]
        spans = [periods[run[0]] if len(run) == 1 else f"{periods[run[0]]} to {periods[run[-1]]}" for run in runs]
        names[node] = f"{visible(node)} in {listed(spans, 3)}"
    return names


def pointer(fault: Bottleneck, periods: Sequence[str], close_ups: CloseUps | None) -> str:
    core = close_ups.core(fault) if close_ups and len(fault.nodes) >= _LARGE_SET else None
    return f"look first here: {cause(core, periods)}" if core else ""


def brief_cause(fault: Bottleneck, periods: Sequence[str], has_inner: bool) -> str:
    """For a reason of which only its own nodes are at hand."""
    if fault.kind == "crossed":
        return f"the bounds cross at {set_name(fault, periods, True)[0]}"
    if not has_inner:
        return cause(fault, periods)
    nodes = [set_name(fault, periods, True)[0] or "a node", "the sets inside"]
    return cause(replace(fault, nodes=list(nodes), periods=None), (), in_file_order=True)


def cause(fault: Bottleneck, periods: Sequence[str], in_file_order: bool = False) -> str:
    needs, allows = amount(fault.needs, fault), amount(fault.allows, fault)
    if fault.kind == "crossed":
        low, high = fault.bounds[0], fault.bounds[-1]
        floor = f"{bound_name(low)} {format_number(low.value)}" if low is not high else "its lower bound of 0"
        return f"the bounds of {where(high)} cross: {floor} is above {bound_name(high)} {format_number(high.value)}"
    names, one = set_name(fault, periods, in_file_order)
    if fault.weights and any(term.weight != 1 for term in fault.bounds):
        # Enough digits to show the gap.
        digits = min(max(6, len(format_number(fault.needs // fault.gap)) + 2), 24)
        part, whole = format_roughly(fault.allows, digits), format_roughly(fault.needs, digits)
        share = f"{f'at most {part}' if fault.allows else 'none'} of {whole if ' ' in whole else f'the {whole}'}"
        if fault.kind == "shortage":
            return f"at {names}, after losses, {share} can arrive"
        return f"at {names}, after gains and losses, {share} that must be passed on can leave"
    them, most = "it" if one else "them", f"at most {allows}" if fault.allows else "nothing"
    if fault.is_about_totals:
        relation = (
            "demands come to {}, but supplies to {}"
            if fault.kind == "shortage"
            else "supplies come to {}, but demands to {}"
        )
        return f"the totals of {names} do not balance: {relation.format(needs, most)}"
    if fault.kind == "shortage":
        return f"{names} {'needs' if one else 'need'} {needs}, but {most} can reach {them}"
    return f"{names} must pass on {needs}, but {most} can leave {them}"


def changed_bounds(result: Findings) -> set[tuple[object, ...]]:
    return {(change.arc, change.node, change.bound, change.period) for change in result.changes}


def ranked_terms(fault: Bottleneck, side: str, changed: set[tuple[object, ...]]) -> list[Term]:
    """Changed bounds, then closed arcs, then the largest."""

    def rank(term: Term) -> tuple[bool, bool, Number]:
        return (
            (term.arc, term.node, term.bound, term.period) in changed,
            term.bound == "upper" and not term.value,
            counts_for(term),
        )

    terms = sorted((term for term in fault.bounds if term.adds_to == side), key=rank, reverse=True)
    # The largest term makes the sum what it is, so it stays in view.
    largest = max(range(len(terms)), key=lambda at: counts_for(terms[at]), default=0)
    if largest > _ALWAYS_SHOWN - 1:
        terms.insert(_ALWAYS_SHOWN - 1, terms.pop(largest))
    return terms


def price_option(site: Site) -> str:
    """Ready to paste into a shell. A character that could steer a terminal becomes a wildcard."""
    target = site.id or ("->".join(map(str, site.edge[:2])) if site.edge else str(site.node))
    side = f":{site.bound}" if site.bound in ("lower", "upper") else ""
    pattern = "".join(character if visible(character) == character else "?" for character in target)
    return f"--price {shlex.quote(f'{pattern}{side}=1')}"


def what_to_unlock(fault: Bottleneck) -> tuple[str, list[str]]:
    """The ways in words, and the options that would do it."""
    holds, ways, options = {term.held_by for term in fault.bounds}, [], []
    for is_balance, way in ((False, "give one of these fixed bounds a price"), (True, "let a supply or demand move")):
        terms = [
            term
            for term in fault.bounds
            if term.held_by == FIXED and term.is_balance == is_balance and term.bound != "stock_start"
        ]
        if terms:
            ways.append(way)
            options.append(price_option(max(terms, key=lambda term: size_of(term.value))))
    ways += [f"widen {limit}" for limit in ("min_lower", "max_upper", "--max-change") if limit in holds]
    if "--objective fair" in holds:
        ways.append("choose another objective")
    return f"To unlock {amount(fault.gap, fault)} more, {', or '.join(ways)}.", options


def instruction(change: Change, arrow: str = "->") -> str:
    if change.edge:
        subject = where(change, arrow) if change.bound == "upper" else f"the minimum on {where(change, arrow)}"
    else:
        subject = f"the {bound_name(change)}{' bound' if change.bound in ('lower', 'upper') else ''} of {where(change)}"
    verb = "raise" if change.new > change.old else "cut"
    return f"{verb} {subject} from {format_number(change.old)} to {format_number(change.new)}"


def behind(result: Findings) -> str:
    """What the bottlenecks do not show; may be empty."""
    if result.status == "infeasible":
        return "Other faults may lie behind these; netfix solve finds them all."
    hidden = sum(change.relieves is None for change in result.changes)
    if not hidden or has_reasons(result):
        return ""
    return f"The need for {counted(hidden, 'change')} lies behind these bottlenecks, at places that they hide."


def share(change: Change) -> Number:
    return Fraction(size_of(change.new - change.old), size_of(change.old) or 1)


def percent(value: Number) -> str:
    return f"{format_number(round(Fraction(value) * 100, 1))}%"


def ranked_changes(result: Findings) -> list[Change]:
    if result.goal and result.goal.objective == "fair":
        return sorted(result.changes, key=share, reverse=True)
    return largest_first(result.changes)


def largest_first(changes: Sequence[Change]) -> list[Change]:
    return sorted(changes, key=lambda change: (change.penalty, size_of(change.new - change.old)), reverse=True)


def cure(result: Findings) -> tuple[str, str]:
    """The heading of the repair, and how sure it is."""
    assert result.goal and result.penalty is not None
    penalty, objective = format_number(result.penalty), result.goal.objective
    if result.optimum is not None and result.optimum != result.penalty:
        return f"Least-penalty repair: {penalty}", f"rounded up; the proved optimum is {format_roughly(result.optimum)}"
    if objective == "minimax":
        largest = format_number(max(change.penalty for change in result.changes))
        return f"Minimax repair: largest penalty {largest}, total {penalty}", "proved optimal"
    if objective == "fair":
        return (
            f"Fair repair: no bound moves by more than {percent(max(map(share, result.changes)))}",
            f"penalty {penalty}",
        )
    if objective == "fewest":
        unfinished = f"NOT PROVED fewest: the search stopped early; at least {result.count_at_least} must change"
        return (
            f"Fewest changes: {len(result.changes)}, penalty {penalty}",
            "fewest by HiGHS" if result.search_finished else unfinished,
        )
    return (
        f"{'Best repair by priority' if result.goal.by_priority else 'Least-penalty repair'}: {penalty}",
        "proved optimal",
    )


def change_table(result: Findings, changes: list[Change], arrow: str = "->") -> tuple[list[str], list[list[str]]]:
    is_fair = result.goal is not None and result.goal.objective == "fair"
    headers = ["Where", "Bound", *(name for name in _NUMBER_COLUMNS if name != ("Per unit" if is_fair else "Share"))]
    if has_reasons(result):
        headers[-1] = "Reason"
    rows = []
    for change in changes:
        step = change.new - change.old
        rows.append(
            [
                where(change, arrow),
                bound_name(change),
                format_number(change.old),
                format_number(change.new),
                ("+" if step > 0 else "") + format_number(step),
                percent(share(change)) if is_fair else format_number(change.unit_penalty),
                format_number(change.penalty),
                str(change.reason or "")
                if has_reasons(result)
                else f"#{change.relieves}"
                if change.relieves
                else "behind",
            ]
        )
    return headers, rows


def the_rest(count: int, noun: str) -> str:
    return f"and {counted(count, f'more {noun}')}"
