"""Reads, patches and writes networks. Each format is a sub-package, and a line in `table`."""
