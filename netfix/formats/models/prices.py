"""Prices and stops that differ from the defaults. LP and MPS have no place for them, so they stand in comments."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, cast

from netfix.base.bounds import LOWER, UPPER
from netfix.base.errors import Place
from netfix.base.exact import UNLIMITED
from netfix.base.text import counted, quoted
from netfix.formats.source import Source
from netfix.formats.tables.values import BadValueError, Dialect, read_value, spelled
from netfix.model.model import Model
from netfix.model.table import Column, Value

# Each with the side that it concerns.
PRICE_KEYS = {"lower_penalty": LOWER, "upper_penalty": UPPER, "min_lower": LOWER, "max_upper": UPPER}
_NO_STOP: dict[str, Value] = {"min_lower": -UNLIMITED, "max_upper": UNLIMITED}
_COMMENT = re.compile(r"^[\\*] netfix: (variable|constraint) (\S+)([^\r\n]*)", re.MULTILINE)


def prices_of(model: Model) -> list[list[Value]]:
    """For each of the keys, every quantity's value. What concerns a missing bound is None."""
    found = []
    for key, side in PRICE_KEYS.items():
        bounds = model.columns.upper if side == UPPER else model.columns.lower
        values = getattr(model.columns, key).map(lambda value, key=key: _NO_STOP[key] if value is None else value)
        is_missing = bounds.map(lambda bound: isinstance(bound, float)).tolist()
        found.append([None if missing else value for value, missing in zip(values.tolist(), is_missing, strict=True)])
    return found


def price_comments(wanted: list[list[Value]], default: Model) -> Iterator[str]:
    """What turns the default prices of a model into the wanted ones, without the sign that starts a comment."""
    rows = zip(zip(*wanted, strict=True), zip(*prices_of(default), strict=True), strict=True)
    for quantity, (own, usual) in enumerate(rows):
        if own != usual:
            pairs = zip(PRICE_KEYS, own, usual, strict=True)
            stated = [f"{key}={spelled(key, value)}" for key, value, other in pairs if None is not value != other]
            kind = "variable" if quantity < default.variables else "constraint"
            if stated:
                yield f"netfix: {kind} {default.names[quantity]} {' '.join(stated)}"


def with_commented_prices(model: Model, source: Source, written: Sequence[str]) -> Model:
    """The model with the prices and stops that the file's comments state. `written` has its constraints' names."""
    if " netfix: " not in source.text:
        return model
    numbers = {
        "variable": {name: [at] for at, name in enumerate(model.names[: model.variables])},
        "constraint": {name: [at] for at, name in enumerate(model.names[model.variables :], model.variables)},
    }
    for at, name in enumerate(written, model.variables):
        if name != model.names[at]:
            numbers["constraint"][name].append(at)
    columns: dict[str, list[Value]] = {key: getattr(model.columns, key).tolist() for key in PRICE_KEYS}
    known: dict[str, list[tuple[str, Value]]] = {}
    count, priced = 0, set[int]()
    for match in _COMMENT.finditer(source.text):
        kind, name, stated = match.groups()
        if stated not in known:
            known[stated] = [
                _setting(text, Place(source.name, source.line_at(match.start()))) for text in stated.split()
            ]
        if name not in numbers[kind]:
            place = Place(source.name, source.line_at(match.start()))
            model.doubts.append(place.fault(f"there is no {kind} {quoted(name)}", "mend the comment, or delete it"))
            continue
        count += 1
        if any(key.endswith("_penalty") for key, _ in known[stated]):
            priced.update(numbers[kind][name])
        for at, (key, value) in product(numbers[kind][name], known[stated]):
            columns[key][at] = None if value == _NO_STOP.get(key) else value
    if count:
        model.notes.append(f"Prices or stops were read from {counted(count, 'comment')} in the file.")
    changed = {key: Column.of(values).like(model.columns.lower.codes) for key, values in columns.items()}
    return replace(model, columns=model.columns._replace(**cast(dict[str, Any], changed)), rules=model.rules - priced)


def _setting(text: str, place: Place) -> tuple[str, Value]:
    key, _, value = text.partition("=")
    if key not in PRICE_KEYS or not value:
        hint = f"write KEY=VALUE, with one of {', '.join(PRICE_KEYS)}"
        raise place.refusal(f"{quoted(text)} is no price and no stop", hint)
    try:
        return key, read_value(key, value, Dialect(blank_advice=""))
    except BadValueError as error:
        raise place.refusal(f"{key} is {quoted(value)}, which {error.args[0]}", error.args[1]) from error
