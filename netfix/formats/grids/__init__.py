"""Finds, reads and patches the tables in files of cells: text and workbooks alike."""
