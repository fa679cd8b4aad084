"""The models that Excel's Solver keeps in a workbook. docs/formats/solver.md gives the rules."""
