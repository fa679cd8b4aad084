"""The goal of a repair, from and to the words that the user types."""

import shlex
from collections.abc import Iterable, Sequence
from contextlib import suppress

from netfix.base.errors import refusal
from netfix.base.exact import Number, format_number, parse_number
from netfix.base.text import quoted, visible
from netfix.model.results import OBJECTIVES, Goal, MaxChange, Reading
from netfix.model.table import FIXED, Price


def make_goal(
    objective: str,
    min_cost: bool,
    max_change: str | None,
    lock: Iterable[str] = (),
    price: Iterable[str] = (),
    by_priority: bool = False,
) -> Goal:
    known = next((name for name in OBJECTIVES if name == objective), None)
    if known is None:
        raise refusal(f"there is no objective {quoted(objective)}", f"choose one of {', '.join(OBJECTIVES)}")
    if by_priority and known not in ("total", "fair"):
        raise refusal(f"--by-priority does not work with --objective {known}", "choose total or fair")
    most = None if max_change is None else _max_change(max_change)
    return Goal(known, min_cost, most, tuple(lock), tuple(map(_priced_pattern, price)), by_priority)


def _size(text: str) -> Number | None:
    """A number of 0 or more, if the text is one."""
    with suppress(ValueError):
        if (number := parse_number(text.strip())) >= 0:
            return number
    return None


def _max_change(text: str) -> MaxChange:
    amount = _size(text.strip().removesuffix("%"))
    if amount is None:
        raise refusal(f"--max-change is {quoted(text)}", "give an amount such as 20, or a share such as 10%")
    return MaxChange(amount, text.strip().endswith("%"))


def _priced_pattern(text: str) -> tuple[str, Price]:
    pattern, joint, typed = text.rpartition("=")
    price = FIXED if typed.strip().lower() in (FIXED, "inf") else _size(typed)
    if not joint or price is None:
        raise refusal(f"--price is {quoted(text)}", "write PATTERN=P with a price of 0 or more, such as 'mine->*=5'")
    return pattern, price


def what_if_of(goal: Goal | None) -> Reading:
    """The what-if options that were given, as typed."""
    if goal is None:
        return {}
    prices = [
        f"{pattern}={price if isinstance(price, str) else format_number(price)}" for pattern, price in goal.prices
    ]
    options: Reading = {"lock": list(goal.locks), "price": prices, "by_priority": goal.by_priority}
    return {name: value for name, value in options.items() if value}


def as_typed(options: Reading) -> str:
    words = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if isinstance(value, dict):
            value = [f"{key}={one}" for key, own in value.items() for one in ([own] if isinstance(own, str) else own)]
        items = value if isinstance(value, list) else [value]
        for item in items:
            words += [flag] if item is True else [flag, str(item)]
    return shlex.join(words)


def max_change_text(goal: Goal) -> str | None:
    if goal.max_change is None:
        return None
    return format_number(goal.max_change.amount) + ("%" if goal.max_change.is_percent else "")


def parse_tolerance(typed: object) -> Number | None:
    """The tolerance as it was given, in any numeric type or as text. None stands for the default."""
    if typed is None:
        return None
    if (tolerance := _size(str(typed))) is None:
        raise refusal(f"--tolerance is {quoted(typed)}", "give an amount of 0 or more, such as 0.001 or 1e-6")
    return tolerance


def to_paste(in_python: bool, locks: Sequence[str] = (), priced: Sequence[str] = (), price: Number = 1) -> str:
    """Locks and prices as options for a shell, or as arguments of `repair`."""
    locks, priced, typed = list(map(_harmless, locks)), list(map(_harmless, priced)), format_number(price)
    if not in_python:
        options = [f"--lock {_for_shell(pattern)}" for pattern in locks]
        return " ".join(options + [f"--price {_for_shell(f'{pattern}={typed}')}" for pattern in priced])
    arguments = [f"lock={locks[0] if len(locks) == 1 else locks!r}"] if locks else []
    prices = ", ".join(f"{pattern!r}: {typed}" for pattern in priced)
    return ", ".join([*arguments, f"price={{{prices}}}"] if priced else arguments)


def _harmless(pattern: str) -> str:
    """A character that could steer a terminal becomes a wildcard."""
    return "".join(character if visible(character) == character else "?" for character in pattern)


def _for_shell(word: str) -> str:
    """An apostrophe goes in double quotes where that is safe, since those work on Windows too."""
    return f'"{word}"' if "'" in word and set(word).isdisjoint('$`\\"!%') else shlex.quote(word)
