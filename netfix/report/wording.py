"""The sentences and tables that the terminal report and the page share."""

import os
from fractions import Fraction

from netfix.base.exact import Number, format_number, size_of
from netfix.base.text import counted, listed, quoted, visible
from netfix.model.results import Bottleneck, Change, Findings, Saving, Site, Term
from netfix.model.table import FIXED

_NUMBER_COLUMNS = ("Now", "New", "Change", "Share", "Per unit", "Penalty", "Relieves")
_LOCKS = {FIXED: "fixed", "--objective fair": "0 stays under fair"}


def where(site: Site, arrow: str = "->") -> str:
    if site.edge is None:
        return visible(site.node)
    ends = f"{visible(site.edge[0])} {arrow} {visible(site.edge[1])}"
    return f"{ends} ({visible(site.id)})" if site.id else ends


def place(site: Site) -> str:
    """Without the folder, which would crowd out the names and means nothing to whoever is sent the report."""
    return f"{visible(os.path.basename(site.file))}:{site.line}" if site.file and site.line else ""


def bound_name(site: Site) -> str:
    return f"derived {site.bound}" if site.derived else site.bound


def bound_text(term: Term | Saving) -> str:
    held = f" ({_LOCKS.get(term.held_by, f'at {term.held_by}')})" if term.held_by else ""
    return f"{bound_name(term)} {format_number(term.value)}{held}"


def verdict(result: Findings) -> str:
    words = f"infeasible, {format_number(result.shortfall)} short" if result.shortfall else "feasible"
    return f"{words}, leaving out {listed(list(map(quoted, result.left_out)), 4)}" if result.left_out else words


def cause(fault: Bottleneck) -> str:
    needs, allows, one = format_number(fault.needs), format_number(fault.allows), len(fault.nodes) == 1
    if fault.kind == "crossed":
        low, high = fault.bounds[0], fault.bounds[-1]
        floor = f"{bound_name(low)} {format_number(low.value)}" if low is not high else "its lower bound of 0"
        return f"the bounds of {where(high)} cross: {floor} is above {bound_name(high)} {format_number(high.value)}"
    names = listed(sorted(map(str, fault.nodes)) if len(fault.nodes) <= 4 else fault.nodes, 4)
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


def ranked_terms(fault: Bottleneck, side: str) -> list[Term]:
    return sorted(
        (term for term in fault.bounds if term.adds_to == side), key=lambda term: size_of(term.value), reverse=True
    )


def what_to_unlock(fault: Bottleneck) -> str:
    holds = {term.held_by for term in fault.bounds}
    ways = []
    if any(term.held_by == FIXED and not term.is_balance for term in fault.bounds):
        ways.append("give one of these fixed bounds a penalty")
    ways += [f"widen {limit}" for limit in ("min_lower", "max_upper", "--max-change") if limit in holds]
    if "--objective fair" in holds:
        ways.append("choose another objective")
    if any(term.held_by == FIXED and term.is_balance for term in fault.bounds):
        ways.append("let a supply or demand move, by a penalty on its node or by --balance-penalty N")
    return f"To unlock {format_number(fault.gap)} more, {', or '.join(ways)}."


def share(change: Change) -> Number:
    return Fraction(size_of(change.new - change.old), size_of(change.old) or 1)


def percent(value: Number) -> str:
    return f"{format_number(round(Fraction(value) * 100, 1))}%"


def ranked_changes(result: Findings) -> list[Change]:
    if result.goal and result.goal.objective == "fair":
        return sorted(result.changes, key=share, reverse=True)
    return sorted(result.changes, key=lambda change: (change.penalty, size_of(change.new - change.old)), reverse=True)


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
    return f"Least-penalty repair: {penalty}", "proved optimal"


def change_table(result: Findings, changes: list[Change], arrow: str = "->") -> tuple[list[str], list[list[str]]]:
    is_fair = result.goal is not None and result.goal.objective == "fair"
    headers = ["Where", "Bound", *(name for name in _NUMBER_COLUMNS if name != ("Per unit" if is_fair else "Share"))]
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
                f"#{change.relieves}" if change.relieves else "",
            ]
        )
    return headers, rows


def the_rest(count: int, noun: str) -> str:
    return f"and {counted(count, f'more {noun}')}"
