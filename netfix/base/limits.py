"""Limits on input, set above anything real. docs/formats.md lists them."""

FILE_BYTES = 2**30
YAML_BYTES = 2**28
WORKBOOK_UNPACKED_BYTES = 400 * 2**20
DIGITS = 400
EXPONENT = 400
DENOMINATOR_DIGITS = 500
YAML_DEPTH = 5_000
YAML_ALIASED_VALUES = 10_000_000
PERIODS = 100_000
# Arcs times periods, and nodes times periods.
UNFOLDED = 20_000_000
DECLARED_NODES = 50_000_000
# Of a Solver model: its decisions, and its constraints; and the terms of all its formulas once they are written out.
SOLVER_CELLS = 500_000
SOLVER_TERMS = 2_000_000
# Past this many cells in the sums of a Solver model, the numbers that they add are not named one by one.
SOLVER_ADDED_CELLS = 5_000
# Cells visited and terms added while a workbook's formulas are worked out.
FORMULA_STEPS = 20_000_000
# Of a number that a formula gives, above or below the fraction bar.
FORMULA_DIGITS = 2_000
