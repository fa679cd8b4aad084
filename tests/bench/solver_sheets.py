"""Solver workbooks for the benchmark, and the time that openpyxl takes to load one.

python -m tests.bench.solver_sheets FILE
"""

import random
import sys

import openpyxl
from openpyxl.utils import get_column_letter

# Mills and shops, by the number of decisions: Solver's own limit, and a size that OpenSolver allows.
SIZES = {200: (10, 20), 20_000: (100, 200)}
SHORTFALL = 75


def solver_workbook(path, decisions):
    """A transport plan whose mills fall short of its shops by SHORTFALL, which is the least penalty too."""
    from tests.formats.solver_books import add_solver, workbook_with

    (mills, shops), rng = SIZES[decisions], random.Random(decisions)
    demands = [rng.randint(20, 90) for _ in range(shops)]
    share, rest = divmod(sum(demands) - SHORTFALL, mills)
    columns = list(map(get_column_letter, range(2, shops + 2)))
    last, shipped, capacity = (get_column_letter(shops + further) for further in (1, 2, 4))
    names, top, bottom = [f"Shop {shop}" for shop in range(shops)], mills + 4, 2 * mills + 3
    costs = [[f"Mill {mill}", *(rng.randint(10, 99) / 10 for _ in range(shops))] for mill in range(mills)]
    plan = [
        [f"Mill {mill}", *[0] * shops, f"=SUM(B{row}:{last}{row})", "<=", share + (mill < rest)]
        for mill, row in enumerate(range(top, bottom + 1))
    ]
    rows = [["Cost", *names], *costs, [], ["Shipments", *names, "Shipped", None, "Capacity"], *plan]
    rows += [["Received", *(f"=SUM({column}{top}:{column}{bottom})" for column in columns)], ["Demand", *demands]]
    rows += [["Total cost", f"=SUMPRODUCT(B2:{last}{mills + 1},B{top}:{last}{bottom})"]]
    workbook = workbook_with({"A1": rows})
    constraints = [
        (f"{shipped}{top}:{shipped}{bottom}", "<=", f"{capacity}{top}:{capacity}{bottom}"),
        (f"B{bottom + 1}:{last}{bottom + 1}", ">=", f"B{bottom + 2}:{last}{bottom + 2}"),
    ]
    add_solver(workbook["Plan"], f"B{top}:{last}{bottom}", constraints, opt=f"B{bottom + 3}")
    workbook.save(path)


def load_with_openpyxl(path):
    """The baseline: once for the formulas, and once for the values."""
    openpyxl.load_workbook(path)
    openpyxl.load_workbook(path, data_only=True)


if __name__ == "__main__":
    load_with_openpyxl(sys.argv[1])
