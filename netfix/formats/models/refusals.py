"""The faults that LP and MPS files have in common."""

from collections.abc import Callable

from netfix.base.bounds import LOWER, UPPER
from netfix.base.errors import InputError, Place
from netfix.base.exact import Amount
from netfix.base.text import quoted


def cut_off(place: Place, last_word: str) -> InputError:
    hint = f"export or copy it again; if it is complete, add the line {last_word}"
    return place.refusal(f"the file stops here without {last_word}, so it seems to be cut off", hint)


def repeated_name(place: Place, kind: str, name: str, first: Place) -> InputError:
    message = f"there is already a {kind} named {quoted(name)}, on line {first.line}"
    return place.refusal(message, f"give each {kind} its own name")


def not_linear(place: Place, feature: str, where: str) -> InputError:
    hint = "netfix takes linear constraints, with whole or continuous variables; export the model without these"
    return place.refusal(f"{feature} are not supported: {where}", hint)


def several_objectives(place: Place) -> InputError:
    return place.refusal("the model has several objectives", "export it with one, or with none")


def impossible_bound(place: Place, side: int, text: str) -> InputError:
    message = f"no value can meet {'an upper' if side == UPPER else 'a lower'} bound of {quoted(text)}"
    return place.refusal(message, "write a number below 1e20 in size; solvers take any other as infinite")


def require_possible(value: Amount, side: int, text: str, place: Callable[[], Place]) -> None:
    if isinstance(value, float) and side == (LOWER if value > 0 else UPPER):
        raise impossible_bound(place(), side, text)


def note_on_rest(place: Place, last_word: str) -> str:
    return f"The text after {last_word}, from line {place.line}, is not part of the model and was left out."


def later(first: InputError, second: InputError) -> InputError:
    """Of two ways to read a file, the one that got further is more likely the right one."""
    return max(first, second, key=lambda error: error.faults[0].line or 0)
