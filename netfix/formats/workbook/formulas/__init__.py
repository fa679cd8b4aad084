"""Works out a workbook's formulas exactly. Nothing is executed, and no other file is read."""
