"""The goal of a repair, from and to the words that the user types."""

from netfix.base.errors import refusal
from netfix.base.exact import format_number, parse_number
from netfix.base.text import quoted
from netfix.model.results import OBJECTIVES, Goal, MaxChange


def make_goal(objective: str, min_cost: bool, max_change: str | None) -> Goal:
    known = next((name for name in OBJECTIVES if name == objective), None)
    if known is None:
        raise refusal(f"there is no objective {quoted(objective)}", f"choose one of {', '.join(OBJECTIVES)}")
    if max_change is None:
        return Goal(known, min_cost)
    try:
        amount = parse_number(max_change.strip().removesuffix("%").strip())
        if amount < 0:
            raise ValueError(max_change)
    except ValueError as error:
        raise refusal(
            f"--max-change is {quoted(max_change)}", "give an amount such as 20, or a share such as 10%"
        ) from error
    return Goal(known, min_cost, MaxChange(amount, max_change.strip().endswith("%")))


def max_change_text(goal: Goal) -> str | None:
    if goal.max_change is None:
        return None
    return format_number(goal.max_change.amount) + ("%" if goal.max_change.is_percent else "")
