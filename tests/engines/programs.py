"""Random linear programs, and two independent checks of their answers."""

from fractions import Fraction
from math import inf

import pytest

from netfix.engines.linear.program import Program


def fraction(value):
    return value if isinstance(value, float) else Fraction(int(value.numerator), int(value.denominator))


def random_program(rng, rows, feasible=True, bounded=True):
    """Sparse and degenerate, with empty, parallel, fixed and free columns, and an empty and a redundant row."""
    program, point = Program(rows + 2), []
    for _ in range(rng.randint(rows, 3 * rows)):
        chosen = rng.sample(range(rows), min(rows, rng.choice([0, 1, 1, 2, 2, 3, 4])))
        entries = [(row, rng.choice([1, -1, 1, -1, 2, -3, Fraction(9, 10), Fraction(-1, 3)])) for row in chosen]
        entries += [(rows, 2 * value) for row, value in entries if row == 0]
        for _ in range(rng.choice([1, 1, 2])):
            value, cost = rng.choice([0, 0, 1, 5, Fraction(-7, 3)]), rng.choice([0, 0, 1, 2, -1, Fraction(1, 7)])
            low, high = value - rng.choice([0, 0, 1, 4]), value + rng.choice([0, 1, 4])
            if rng.random() < 0.3 and (cost <= 0 or not bounded):
                low = -inf
            if rng.random() < 0.3 and (cost >= 0 or not bounded):
                high = inf
            program.add(entries, low, high, cost)
            point.append(value)
    program.sums = row_sums(program, point)
    if not feasible:
        row = rng.randrange(1, rows) if rows > 1 else 0
        program.sums[row] = program.sums.get(row, 0) + rng.choice([1, -5, 30])
    return program


def row_sums(program, values):
    sums = {}
    for entries, value in zip(program.entries, values, strict=True):
        for row, coefficient in entries:
            sums[row] = sums.get(row, 0) + fraction(coefficient) * value
    return {row: total for row, total in sums.items() if total}


def proved_cost(program, solution):
    """The cost of a solution, once its potentials have proved that it is the least."""
    values, potentials = (list(map(fraction, part)) for part in solution)
    assert not any(isinstance(number, float) for number in values + potentials)
    assert row_sums(program, values) == {row: total for row, total in program.sums.items() if total}
    for entries, low, high, cost, value in zip(
        program.entries, program.low, program.high, program.cost, values, strict=True
    ):
        tension = sum(fraction(coefficient) * potentials[row] for row, coefficient in entries)
        assert low <= value <= high
        assert tension == cost or value == (high if tension > cost else low)
    return sum(fraction(cost) * value for cost, value in zip(program.cost, values, strict=True))


def by_scipy(program):
    """The least cost in floats, "infeasible" or "unbounded"."""
    linprog = pytest.importorskip("scipy.optimize").linprog
    matrix = [[0.0] * len(program.entries) for _ in range(program.rows)]
    for column, entries in enumerate(program.entries):
        for row, coefficient in entries:
            matrix[row][column] = float(coefficient)
    given = {
        "A_eq": matrix,
        "b_eq": [float(program.sums.get(row, 0)) for row in range(program.rows)],
        "bounds": [(float(low), float(high)) for low, high in zip(program.low, program.high, strict=True)],
    }
    found = linprog(list(map(float, program.cost)), **given)
    if found.status == 0:
        return pytest.approx(found.fun, abs=1e-6)
    return "unbounded" if linprog([0] * len(program.cost), **given).status == 0 else "infeasible"
