"""Why a penalty is less than its reasons' sum: a cheap bound gave all it could, below their price."""

from collections.abc import Iterable

from netfix.base.exact import Number
from netfix.model.results import Bottleneck, Change, Findings
from netfix.report import wording
from netfix.report.amounts import amount, figure, stated
from netfix.report.names import bound_phrase
from netfix.report.naming import Namer
from netfix.report.wording import step

# With more reasons than this, the bounds that stop are not told one by one.
MOST_REASONS = 25
_MOST_STOPPED, _MOST_ADDED, _MOST_SAVINGS_SEARCHED = 3, 6, 200


def stopped_changes(result: Findings, reasons: Iterable[tuple[Bottleneck, Number]]) -> list[tuple[Change, Number]]:
    """The changes that cost less a unit than the reasons count, each with that higher price. A reason has its price."""
    if len(result.reasons) > _MOST_ADDED and 100 * result.at_limits < wording.least_penalty(result):
        return []
    prices: dict[tuple[object, ...], Number] = {change.address: 0 for change in result.changes}
    for reason, price in reasons:
        for term in reason.bounds:
            if term.address in prices:
                prices[term.address] += price * (term.weight or 1)
    priced = ((change, prices[change.address]) for change in result.changes)
    saved = [(step(each) * (price - each.unit_penalty), each, price) for each, price in priced]
    saved = sorted((row for row in saved if row[0] > 0), key=lambda row: -row[0])
    # The two ways of a pipe share an address, so the account is given only if it adds up.
    return [row[1:] for row in saved] if sum(row[0] for row in saved) == result.at_limits else []


def account_of_stops(
    result: Findings, stopped: list[tuple[Change, Number]], namer: Namer, sign: str
) -> list[tuple[str, str]]:
    """What comes off the sum, in rows with their figures."""
    rows, left = list[tuple[str, str]](), result.at_limits
    if not left:
        return rows
    holds = {saving.address: saving.held_by for saving in result.savings[:_MOST_SAVINGS_SEARCHED]}
    shown = stopped if len(stopped) == _MOST_STOPPED + 1 else stopped[:_MOST_STOPPED]
    for change, price in shown:
        hold = f" ({wording.held(holds[change.address]).removeprefix('at ')})" if change.address in holds else ""
        words = (
            f"{bound_phrase(change, namer.one(change))} stops at {stated(change.new)}{hold}; up to there a unit costs "
            f"{amount(change.unit_penalty)}, not {amount(price)} as the reasons count"
        )
        rows.append((words, wording.product(step(change), change.unit_penalty - price, sign)))
        left -= step(change) * (price - change.unit_penalty)
    if left:
        stop = "a limit, 0 or their priority" if result.goal and result.goal.by_priority else "a limit or 0"
        words = f"{'other' if rows else 'some'} bounds cost less than the reasons count, until {stop} stops them"
        rows.append((words, figure(-left)))
    if 1 < len(result.changes) <= _MOST_ADDED and wording.least_penalty(result) == result.penalty:
        paid = sorted(filter(lambda each: each.penalty, result.changes), key=lambda each: (each.reason, -each.penalty))
        penalties = " + ".join(figure(change.penalty) for change in paid) or "nothing"
        rows.append((f"in all, the changes cost {penalties}", figure(result.penalty or 0)))
    return rows
