"""Random models, laid out in random ways, have the same penalty as their LP files."""

import random
from pathlib import Path

import pytest
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.formula import ArrayFormula

import netfix
from tests.formats.solver_books import needs_libreoffice, recalculated, solver_book

FLIPPED = {"<=": ">=", "=": "=", ">=": "<="}


def random_model(rng):
    """The limits, and for each row its coefficients, its constant, its relation and which limit it has."""
    size = rng.randint(2, 11)
    limits = [rng.randint(1, 80) / rng.choice([1, 1, 4]) for _ in range(rng.randint(3, 6))]
    rows = []
    for _ in range(rng.randint(3, 7)):
        coefficients = [rng.choice([0, 0, 1, 1, 2, 0.5, -1, 1.25]) for _ in range(size)]
        coefficients[rng.randrange(size)] = 1
        relation = rng.choice(["<=", "<=", ">=", ">=", "="])
        rows.append((coefficients, rng.choice([0, 0, 3]), relation, rng.randrange(len(limits))))
    # Whatever else holds, these two disagree.
    limits += [rng.randint(50, 90), rng.randint(1, 9)]
    return limits, [*rows, ([1] * size, 0, ">=", len(limits) - 2), ([2] * size, 0, "<=", len(limits) - 1)]


def lp_file(limits, rows):
    """A limit is a fixed variable. A row's constant is a multiple of `one`, which the test locks."""
    lines = ["Minimize", " cost: 0 x0", "Subject To"]
    for number, (coefficients, constant, relation, limit) in enumerate(rows):
        terms = " ".join(f"{value:+} x{at}" for at, value in enumerate(coefficients))
        lines.append(f" r{number}: {terms} {constant:+} one - limit{limit} {relation} 0")
    lines += ["Bounds", " one = 1", *(f" limit{at} = {value}" for at, value in enumerate(limits)), "End"]
    Path("a.lp").write_text("\n".join(lines))
    return "a.lp"


class Layout:
    """Puts lists on lines of their own, which all run across or all run down."""

    def __init__(self, rng, size):
        self.rng, self.size, self.runs_down = rng, size, rng.random() < 0.5
        self.cells, self.names, self.last = {}, {}, rng.randint(0, 3)
        self.decisions = self.line([rng.choice([None, 0, 7]) for _ in range(size)])
        self.keys = self.line([f"k{at}" for at in range(size)])

    def line(self, values, sheet=""):
        self.last += self.rng.randint(1, 2)
        spots = [(at, self.last) if self.runs_down else (self.last, at) for at in range(2, len(values) + 2)]
        cells = [f"{sheet}{get_column_letter(column)}{row}" for row, column in spots]
        self.cells |= dict(zip(cells, values, strict=True))
        return cells

    def span(self, cells):
        plain = [cell.rpartition("!")[2] for cell in (cells[0], cells[-1])]
        sheet = "Data!" if "!" in cells[0] else "Plan!"
        if self.rng.random() < 0.7:
            return sheet + ":".join(plain)
        name = f"range_{len(self.names)}"
        self.names[name] = sheet + ":".join(
            f"${cell.rstrip('0123456789')}${cell.lstrip(cell.rstrip('0123456789'))}" for cell in plain
        )
        return name

    def total(self, coefficients, constant):
        """A cell with the row's sum."""
        rng, own = self.rng, self.line(coefficients, self.rng.choice(["", "Data!"]))
        numbers, decided, keys = map(self.span, (own, self.decisions, self.keys))
        pairs = list(zip(coefficients, own, self.decisions, strict=True))
        running = self.line([0] * self.size)
        for before, cell, (_, factor, decision) in zip(["0", *running], running, pairs, strict=False):
            self.cells[cell] = f"={before}+{factor}*{decision}"
        first, second = (f"TRANSPOSE({numbers})", decided) if self.runs_down else (numbers, f"TRANSPOSE({decided})")
        formula = rng.choice(
            [
                f"SUMPRODUCT({numbers},{decided})",
                f"SUMPRODUCT({numbers}*{decided})",
                f"{{SUM({decided}*{numbers})",
                f"{{MMULT({first},{second}+0)",
                running[-1],
                "+".join(f"{decision}*{100 * value}%" for value, _, decision in pairs),
                "+".join(f"{value}*SUMIF({numbers},{value},{decided})" for value in sorted(set(coefficients))),
                "+".join(f'{cell}*SUMIFS({decided},{keys},"k{at}")' for at, cell in enumerate(own)),
                "+".join(
                    f'IF({cell}=0,0,{cell}*INDEX({decided},MATCH("k{at}",{keys},0)))' for at, cell in enumerate(own)
                ),
            ]
        )
        (cell,) = self.line([None])
        text = f"={formula.lstrip('{')}+{constant}"
        self.cells[cell] = ArrayFormula(cell, text) if formula.startswith("{") else text
        return cell


def workbook(rng, limits, rows, path):
    layout = Layout(rng, len(rows[0][0]))
    cells, constraints = layout.line(limits, rng.choice(["", "Data!"])), []
    for coefficients, constant, relation, limit in rows:
        total, side = layout.total(coefficients, constant), cells[limit]
        if sum(row[3] == limit for row in rows) == 1 and rng.random() < 0.3:
            constraints.append((total, relation, limits[limit]))
            continue
        if "!" in side or rng.random() < 0.3:
            (side,) = layout.line([f"={side}"])
        constraints.append((side, FLIPPED[relation], total) if rng.random() < 0.3 else (total, relation, side))
    rng.shuffle(constraints)
    first, *others = layout.decisions
    decisions = rng.choice([f"{first}:{others[-1]}", f"{others[0]}:{others[-1]},{first}"])
    return solver_book(layout.cells, decisions, constraints, layout.names, path)


@pytest.mark.parametrize("seed", range(30))
def test_the_penalty_is_that_of_the_lp_file(write, seed):
    rng = random.Random(seed)
    model = random_model(rng)
    wanted = netfix.repair(lp_file(*model), lock=["one"])
    result = netfix.repair(workbook(rng, *model, "a.xlsx"), solver=True, strict=True)
    assert (result.status, result.optimum) == (wanted.status, wanted.optimum)
    if result.status == "repaired":
        result.save("b.xlsx")
        assert netfix.check("b.xlsx", solver=True, strict=True).status == "feasible"


@needs_libreoffice
def test_repaired_workbooks_pass_once_libreoffice_has_recalculated_them(write):
    paths = []
    for seed in range(8):
        rng = random.Random(seed)
        result = netfix.repair(workbook(rng, *random_model(rng), "a.xlsx"), solver=True)
        if result.status == "repaired":
            paths.append(f"{seed}.xlsx")
            result.save(paths[-1])
    assert len(paths) > 4
    for path in recalculated(paths):
        assert netfix.check(path, solver=True, strict=True).status == "feasible"
