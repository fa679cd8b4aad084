"""A result as one line of JSON. Numbers are written from exact values, never through a float."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from json.encoder import encode_basestring_ascii as _string

from netfix.base import vectors
from netfix.base.exact import Amount, Number, Scaled, format_number, format_ratio
from netfix.base.rational import Ratios, plain
from netfix.model.goal import max_change_text, what_if_of
from netfix.model.results import (
    Bottleneck,
    Certificate,
    Change,
    Cut,
    Findings,
    Goal,
    Reason,
    Saving,
    Site,
    Suspect,
    Term,
    Verdict,
    WeightedCut,
)

SCHEMA = 1


def _exact(text: str) -> str:
    return f'"{text}"' if "/" in text else text


def _number(value: Number | None) -> str:
    return str(value) if type(value) is int else "null" if value is None else _exact(format_number(value))


def _array(items: Iterable[str]) -> str:
    return f"[{','.join(items)}]"


def _object(fields: dict[str, str | None]) -> str:
    # Joined once: the values may be tens of megabytes each.
    parts = [part for key, value in fields.items() if value is not None for part in (f',"{key}":', value)]
    return "".join(["{", parts[0][1:], *parts[1:], "}"])


def _plain(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _names(nodes: Iterable[object]) -> str:
    return _array(map(_string, map(str, nodes)))


def _members(of: Bottleneck | Reason) -> str:
    """The nodes, and the fields that go with them."""
    text = _names(of.nodes) if of.periods is None else f'{_names(of.nodes)},"periods":{_names(of.periods)}'
    if of.weights is not None:
        text += f',"weights":{_exact_array(of.weights)}'
    return text if of.came is None else f'{text},"came":{_names(of.came)},"went":{_names(of.went or ())}'


def _exact_array(numbers: list[Number]) -> str:
    return _plain(numbers) if set(map(type, numbers)) <= {int} else _array(map(_number, map(plain, numbers)))


def _flows(result: Findings) -> str:
    """With periods, one list per arc."""
    flat, count = _numbers(result.arc_flows), len(result.periods)
    if not flat or not count or flat == "[]":
        return flat or "null"
    items = flat[1:-1].split(",")
    return _array(_array(items[start : start + count]) for start in range(0, len(items), count))


def _numbers(numbers: Scaled | None) -> str | None:
    if numbers is None:
        return None
    if isinstance(numbers, Ratios):
        return _exact_array(numbers.items)
    vector, scale = numbers.numerators, numbers.denominator
    if (
        vectors.is_compiled(vector)
        and not vectors.is_wide(vector)
        and 4 * (top := vectors.magnitude(vector)) < len(vector)
    ):
        # Few values recur many times: write each once.
        values, codes = list(range(-top, top + 1)), vector + top
    elif scale == 1:
        return _plain(vector.tolist())
    else:
        values, codes = vectors.distinct(vector)
    return f"[{vectors.join_texts([_exact(format_ratio(value, scale)) for value in values], codes)}]"


@lru_cache(maxsize=256)
def _bound_and_file(bound: str, file: str | None, derived: bool) -> str:
    return f'"bound":"{bound}",' + ('"derived":true,' if derived else "") + f'"file":{_plain(file)}'


def _amount(value: Amount) -> str:
    return f'"{format_number(value)}"' if isinstance(value, float) else _number(value)


def _site(site: Site) -> str:
    rest, edge = _bound_and_file(site.bound, site.file, site.derived), site.edge
    if site.was is not None:
        rest += f',"was":{_amount(site.was)}'
    if site.period is not None:
        rest += f',"period":{_string(site.period)}'
    if site.sheet is not None:
        rest += f',"sheet":{_string(site.sheet)},"cell":{_plain(site.cell)}'
    if site.label is not None:
        rest = f'"label":{_string(site.label)},{rest}'
    if site.constraint is not None:
        return f'"constraint":{_string(site.constraint)},{rest},"line":{site.line or "null"}'
    if site.variable is not None:
        return f'"variable":{_string(site.variable)},{rest},"line":{site.line or "null"}'
    if edge is None:
        return f'"node":{_string(str(site.node))},{rest},"line":{site.line or "null"}'
    if site.id is not None:
        rest = f'"id":{_string(site.id)},{rest}'
    ends = f'"from":{_string(str(edge[0]))},"to":{_string(str(edge[1]))}'
    return f'"arc":{site.arc},{ends},{rest},"line":{site.line or "null"}'


def _term(term: Term) -> str:
    held = f',"held_by":"{term.held_by}"' if term.held_by else ""
    if term.weight is not None:
        held += f',"weight":{_number(term.weight)}'
    value = term.value if type(term.value) is int else _number(term.value)
    return f'{{{_site(term)},"value":{value},"adds_to":"{term.adds_to}"{held}}}'


def _bottleneck(fault: Bottleneck) -> str:
    sums = f'"needs":{_number(fault.needs)},"allows":{_number(fault.allows)},"gap":{_number(fault.gap)}'
    return f'{{"kind":"{fault.kind}","nodes":{_members(fault)},{sums},"bounds":{_array(map(_term, fault.bounds))}}}'


def _change(change: Change) -> str:
    return (
        f'{{{_site(change)},"old":{_number(change.old)},"new":{_number(change.new)},'
        f'"unit_penalty":{_number(change.unit_penalty)},"penalty":{_number(change.penalty)},'
        f'"relieves":{change.relieves or "null"},"reason":{change.reason or "null"}}}'
    )


def _reason(reason: Reason) -> str:
    bounds = "" if reason.bounds is None else f',"bounds":{_array(map(_term, reason.bounds))}'
    return (
        f'{{"kind":"{reason.kind}","nodes":{_members(reason)},"within":{reason.within or "null"},'
        f'"needs":{_number(reason.needs)},"allows":{_number(reason.allows)},"gap":{_number(reason.gap)},'
        f'"price":{_number(reason.price)}{bounds}}}'
    )


def _saving(saving: Saving) -> str:
    return (
        f'{{{_site(saving)},"value":{_number(saving.value)},"held_by":"{saving.held_by}",'
        f'"saves":{_number(saving.saves)}}}'
    )


def _suspect(suspect: Suspect) -> str:
    fields: dict[str, str | None] = {
        key: _plain(getattr(suspect, key)) for key in ("name", "patterns", "rule", "tried")
    }
    if suspect.largest:
        fields |= {
            "count": _number(suspect.count),
            "total": _number(suspect.total),
            "largest": _change(suspect.largest),
        }
    return _object(fields)


def _cut(cut: Cut) -> str:
    return _plain(cut._asdict())


def _weighted(cut: WeightedCut) -> str:
    return f'{{"kind":"{cut.kind}","members":{_plain(cut.members)},"weights":{_exact_array(cut.weights)}}}'


def _weighted_evidence(certificate: Certificate) -> dict[str, str | None]:
    levels = (f'{{"share":{_number(share)},"set":{_weighted(cut)}}}' for share, cut in certificate.weighted_levels)
    lists = {
        "minimal_sets": _array(map(_weighted, certificate.minimal_sets)),
        "reason_sets": _array(map(_weighted, certificate.reason_sets)),
        "weighted_levels": _array(levels),
        "check_whole": _plain(certificate.check_whole),
        "whole": _plain(certificate.whole),
    }
    relaxed = _numbers(certificate.relaxed_potentials)
    return {**{key: text for key, text in lists.items() if text != "[]"}, "relaxed_potentials": relaxed}


def _values(values: Mapping[str, Number] | None) -> str:
    if values is None:
        return "null"
    return f"{{{','.join(f'{_string(name)}:{_number(value)}' for name, value in values.items())}}}"


def _pairs(by_bound: Mapping[int, Amount]) -> str:
    return _array(f"[{bound},{_amount(value)}]" for bound, value in by_bound.items())


def _certificate(certificate: Certificate, goal: Goal | None) -> str:
    what_if, stages, was = what_if_of(goal), certificate.priority_potentials, certificate.since
    levels = (f'{{"share":{_number(share)},"set":{_cut(cut)}}}' for share, cut in certificate.fair_levels)
    return _object(
        {
            "network": _plain(certificate.network),
            "revision": str(certificate.revision),
            "minimal": "true" if certificate.minimal else None,
            "reading": _plain(certificate.reading),
            "what_if": _plain(what_if) if what_if else None,
            "check_flows": _numbers(certificate.check_flows),
            "check_cut": certificate.check_cut and _cut(certificate.check_cut),
            "check_weights": _numbers(certificate.check_weights),
            "weights": _numbers(certificate.weights),
            "fitted_flows": _numbers(certificate.fitted_flows),
            "sets": _array(map(_cut, certificate.sets)),
            "node_flows": _numbers(certificate.node_flows),
            "potentials": _numbers(certificate.potentials),
            "cost_potentials": _numbers(certificate.cost_potentials),
            "minimax_cut": certificate.minimax_cut and _cut(certificate.minimax_cut),
            "fair_levels": _array(levels) if certificate.fair_levels else None,
            "fair_ranks": _plain(certificate.fair_ranks) if certificate.fair_ranks else None,
            "priority_potentials": _array(_numbers(stage) or "" for stage in stages) if stages else None,
            "nesting": _plain(certificate.nesting._asdict()) if certificate.nesting else None,
            **_weighted_evidence(certificate),
            "eased": _pairs(certificate.eased) if certificate.eased else None,
            "since": None if was is None else _pairs(was),
        }
    )


def result_json(result: Findings, file: str) -> str:
    fields: dict[str, str | None] = {
        "schema": str(SCHEMA),
        "file": _plain(file),
        "engine": _plain(result.engine),
        "status": _plain(result.status),
        "periods": _names(result.periods) if result.periods else None,
        "model": "true" if result.is_model else None,
        "shortfall": _number(result.shortfall),
        "shortfall_at_least": None if result.shortfall_at_least is None else _number(result.shortfall_at_least),
        "tolerance": _number(result.tolerance) if result.tolerance else None,
        "bottlenecks": _array(map(_bottleneck, result.bottlenecks)),
    }
    if goal := result.goal:
        searched = result.count_at_least is not None
        could_stop = bool(result.certificate.whole) or not result.search_finished
        fields |= {
            "objective": _plain(goal.objective),
            "min_cost": _plain(goal.min_cost),
            "max_change": _plain(max_change_text(goal)),
            "penalty": _number(result.penalty),
            "optimum": _number(result.optimum) if result.is_weighted else None,
            "penalty_at_least": None if result.penalty_at_least is None else _number(result.penalty_at_least),
            "changes": _array(map(_change, result.changes)),
            "reasons": _array(map(_reason, result.reasons)),
            "at_limits": _number(result.at_limits),
            "flows": _flows(result),
            "values": _values(result.values) if result.is_model else None,
            "cost": _number(result.cost) if goal.min_cost else None,
            "savings": _array(map(_saving, result.savings)),
            "suspects": None if result.suspects is None else _array(map(_suspect, result.suspects)),
            "count_at_least": _number(result.count_at_least) if searched else None,
            "search_finished": _plain(result.search_finished) if searched or could_stop else None,
        }
    blocks = [dict(zip(("file", "sheet", "range", "as"), block, strict=True)) for block in result.read]
    fields["read"] = _plain(blocks) if blocks else None
    fields["left_out"] = _plain(result.left_out) if result.left_out else None
    fields |= {key: _plain(getattr(result, key)) for key in ("proved", "not_proved", "notes", "warnings")}
    return _object(fields | {"certificate": _certificate(result.certificate, result.goal)})


def error_json(message: str, file: str) -> str:
    return _plain({"schema": SCHEMA, "file": file, "engine": None, "status": "error", "error": message})


def verdict_json(verdict: Verdict, file: str) -> str:
    return _plain({"schema": SCHEMA, "file": file, "status": "proved" if verdict else "wrong", **vars(verdict)})
