"""Writes a model afresh as an LP or MPS file."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from netfix.base.errors import InputError, SelfCheckError, refusal
from netfix.base.exact import UNLIMITED, Amount, format_number, size_of
from netfix.base.text import quoted
from netfix.formats.interface import File
from netfix.formats.models.draft import Draft
from netfix.formats.models.mps_syntax import fixed_line
from netfix.formats.models.names import distinct_names
from netfix.formats.models.numbers import ENDLESS, shortest
from netfix.formats.models.prices import price_comments, prices_of
from netfix.formats.models.reading import read_lp_file, read_mps_file
from netfix.formats.models.restating import Restated, lp_name, mps_name, restated
from netfix.formats.models.stated import ZERO, priced_model
from netfix.formats.options import ReadOptions
from netfix.formats.source import Inputs
from netfix.model.model import Model, WrittenModel
from netfix.model.table import Value

_LINE_WIDTH = 100
_LONGEST_PLAIN_NUMBER = 40


def write_lp(model: Model) -> WrittenModel:
    return _written(model, restated(model, lp_name, has_ranges=False), _lp_lines, "\\", read_lp_file)


def write_mps(model: Model) -> WrittenModel:
    return _written(model, restated(model, mps_name, has_ranges=True), _mps_lines, "*", read_mps_file)


def _written(
    model: Model,
    stated: Restated,
    lines_of: Callable[[Draft, str], Iterable[str]],
    comment_sign: str,
    read: Callable[[File], Model],
) -> WrittenModel:
    """The file, once it has read back the same with no options."""
    draft, warnings = stated.draft, stated.warnings
    if not draft.variables.numbers:
        raise refusal("there is nothing to decide here, and a model needs a variable", "write YAML instead")
    default = priced_model(draft.stated(), model.title, ReadOptions())
    for column in (default.columns.lower, default.columns.upper):
        for quantity in column.rows_where(lambda bound: not isinstance(bound, float) and size_of(bound) >= ENDLESS):
            message = f"a bound of {quoted(default.names[quantity])} is 1e20 or more in size, so solvers would drop it"
            raise refusal(message, "use larger units, or leave the bound out")
    comments = [f"{comment_sign} {comment}" for comment in price_comments(stated.prices, default)]
    if comments:
        warnings.append("the format holds no prices, so they stand in comments, which only netfix reads")
    *lines, last = lines_of(draft, model.title)
    data = "\n".join([*lines, *comments, last, ""]).encode()
    try:
        found = read(File("the converted file", ReadOptions(), Inputs({"the converted file": data})))
    except InputError as error:
        raise SelfCheckError(f"the converted file does not read back: {error.faults[0].message}") from error
    if _statements(found, prices_of(found)) != _statements(default, stated.prices):
        raise SelfCheckError("the converted file does not read back as the same model")
    return WrittenModel([data], found, warnings)


def _statements(model: Model, prices: list[list[Value]]) -> tuple[object, ...]:
    """What a model states, whatever the order of its variables."""
    names, count, columns = model.names, model.variables, model.columns
    rows = list(zip(names, columns.lower.tolist(), columns.upper.tolist(), columns.cost.tolist(), *prices, strict=True))
    constraints, variables, coefficients = (part.tolist() for part in model.terms)
    terms = dict(zip(zip(constraints, (names[int(at)] for at in variables), strict=True), coefficients, strict=True))
    whole = {names[variable] for variable in model.whole}
    return set(rows[:count]), rows[count:], terms, whole, model.maximise, model.cost_constant


def _number(value: Amount) -> str:
    text = format_number(value)
    return text if isinstance(value, float) or len(text) <= _LONGEST_PLAIN_NUMBER else shortest(value)


def _limit(value: Amount) -> str:
    return _number(value).replace("inf", "1e30")


def _objective_name(draft: Draft) -> str:
    return distinct_names([*draft.constraints.names, "cost"])[-1]


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {word}"
    yield line


def _lp_lines(draft: Draft, title: str) -> Iterator[str]:
    names = draft.variables.names

    @cache
    def lead(code: int) -> str:
        value = draft.table.finite(code)
        return ("- " if value < 0 else "+ ") + ("" if size_of(value) == 1 else f"{_number(size_of(value))} ")

    def sum_of(terms: Iterable[tuple[int, int]]) -> list[str]:
        first, *rest = [lead(code) + names[variable] for variable, code in terms] or [f"0 {names[0]}"]
        return [first.removeprefix("+ "), *rest]

    rows: list[list[tuple[int, int]]] = [[] for _ in draft.constraints.names]
    for row, variable, code in zip(draft.term_constraints, draft.term_variables, draft.term_codes, strict=True):
        rows[row].append((variable, code))
    # A variable in no constraint is declared by a cost of 0.
    costs = dict.fromkeys(sorted(set(range(len(names))) - set(draft.term_variables)), ZERO) | draft.costs
    objective = [f"{_objective_name(draft)}:", *sum_of(costs.items())]
    if draft.cost_constant:
        objective.append(f"{'-' if draft.cost_constant < 0 else '+'} {_number(size_of(draft.cost_constant))}")
    yield f"\\ {mps_name(title)}"
    yield "Maximize" if draft.maximise else "Minimize"
    yield from _wrapped(objective)
    yield "Subject To"
    for terms, (name, lower, upper) in zip(rows, draft.constraints.with_bounds(), strict=True):
        relation, limit = (">=", lower) if upper == UNLIMITED else ("<=", upper)
        if lower == upper:
            relation = "="
        yield from _wrapped([f"{name}:", *sum_of(terms), f"{relation} {_limit(limit)}"])
    yield from _lp_bounds(draft)
    yield "End"


def _lp_bounds(draft: Draft) -> Iterator[str]:
    """With the lists of whole variables."""
    yield "Bounds"
    for variable, (name, lower, upper) in enumerate(draft.variables.with_bounds()):
        if lower == upper and not draft.variables.is_stated_apart(variable):
            yield f" {name} = {_number(lower)}"
        elif upper == UNLIMITED and lower:
            yield f" {name} free" if lower == -UNLIMITED else f" {name} >= {_number(lower)}"
        elif upper != UNLIMITED and variable not in draft.binary:
            yield f" {_number(lower)} <= {name} <= {_number(upper)}"
    for section, variables in (("General", draft.whole - draft.binary), ("Binary", draft.binary)):
        if variables:
            yield section
            yield from _wrapped(draft.variables.names[variable] for variable in sorted(variables))


def _mps_lines(draft: Draft, title: str) -> Iterator[str]:
    objective = _objective_name(draft)
    yield f"NAME          {mps_name(title)}"
    if draft.maximise:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", fixed_line(["N", objective]))
    for name, lower, upper in draft.constraints.with_bounds():
        yield fixed_line(["E" if lower == upper else "L" if lower == -UNLIMITED else "G", name])
    yield from _mps_columns(draft, objective)
    # HiGHS takes a set that is named like a row or a column for that row or column.
    taken = [*draft.constraints.names, *draft.variables.names]
    limits, ranges, bounds = distinct_names([*taken, "RHS", "RNG", "BND"])[-3:]
    yield from _mps_limits(draft, objective, limits, ranges)
    yield "BOUNDS"
    for variable, (name, lower, upper) in enumerate(draft.variables.with_bounds()):
        for kind, value in _mps_bounds(draft, variable, lower, upper):
            yield fixed_line([kind, bounds, name, "" if value is None else _number(value)])
    yield "ENDATA"


def _mps_columns(draft: Draft, objective: str) -> Iterator[str]:
    texts = [_number(value) for value in draft.table.values]
    entries: list[list[tuple[str, int]]] = [[] for _ in draft.variables.names]
    for variable, code in draft.costs.items():
        entries[variable].append((objective, code))
    for row, variable, code in zip(draft.term_constraints, draft.term_variables, draft.term_codes, strict=True):
        entries[variable].append((draft.constraints.names[row], code))
    yield "COLUMNS"
    for variable, name in enumerate(draft.variables.names):
        if variable in draft.whole and variable - 1 not in draft.whole:
            yield "    MARKER    'MARKER'                 'INTORG'"
        yield from (fixed_line(["", name, row, texts[code]]) for row, code in entries[variable] or [(objective, ZERO)])
        if variable in draft.whole and variable + 1 not in draft.whole:
            yield "    MARKER    'MARKER'                 'INTEND'"


def _mps_limits(draft: Draft, objective: str, limits: str, ranges: str) -> Iterator[str]:
    """RHS and RANGES, with these names for their sets."""
    rows = list(draft.constraints.with_bounds())
    yield "RHS"
    stated = ((name, upper if lower == -UNLIMITED else lower) for name, lower, upper in rows)
    for name, limit in ((objective, -draft.cost_constant), *stated):
        if limit:
            yield fixed_line(["", limits, name, _limit(limit)])
    if widths := [(name, upper - lower) for name, lower, upper in rows if -UNLIMITED < lower < upper < UNLIMITED]:
        yield "RANGES"
        yield from (fixed_line(["", ranges, name, _number(width)]) for name, width in widths)


def _mps_bounds(draft: Draft, variable: int, lower: Amount, upper: Amount) -> list[tuple[str, Amount | None]]:
    """The types and numbers that leave no solver to guess: some read much into a bound that is left out."""
    if variable in draft.binary:
        return [("BV", None)]
    if lower == upper and not draft.variables.is_stated_apart(variable):
        return [("FX", lower)]
    if (lower, upper) == (-UNLIMITED, UNLIMITED):
        return [("FR", None)]
    bounds: list[tuple[str, Amount | None]] = []
    if lower or upper < 0:
        bounds.append(("MI", None) if lower == -UNLIMITED else ("LO", lower))
    if upper != UNLIMITED or variable in draft.whole:
        bounds.append(("PL", None) if upper == UNLIMITED else ("UP", upper))
    return bounds
