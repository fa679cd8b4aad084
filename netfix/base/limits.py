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
