"""The verdict and other remarks, in words that the terminal report and the page share."""

import os
from collections.abc import Sequence
from fractions import Fraction

from netfix.base.exact import Number, size_of
from netfix.base.text import counted, joined, listed, quoted, visible
from netfix.model.results import Block, Change, Findings, Saving, Site, Term
from netfix.model.since import NOT_ENOUGH
from netfix.model.table import FIXED
from netfix.report.amounts import amount, figure, percent, stated, times
from netfix.report.causes import WHOLE
from netfix.report.names import bound_name, folded, name
from netfix.report.naming import Namer

SAVINGS = "Locks and limits that hold the penalty up"
_MOST_BLOCKS, _MOST_SEARCHED = 12, 25
_HOLDS = {
    FIXED: "fixed",
    "given": "never moves",
    "--objective fair": "0 stays under fair",
    "--require": "set by --require",
    "--since": "held by --since",
    WHOLE: "chosen whole",
}


def has_reasons(result: Findings) -> bool:
    """Whether the answer is told by reasons. A repair that costs nothing has none, but is told in the same way."""
    is_free = result.goal is not None and result.goal.objective == "total" and not result.penalty
    return result.status == "repaired" and (bool(result.reasons) or is_free)


def verdict(result: Findings, with_shortfall: bool = True) -> str:
    if result.status == "feasible":
        words = f"feasible to within {amount(result.tolerance)}" if result.shortfall else "feasible"
    else:
        words = "infeasible in whole numbers, by HiGHS" if result.shortfall_at_least == 0 else "infeasible"
        words += f", {amount(result.shortfall)} short" if with_shortfall else ""
    if result.left_out:
        words += f", leaving out {listed(list(map(quoted, result.left_out)), 4)}"
    if result.status == "feasible" and not result.forces_flow:
        words += ", but nothing forces any flow"
        if tables := result.demand_tables:
            words += f"; {listed(tables, 3)} beside it {'looks' if len(tables) == 1 else 'look'} like its demands"
    return words


def shortfall_doubt(result: Findings) -> str:
    """What is not proved about the verdict; empty if all of it is."""
    if result.shortfall_at_least is None or result.status == "feasible":
        return ""
    if not result.shortfall_at_least:
        return "NOT PROVED: HiGHS found no whole solution, but with fractions every bound can hold"
    return f"NOT PROVED least: the shortfall is at least {amount(result.shortfall_at_least)}"


def least_penalty(result: Findings) -> Number:
    """What the reasons add up to. Rounding the changes may add a little."""
    return (result.penalty if result.optimum is None else result.optimum) or 0


def total(result: Findings) -> tuple[str, str]:
    """What the repair costs, and how sure that is."""
    cost = amount(least_penalty(result))
    if result.penalty_at_least is not None:
        return f"the best repair found costs {cost}", _not_least(result.penalty_at_least)
    repair = "the best repair by priority" if result.goal and result.goal.by_priority else "the least-penalty repair"
    return f"{repair} costs {cost}", "proved"


def _not_least(bound: Number) -> str:
    return f"NOT PROVED least: any repair costs at least {amount(bound)}"


def all_holds(result: Findings) -> str:
    if result.near_miss:
        return (
            f"The shortfall of {amount(result.shortfall)} passes by the default tolerance, but a solver may refuse it."
        )
    if result.shortfall:
        return f"The shortfall of {amount(result.shortfall)} is within the tolerance, so nothing needs to change."
    return "Every bound can hold, so nothing needs to change."


def _stuck_terms(result: Findings) -> list[Term]:
    return [term for fault in result.bottlenecks[:_MOST_SEARCHED] for term in fault.bounds]


def dead_end(result: Findings) -> str:
    terms = _stuck_terms(result)
    # Where a lock or a limit holds an edit, taking it back might well be enough.
    is_edit_held = any(term.was is not None and term.held_by != "--since" for term in terms)
    if not is_edit_held and any(term.held_by == "--since" for term in terms):
        return "Taking the edits back is not enough."
    if result.certificate.whole:
        return "HiGHS found no permitted repair in whole numbers."
    return "No permitted repair exists."


def cost(result: Findings) -> tuple[str, str]:
    """The running cost or a model's objective, and how sure it is; the latter may be empty."""
    assert result.cost is not None
    sure = "" if result.not_proved else f"proved {'greatest' if result.maximise else 'least'}"
    return f"{'Objective' if result.is_model else 'Running cost'}: {amount(result.cost)}", sure


def what_was_read(result: Findings, namer: Namer, show_all: bool = False) -> str:
    """`Routes!A3:E9 as arcs; Sites!A1:D6 as nodes`, with the files' names if there are several."""
    blocks, has_files = result.read, len({block.file for block in result.read}) > 1

    def cells(block: Block) -> str:
        file = os.path.basename(block.file) if has_files or not block.sheet else ""
        return name(":".join(filter(None, (file, "!".join(filter(None, (block.sheet, block.range)))))))

    if result.is_model:
        # A Solver sheet has many small ranges in a few roles.
        roles: dict[str, list[str]] = {}
        for block in blocks:
            roles.setdefault(block.read_as, []).append(namer.short(cells(block)))
        told = [f"{joined(own) if show_all else folded(own, len(own))} as {role}" for role, own in roles.items()]
        return f"sheet {name(quoted(blocks[0].sheet))}: {'; '.join(told)}"
    told = [f"{cells(block)} as {block.read_as}" for block in blocks[: None if show_all else _MOST_BLOCKS]]
    if hidden := len(blocks) - len(told):
        told.append(the_rest(hidden, "range"))
    return "; ".join(told)


def was(site: Site) -> str:
    return "" if site.was is None else f" (was {stated(site.was)})"


def held(held_by: str) -> str:
    return _HOLDS.get(held_by, f"at {held_by}")


def bound_text(term: Term | Saving, sign: str = "x", weight: Number | None = None, gap: Number = 0) -> str:
    """`upper 50 (was 80) x 2 (fixed)`, with the parts that apply. An edited bound keeps all its digits."""
    weight = weight if term.value else None
    if term.held_by == "--since" and term.was == term.value:
        return f"{bound_name(term)} {times(stated(term.value), weight, sign)} (taken back)"
    value = times(f"{stated(term.value, gap if term.was is None else 0)}{was(term)}", weight, sign)
    return f"{bound_name(term)} {value}" + (f" ({held(term.held_by)})" if term.held_by else "")


def step(change: Change) -> Number:
    return size_of(change.new - change.old)


def share(change: Change) -> Number:
    return Fraction(step(change)) / (size_of(change.old) or 1)


def product(size: Number, price: Number, sign: str = "x") -> str:
    return f"{figure(size)} {sign} {figure(price)} = {figure(size * price)}"


def behind(result: Findings) -> str:
    """What the bottlenecks do not show; may be empty."""
    if result.near_miss:
        return "To count this as infeasible, and to repair it, use --tolerance 0."
    if result.status == "infeasible":
        if not result.bottlenecks:
            return "netfix solve finds a repair."
        return "Other faults may lie behind these; netfix solve finds them all."
    if result.status == "unrepairable" and any(term.held_by == "--since" for term in _stuck_terms(result)):
        return "Leave out --since to let other bounds move."
    if has_reasons(result) or not result.bottlenecks:
        return ""
    hidden = sum(change.relieves is None for change in result.changes)
    words = f"The need for {counted(hidden, 'change')} lies behind these bottlenecks, at places that they hide."
    return words if hidden else ""


def notes(result: Findings, namer: Namer) -> list[str]:
    """The result's notes, without the one that `dead_end` and `behind` have said."""
    return [namer.short(visible(note)) for note in result.notes if note != NOT_ENOUGH]


def edit(term: Term, namer: Namer) -> str:
    """`mine -> mill upper 5 (was 50)`."""
    return f"{namer.one(term)} {name(bound_text(term))}"


def cure(result: Findings) -> tuple[str, str]:
    """The heading of the repair, and how sure it is."""
    assert result.goal and result.penalty is not None
    penalty, objective = amount(result.penalty), result.goal.objective
    if result.penalty_at_least is not None and objective == "total":
        return f"Best repair found: {penalty}", _not_least(result.penalty_at_least)
    is_rounded = result.optimum is not None and result.optimum != result.penalty
    sure = "proved optimal, then rounded" if is_rounded else "proved optimal"
    if result.penalty_at_least is not None:
        sure = "NOT PROVED optimal"
    if objective == "minimax":
        largest = amount(max(change.penalty for change in result.changes))
        return f"Minimax repair: largest penalty {largest}, total {penalty}", sure
    if objective == "fair":
        most = percent(max(map(share, result.changes))).removeprefix("<")
        doubt = f"; {sure}" if result.penalty_at_least is not None else ""
        return f"Fair repair: no bound moves by more than {most}", f"penalty {penalty}{doubt}"
    if objective == "fewest":
        unfinished = f"NOT PROVED fewest: the search stopped early; at least {result.count_at_least} must change"
        return (
            f"Fewest changes: {len(result.changes)}, penalty {penalty}",
            "fewest by HiGHS" if result.search_finished else unfinished,
        )
    return f"{'Best repair by priority' if result.goal.by_priority else 'Least-penalty repair'}: {penalty}", sure


def savings_table(savings: Sequence[Saving], namer: Namer) -> tuple[list[str], list[list[str]]]:
    rows = [[namer.one(each), bound_text(each, gap=namer.gap(each.value)), figure(each.saves)] for each in savings]
    return ["Where", "Bound", "A unit saves at most"], rows


def the_rest(count: int, noun: str) -> str:
    return f"and {counted(count, f'more {noun}')}"
