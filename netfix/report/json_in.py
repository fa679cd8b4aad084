"""Reads a saved result back, for `verify`."""

import json
import math
import re
from collections.abc import Callable
from typing import Any, TypeVar, get_args

from netfix.base import limits, vectors
from netfix.base.errors import InputError, refusal
from netfix.base.exact import UNLIMITED, Amount, Number, Scaled, parse_number
from netfix.base.rational import Ratios
from netfix.model.goal import make_goal
from netfix.model.results import (
    Bottleneck,
    Certificate,
    Change,
    Cut,
    Findings,
    Kind,
    Nesting,
    Reason,
    Saving,
    Status,
    Term,
    WeightedCut,
)
from netfix.report.json_out import SCHEMA
from netfix.report.tables import Summary

Item = TypeVar("Item")

# A long chain of losses gives far more digits than any input number has.
_MOST_DIGITS = 1_000_000
_HINT = "save one result with: netfix solve FILE --json > RESULT.json"
_REPAIR_KEYS = set("objective penalty optimum penalty_at_least changes reasons savings flows values cost".split())
_READING_TYPES: dict[str, tuple[type, ...]] = {"column": (dict,), "nodes": (str, list)}
_READING_TYPES |= dict.fromkeys(("closed", "solver", "undirected"), (bool,))
_READING_TYPES |= dict.fromkeys(("ignore_column", "unlimited", "sheet", "range"), (list,))
_READING_TYPES |= dict.fromkeys(("format", "require", "source", "sink", "matrix", "encoding", "decimal"), (str,))
_READING_TYPES |= dict.fromkeys(("lower_penalty", "upper_penalty", "balance_penalty"), (str,))


class _MalformedError(ValueError):
    pass


def parse_result(data: bytes, file: str) -> Findings:
    try:
        saved = json.loads(data, parse_float=_number, parse_constant=_number)
        if _field(saved, "schema", int) != SCHEMA:
            raise refusal(
                f"the result has schema {saved['schema']}, and this netfix reads {SCHEMA}", "upgrade netfix", file
            )
        if saved.get("status") == "error":
            raise _MalformedError("it records an error")
        return _result(saved)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        problem = (
            "the file holds more than one JSON value" if error.msg == "Extra data" else f"this is not JSON: {error.msg}"
        )
        raise refusal(problem, _HINT, file, error.lineno) from error
    except _MalformedError as error:
        raise refusal(f"this is not a netfix result: {error}", _HINT, file) from error
    except (ValueError, RecursionError) as error:
        raise refusal("this is not a netfix result: it is not plain JSON with exact numbers", _HINT, file) from error


def _field(holder: object, key: str, kind: Any, optional: bool = False) -> Any:
    if not isinstance(holder, dict):
        raise _MalformedError(f'"{key}" should be inside an object')
    value = holder.get(key)
    if value is None and optional:
        return None
    if value is None or not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise _MalformedError(f'"{key}" is missing or of the wrong type')
    return value


def _choice(holder: object, key: str, choices: tuple[str, ...]) -> Any:
    if (value := _field(holder, key, str)) not in choices:
        raise _MalformedError(f'"{key}" is none of {", ".join(choices)}')
    return value


def _number(value: Any) -> Number:
    if isinstance(value, str):
        return parse_number(value, _MOST_DIGITS)
    if isinstance(value, bool) or not hasattr(value, "denominator"):
        raise _MalformedError("something other than a number stands where one belongs")
    return value  # type: ignore[no-any-return]


def _amount(holder: object, key: str) -> Number:
    return _number(_field(holder, key, object))


def _optional(holder: object, key: str, read: Callable[[Any], Item], kind: Any = object) -> Item | None:
    value = _field(holder, key, kind, optional=True)
    return None if value is None else read(value)


def _scaled(items: list[Any]) -> Scaled:
    if set(map(type, items)) <= {int}:
        return Scaled(vectors.make(items, compiled=False), 1)
    numbers, scale = list(map(_number, items)), 1
    for denominator in {number.denominator for number in numbers}:
        scale = math.lcm(scale, denominator)
        if scale >= 10**limits.DENOMINATOR_DIGITS:
            raise _MalformedError("its numbers have no common denominator within the limit")
    return Scaled(vectors.make((n.numerator * (scale // n.denominator) for n in numbers), compiled=False), scale)


def _list_of(holder: object, key: str, kind: type, optional: bool = False) -> list[Any]:
    items: list[Any] = _field(holder, key, list, optional) or []
    if not set(map(type, items)) <= {kind}:
        raise _MalformedError(f'"{key}" holds something of the wrong type')
    return items


def _cut(saved: object) -> Cut:
    return Cut(_choice(saved, "kind", get_args(Kind)), _list_of(saved, "members", int))


def _bound_value(value: object) -> Amount:
    return {"inf": UNLIMITED, "-inf": -UNLIMITED}[str(value)] if value in ("inf", "-inf") else _number(value)


def _flag(holder: object, key: str) -> bool:
    return bool(_field(holder, key, bool, optional=True))


def _text(holder: object, key: str) -> str | None:
    return _optional(holder, key, str, str)


def _site(saved: object) -> dict[str, Any]:
    """The fields of a `Site`. Its place is not read, since the input may have been moved or sorted."""
    arc = _field(saved, "arc", int, optional=True)
    constraint, variable = _text(saved, "constraint"), _text(saved, "variable")
    has_name = (arc, constraint, variable) != (None, None, None)
    return {
        "arc": arc,
        "edge": None if arc is None else (_field(saved, "from", str), _field(saved, "to", str)),
        "constraint": constraint,
        "variable": variable,
        "label": _text(saved, "label"),
        "id": _text(saved, "id"),
        "node": _field(saved, "node", str, optional=has_name),
        "derived": _flag(saved, "derived"),
        "period": _text(saved, "period"),
        "bound": _field(saved, "bound", str),
        "was": _optional(saved, "was", _bound_value),
        **dict.fromkeys(("file", "line", "sheet", "cell")),
    }


def _weights(saved: object) -> list[Number] | None:
    return _optional(saved, "weights", lambda items: list(map(_number, items)), list)


def _weighted(saved: object) -> WeightedCut:
    return WeightedCut(*_cut(saved), _weights(saved) or [])


def _by_bound(pairs: list[Any], read: Callable[[Any], Item]) -> dict[int, Item]:
    if not all(isinstance(pair, list) and len(pair) == 2 and type(pair[0]) is int for pair in pairs):
        raise _MalformedError('"since" and "eased" should hold pairs of a bound and an amount')
    return {bound: read(value) for bound, value in pairs}


def _term(saved: object) -> Term:
    return Term(
        adds_to=_choice(saved, "adds_to", ("needs", "allows")),
        held_by=_text(saved, "held_by"),
        value=_amount(saved, "value"),
        weight=_optional(saved, "weight", _number),
        **_site(saved),
    )


def _saving(saved: object) -> Saving:
    return Saving(
        value=_amount(saved, "value"),
        held_by=_field(saved, "held_by", str),
        saves=_amount(saved, "saves"),
        **_site(saved),
    )


def _periods(saved: object) -> list[str] | None:
    return None if _field(saved, "periods", list, optional=True) is None else _list_of(saved, "periods", str)


def _ratios(items: list[Any]) -> Scaled:
    return Ratios(map(_number, items))


def _flat(flows: list[Any], periods: int) -> list[Any]:
    if periods and not all(isinstance(own, list) and len(own) == periods for own in flows):
        raise _MalformedError('"flows" should hold one list per arc, with a number for each period')
    return [flow for own in flows for flow in own] if periods else flows


def _violated_set(saved: object) -> dict[str, Any]:
    """The fields that a bottleneck and a reason share."""
    return {
        "needs": _amount(saved, "needs"),
        "allows": _amount(saved, "allows"),
        "gap": _amount(saved, "gap"),
        "kind": _choice(saved, "kind", get_args(Kind)),
        "nodes": _list_of(saved, "nodes", str),
        "periods": _periods(saved),
        "weights": _weights(saved),
    }


def _bottleneck(saved: object) -> Bottleneck:
    return Bottleneck(**_violated_set(saved), bounds=list(map(_term, _field(saved, "bounds", list))))


def _change(saved: object) -> Change:
    return Change(
        old=_amount(saved, "old"),
        new=_amount(saved, "new"),
        unit_penalty=_amount(saved, "unit_penalty"),
        penalty=_amount(saved, "penalty"),
        relieves=_field(saved, "relieves", int, optional=True),
        reason=_field(saved, "reason", int, optional=True),
        **_site(saved),
    )


def _reason(saved: object) -> Reason:
    return Reason(
        **_violated_set(saved),
        within=_field(saved, "within", int, optional=True),
        price=_amount(saved, "price"),
        bounds=_optional(saved, "bounds", lambda terms: list(map(_term, terms)), list),
    )


def _nesting(saved: object) -> Nesting:
    return Nesting(**{key: _list_of(saved, key, int) for key in Nesting._fields})


def _reading(saved: dict[str, Any]) -> dict[str, Any]:
    for name, value in saved.items():
        texts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        if name == "column":
            texts = [text for own in texts for text in (own if isinstance(own, list) else [own])]
        if type(value) not in _READING_TYPES.get(name, ()) or not all(isinstance(text, str) for text in texts):
            raise _MalformedError("its reading options are not ones that netfix writes")
    return saved


def _certificate(saved: object) -> Certificate:
    levels = _field(saved, "fair_levels", list, optional=True) or []
    weighted_levels = _list_of(saved, "weighted_levels", dict, optional=True)
    numbers = _scaled if _field(saved, "check_weights", list, optional=True) is None else _ratios
    return Certificate(
        network=_field(saved, "network", str),
        reading=_reading(_field(saved, "reading", dict)),
        check_flows=_optional(saved, "check_flows", numbers, list),
        check_cut=_optional(saved, "check_cut", _cut),
        sets=list(map(_cut, _field(saved, "sets", list))),
        node_flows=_optional(saved, "node_flows", numbers, list),
        potentials=_optional(saved, "potentials", numbers, list),
        cost_potentials=_optional(saved, "cost_potentials", numbers, list),
        minimax_cut=_optional(saved, "minimax_cut", _cut),
        fair_levels=[(_amount(level, "share"), _cut(_field(level, "set", dict))) for level in levels],
        minimal=_flag(saved, "minimal"),
        nesting=_optional(saved, "nesting", _nesting),
        priority_potentials=list(map(numbers, _list_of(saved, "priority_potentials", list, optional=True))),
        fair_ranks=_list_of(saved, "fair_ranks", int, optional=True),
        check_weights=_optional(saved, "check_weights", _ratios, list),
        weights=_optional(saved, "weights", _ratios, list),
        fitted_flows=_optional(saved, "fitted_flows", _ratios, list),
        minimal_sets=list(map(_weighted, _list_of(saved, "minimal_sets", dict, optional=True))),
        reason_sets=list(map(_weighted, _list_of(saved, "reason_sets", dict, optional=True))),
        weighted_levels=[(_amount(level, "share"), _weighted(_field(level, "set", dict))) for level in weighted_levels],
        check_whole=_list_of(saved, "check_whole", int, optional=True),
        whole=_list_of(saved, "whole", int, optional=True),
        relaxed_potentials=_optional(saved, "relaxed_potentials", _ratios, list),
        since=_optional(saved, "since", lambda pairs: _by_bound(pairs, _bound_value), list),
        revision=_field(saved, "revision", int, optional=True) or 1,
        eased=_by_bound(_field(saved, "eased", list, optional=True) or [], _number),
    )


def _result(saved: dict[str, Any]) -> Findings:
    result = Findings(
        status=_choice(saved, "status", get_args(Status)),
        shortfall=_amount(saved, "shortfall"),
        bottlenecks=list(map(_bottleneck, _field(saved, "bottlenecks", list))),
        certificate=_certificate(_field(saved, "certificate", dict)),
        periods=_periods(saved) or [],
        is_model=_flag(saved, "model"),
        tolerance=_optional(saved, "tolerance", _number) or 0,
        shortfall_at_least=_optional(saved, "shortfall_at_least", _number),
    )
    if not saved.keys() & _REPAIR_KEYS:
        return result
    options = _field(saved, "objective", str), _field(saved, "min_cost", bool), _text(saved, "max_change")
    what_if = _field(saved["certificate"], "what_if", dict, optional=True) or {}
    locks, prices = (_list_of(what_if, key, str, optional=True) for key in ("lock", "price"))
    result.goal = make_goal(*options, locks, prices, _flag(what_if, "by_priority"))
    result.reasons = list(map(_reason, _field(saved, "reasons", list, optional=True) or ()))
    result.at_limits = _optional(saved, "at_limits", _number) or 0
    result.penalty = _optional(saved, "penalty", _number)
    result.cost = _optional(saved, "cost", _number)
    result.changes = list(map(_change, _field(saved, "changes", list)))
    result.savings = list(map(_saving, _field(saved, "savings", list, optional=True) or ()))
    numbers = _ratios if result.is_weighted else _scaled
    result.arc_flows = _optional(saved, "flows", lambda flows: numbers(_flat(flows, len(result.periods))), list)
    result.values = _optional(saved, "values", lambda values: {name: _number(values[name]) for name in values}, dict)
    result.optimum = _optional(saved, "optimum", _number)
    result.penalty_at_least = _optional(saved, "penalty_at_least", _number)
    result.search_finished = saved.get("search_finished") is not False
    return result


def parse_summaries(data: bytes, file: str) -> list[Summary]:
    """One row for each line of saved JSON."""
    rows = []
    try:
        # As json.loads decodes, but before the cut into lines, which would break UTF-16.
        text = data.decode(json.detect_encoding(data), "surrogatepass")
    except UnicodeError as error:
        raise refusal("this is not a netfix result: it is not UTF-8, UTF-16 or UTF-32", _HINT, file) from error
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        line = line.lstrip("\ufeff")
        try:
            if line.strip():
                rows.append(_summary(json.loads(line, parse_float=str)))
        except (ValueError, RecursionError) as error:
            raise refusal("this line is not a netfix result", _HINT, file, number) from error
    return rows


def _summary(saved: dict[str, Any]) -> Summary:
    file, status = _field(saved, "file", str), _field(saved, "status", str)
    if status == "error":
        return Summary(file, status, error=_field(saved, "error", str).partition("\n")[0])
    repair = () if saved.get("penalty") is None else (str(len(_field(saved, "changes", list))), str(saved["penalty"]))
    return Summary(
        file, status, str(_field(saved, "shortfall", object)), str(len(_field(saved, "bottlenecks", list))), *repair
    )
