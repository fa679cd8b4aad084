"""Seeded models, each spelt in one of the many ways that LP and MPS allow."""

from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import NamedTuple

import pytest


class Stated(NamedTuple):
    """What a model states, by name."""

    variables: dict
    constraints: dict
    terms: dict
    costs: dict
    whole: set
    maximise: bool
    constant: object

    def in_floats(self):
        def rough(value):
            return tuple(map(rough, value)) if isinstance(value, tuple) else round(float(value), 9)

        parts = ({key: rough(value) for key, value in part.items()} for part in self[:4])
        return Stated(*parts, self.whole, self.maximise, rough(self.constant))


def stated_by(model):
    names, count, columns = model.names, model.variables, model.columns
    bounds = list(zip(names, zip(columns.lower.tolist(), columns.upper.tolist(), strict=True), strict=True))
    triples = zip(*(part.tolist() for part in model.terms), strict=True)
    return Stated(
        dict(bounds[:count]),
        dict(bounds[count:]),
        {(names[count + row], names[variable]): value for row, variable, value in triples},
        {name: cost for name, cost in zip(names, columns.cost.tolist(), strict=True) if cost},
        {names[variable] for variable in model.whole},
        model.maximise,
        model.cost_constant,
    )


def highs_with(path):
    """None if HiGHS cannot read the file."""
    highspy = pytest.importorskip("highspy")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return None if highs.readModel(str(path)) == highspy.HighsStatus.kError else highs


def read_by_highs(path):
    if not (highs := highs_with(path)):
        return None
    lp = highs.getLp()
    variables, constraints, matrix = lp.col_names_, lp.row_names_, lp.a_matrix_
    starts, rows, values = matrix.start_, matrix.index_, matrix.value_
    return Stated(
        dict(zip(variables, zip(lp.col_lower_, lp.col_upper_, strict=True), strict=True)),
        dict(zip(constraints, zip(lp.row_lower_, lp.row_upper_, strict=True), strict=True)),
        {
            (constraints[rows[at]], name): values[at]
            for column, name in enumerate(variables)
            for at in range(starts[column], starts[column + 1])
        },
        {name: cost for name, cost in zip(variables, lp.col_cost_, strict=True) if cost},
        {name for name, kind in zip(variables, lp.integrality_, strict=False) if int(kind) == 1},
        int(lp.sense_) < 0,
        lp.offset_,
    ).in_floats()


def random_model(rng, has_ranges):
    def amount():
        return Fraction(rng.randint(-20, 60), rng.choice((1, 1, 1, 4, 10, 1000)))

    def variable_bounds():
        low, high = sorted((amount(), amount()))
        return rng.choice([(0, inf), (0, abs(high)), (low, high), (low, low), (-inf, high), (low, inf), (-inf, inf)])

    def limits():
        low, high = sorted((amount(), rng.choice((amount(), 0))))
        return rng.choice([(low, inf), (-inf, high), (low, low), *[(low, high)] * has_ranges])

    stems = ("x", "e", "E1", "gen", "st", "b_", "y(a,", "z.")
    variables = {f"{rng.choice(stems)}{at}": variable_bounds() for at in range(rng.randint(1, 6))}
    constraints = {f"{rng.choice(('c', 'end', 'r#'))}{at}": limits() for at in range(rng.randint(1, 5))}
    terms = {
        (row, name): rng.choice((1, -1, amount() or 2))
        for row in constraints
        for name in rng.sample(list(variables), rng.randint(1, len(variables)))
    }
    whole = {name for name in variables if rng.random() < 0.2}
    variables |= {name: (0, 1) for name in sorted(whole) if rng.random() < 0.4}
    costs = {name: amount() or 1 for name in variables}
    return Stated(variables, constraints, terms, costs, whole, rng.random() < 0.3, rng.choice((0, 0, amount())))


def _number(rng, value):
    if abs(value) == inf:
        return "-" * (value < 0) + rng.choice(("inf", "Infinity", "1e30"))
    decimal = Decimal(value.numerator) / value.denominator
    return rng.choice((f"{decimal}", f"{decimal}", f"{decimal:.4f}", f"{decimal:E}", f"{decimal:e}"))


def as_lp(rng, model):
    def space():
        return rng.choice(("", " ", " ", "  ", "\t"))

    def sum_of(terms):
        text = ""
        for name, value in terms:
            sign = "-" if value < 0 else "+" if text or rng.random() < 0.3 else ""
            size = "" if abs(value) == 1 and name else f"{_number(rng, abs(value))} "
            text += f"{sign}{space()}{size}{name}" + rng.choice((space(), space(), "\n  ", " \\ + 3 x <= 1\n "))
        return text

    lines = ["\\ a model", rng.choice(("Maximize", "max", "MAXIMUM") if model.maximise else ("Minimize", "MIN"))]
    lines.append(
        rng.choice((" obj: ", " ")) + sum_of([*model.costs.items(), *[("", model.constant)] * bool(model.constant)])
    )
    lines.append(rng.choice(("Subject To", "st", "s.t.", "such that")))
    for row, (low, high) in model.constraints.items():
        relation, limit = ("=", low) if low == high else (">=", low) if high == inf else ("<=", high)
        terms = sum_of((name, value) for (own, name), value in model.terms.items() if own == row)
        lines.append(f" {row}{space()}:{space()}{terms}{relation}{space()}{_number(rng, limit)}")
    lines.append(rng.choice(("Bounds", "bound")))
    binaries = [name for name in sorted(model.whole) if model.variables[name] == (0, 1) and rng.random() < 0.7]
    for name, (low, high) in model.variables.items():
        lower, upper = _number(rng, low), _number(rng, high)
        ways = [f"{lower} <= {name} <= {upper}", f"{name} >= {lower}\n {upper} >= {name}"]
        ways += [f"{name} = {lower}"] * (low == high) + [f"{name}{space()}<={space()}{upper}"] * (low == 0)
        ways += [f"{name} Free"] * ((low, high) == (-inf, inf)) + [""] * ((low, high) == (0, inf))
        lines += [f" {rng.choice(ways)}"] * (name not in binaries)
    lines += ["Generals", " " + " ".join(sorted(model.whole - {*binaries})), "bin", *(f" {name}" for name in binaries)]
    return "\n".join([*lines, "End", ""]).replace("\n", rng.choice(("\n", "\n", "\r\n")))


def as_mps(rng, model, is_fixed):
    def line(*fields):
        if not is_fixed:
            return " " + rng.choice((" ", "   ", "\t")).join(filter(None, fields))
        kind, first, second, number, third, other = (*fields, "", "", "", "")[:6]
        return f" {kind:<2} {first:<8}  {second:<8}  {number:>12}   {third:<8}  {other:>12}".rstrip()

    def pairs(owner, entries):
        fields = [field for name, value in entries for field in (name, _number(rng, value))]
        step = rng.choice((2, 4))
        return [line("", owner, *fields[at : at + step]) for at in range(0, len(fields), step)]

    rows, limits, ranges, columns, bounds = [line("N", "obj")], [("obj", -model.constant)], [], [], []
    for name, (low, high) in model.constraints.items():
        if low < high and high - low < inf:
            kind, limit, sign = rng.choice([("L", high, 1), ("G", low, -1), ("E", low, 1), ("E", high, -1)])
            ranges.append((name, sign * (high - low)))
        else:
            kind, limit = ("E", low) if low == high else ("G", low) if high == inf else ("L", high)
        rows.append(line(kind, name))
        limits.append((name, limit))
    for name, (low, high) in model.variables.items():
        own = [("obj", model.costs[name]), *((row, value) for (row, at), value in model.terms.items() if at == name)]
        markers = [[line("", "M", "'MARKER'", "", word)] * (name in model.whole) for word in ("'INTORG'", "'INTEND'")]
        columns += [*markers[0], *pairs(name, own), *markers[1]]
        ways = [[("MI",) if low == -inf else ("LO", low), ("PL",) if high == inf else ("UP", high)]]
        ways += [[("FX", low)]] * (low == high) + [[("FR",)]] * ((low, high) == (-inf, inf))
        ways += [[("UP", high)]] * (low == 0 <= high < inf) + [[("BV",)]] * (
            name in model.whole and (low, high) == (0, 1)
        )
        ways += [[]] * ((low, high) == (0, 1 if name in model.whole else inf))
        bounds += [
            line(kind, "BND", name, *(_number(rng, each) for each in value)) for kind, *value in rng.choice(ways)
        ]
    lines = [
        "* a model",
        "NAME          random",
        *["OBJSENSE", "    MAX"] * model.maximise,
        "ROWS",
        *rows,
        "COLUMNS",
        *columns,
    ]
    stated = pairs("RHS", [entry for entry in limits if entry[1] or rng.random() < 0.3])
    for section, entries in (("RHS", stated), ("RANGES", pairs("RNG", ranges)), ("BOUNDS", bounds)):
        lines += [section, *entries] if entries or (section == "RHS" and ranges) else []
    return "\n".join([*lines, "ENDATA", ""]).replace("\n", rng.choice(("\n", "\n", "\r\n")))


def random_file(rng, form):
    """A file's name, its text and what it states. The form is lp, free or fixed."""
    model = random_model(rng, has_ranges=form != "lp")
    return ("m.lp", as_lp(rng, model), model) if form == "lp" else ("m.mps", as_mps(rng, model, form == "fixed"), model)


def damaged(rng, text):
    """The text with a slip in it, such as a lost line or a stray word."""
    at, lines = rng.randrange(len(text)), text.splitlines(keepends=True)
    row, stray = (
        rng.randrange(len(lines)),
        rng.choice([*"+-:<>=[]^*/\\.,e0 \n\t'", "inf", " free ", "1e999", "\nend\n"]),
    )
    return rng.choice(
        [
            text[:at],
            text[:at] + text[at + rng.randint(1, 5) :],
            text[:at] + stray + text[at:],
            text[:at] + stray + text[at + 1 :],
            "".join(lines[:row] + lines[row + 1 :]),
            "".join([*lines[:row], rng.choice(lines), *lines[row:]]),
        ]
    )
