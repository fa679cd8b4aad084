"""The sentences and tables that the terminal report and the page share."""

import heapq
import os
import shlex
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction

from netfix.base.errors import Place
from netfix.base.exact import Number, format_number, size_of
from netfix.base.text import counted, listed, quoted, visible
from netfix.model.results import Bottleneck, Change, CloseUps, Findings, Saving, Site, Term
from netfix.model.table import FIXED

_NUMBER_COLUMNS = ("Now", "New", "Change", "Share", "Per unit", "Penalty", "Relieves")
_MOST_NAMES, _LONGEST_NAMES, _LARGE_SET, _ALWAYS_SHOWN = 4, 48, 6, 4
_LOCKS = {FIXED: "fixed", "--objective fair": "0 stays under fair"}


def where(site: Site, arrow: str = "->") -> str:
    if site.edge is None:
        return visible(site.node)
    ends = f"{visible(site.edge[0])} {arrow} {visible(site.edge[1])}"
    return f"{ends} ({visible(site.id)})" if site.id else ends


def place(site: Site) -> str:
    """Without the folder, which would crowd out the names and means nothing to whoever is sent the report."""
    if not (site.file and site.line):
        return ""
    return str(Place(os.path.basename(site.file), site.line, site.sheet, site.cell))


def bound_name(site: Site) -> str:
    return f"derived {site.bound}" if site.derived else site.bound


def bound_text(term: Term | Saving) -> str:
    held = f" ({_LOCKS.get(term.held_by, f'at {term.held_by}')})" if term.held_by else ""
    return f"{bound_name(term)} {format_number(term.value)}{held}"


def verdict(result: Findings) -> str:
    words = f"infeasible, {format_number(result.shortfall)} short" if result.shortfall else "feasible"
    return words + left_out(result)


def left_out(result: Findings) -> str:
    return f", leaving out {listed(list(map(quoted, result.left_out)), 4)}" if result.left_out else ""


def has_reasons(result: Findings) -> bool:
    return result.certificate.nesting is not None


def total(result: Findings) -> str:
    repair = "the best repair by priority" if result.goal and result.goal.by_priority else "the least-penalty repair"
    return f"{repair} costs {format_number(result.penalty or 0)}"


def set_name(fault: Bottleneck, in_file_order: bool = False) -> str:
    """A large set goes by the nodes that carry its largest terms."""
    if len(fault.nodes) <= _MOST_NAMES:
        return listed(fault.nodes if in_file_order else sorted(map(str, fault.nodes)), _MOST_NAMES)
    weights: dict[Hashable, Number] = dict.fromkeys(fault.nodes, 0)
    for term in fault.bounds:
        for node in term.edge[:2] if term.edge else [term.node]:
            if node in weights:
                weights[node] = max(weights[node], size_of(term.value))
    first = [visible(node) for node in heapq.nlargest(_MOST_NAMES - 1, weights, key=weights.__getitem__)]
    while len(first) > 1 and sum(map(len, first)) > _LONGEST_NAMES:
        first.pop()
    return f"{', '.join(first)} and {len(fault.nodes) - len(first):,} more"


def pointer(fault: Bottleneck, close_ups: CloseUps | None) -> str:
    core = close_ups.core(fault) if close_ups and len(fault.nodes) >= _LARGE_SET else None
    return f"look first here: {cause(core)}" if core else ""


def brief_cause(fault: Bottleneck, has_inner: bool) -> str:
    """For a reason of which only its own nodes are at hand."""
    if fault.kind == "crossed":
        return f"the bounds cross at {listed(fault.nodes)}"
    if not has_inner:
        return cause(fault)
    return cause(replace(fault, nodes=[listed(fault.nodes, 3) or "a node", "the sets inside"]), in_file_order=True)


def cause(fault: Bottleneck, in_file_order: bool = False) -> str:
    needs, allows, one = format_number(fault.needs), format_number(fault.allows), len(fault.nodes) == 1
    if fault.kind == "crossed":
        low, high = fault.bounds[0], fault.bounds[-1]
        floor = f"{bound_name(low)} {format_number(low.value)}" if low is not high else "its lower bound of 0"
        return f"the bounds of {where(high)} cross: {floor} is above {bound_name(high)} {format_number(high.value)}"
    names = set_name(fault, in_file_order)
    them, amount = "it" if one else "them", f"at most {allows}" if fault.allows else "nothing"
    if fault.is_about_totals:
        relation = (
            "demands come to {}, but supplies to {}"
            if fault.kind == "shortage"
            else "supplies come to {}, but demands to {}"
        )
        return f"the totals of {names} do not balance: {relation.format(needs, amount)}"
    if fault.kind == "shortage":
        return f"{names} {'needs' if one else 'need'} {needs}, but {amount} can reach {them}"
    return f"{names} must pass on {needs}, but {amount} can leave {them}"


def changed_bounds(result: Findings) -> set[tuple[object, ...]]:
    return {(change.arc, change.node, change.bound) for change in result.changes}


def ranked_terms(fault: Bottleneck, side: str, changed: set[tuple[object, ...]]) -> list[Term]:
    """Changed bounds, then closed arcs, then the largest."""

    def rank(term: Term) -> tuple[bool, bool, Number]:
        return (
            (term.arc, term.node, term.bound) in changed,
            term.bound == "upper" and not term.value,
            size_of(term.value),
        )

    terms = sorted((term for term in fault.bounds if term.adds_to == side), key=rank, reverse=True)
    # The largest term makes the sum what it is, so it stays in view.
    largest = max(range(len(terms)), key=lambda at: size_of(terms[at].value), default=0)
    if largest > _ALWAYS_SHOWN - 1:
        terms.insert(_ALWAYS_SHOWN - 1, terms.pop(largest))
    return terms


def price_option(site: Site) -> str:
    """Ready to paste into a shell. A character that could steer a terminal becomes a wildcard."""
    target = site.id or ("->".join(map(str, site.edge[:2])) if site.edge else str(site.node))
    side = "" if site.is_balance else f":{site.bound}"
    pattern = "".join(character if visible(character) == character else "?" for character in target)
    return f"--price {shlex.quote(f'{pattern}{side}=1')}"


def what_to_unlock(fault: Bottleneck) -> tuple[str, list[str]]:
    """The ways in words, and the options that would do it."""
    holds, ways, options = {term.held_by for term in fault.bounds}, [], []
    for is_balance, way in ((False, "give one of these fixed bounds a price"), (True, "let a supply or demand move")):
        terms = [term for term in fault.bounds if term.held_by == FIXED and term.is_balance == is_balance]
        if terms:
            ways.append(way)
            options.append(price_option(max(terms, key=lambda term: size_of(term.value))))
    ways += [f"widen {limit}" for limit in ("min_lower", "max_upper", "--max-change") if limit in holds]
    if "--objective fair" in holds:
        ways.append("choose another objective")
    return f"To unlock {format_number(fault.gap)} more, {', or '.join(ways)}.", options


def instruction(change: Change, arrow: str = "->") -> str:
    if change.edge:
        subject = where(change, arrow) if change.bound == "upper" else f"the minimum on {where(change, arrow)}"
    else:
        subject = f"the {bound_name(change)}{'' if change.is_balance else ' bound'} of {where(change)}"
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


def largest_first(changes: list[Change]) -> list[Change]:
    return sorted(changes, key=lambda change: (change.penalty, size_of(change.new - change.old)), reverse=True)


def cure(result: Findings) -> tuple[str, str]:
    """The heading of the repair, and how sure it is."""
    assert result.goal and result.penalty is not None
    penalty, objective = format_number(result.penalty), result.goal.objective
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
