"""Reads networks from YAML, CSV, DIMACS and networkx graphs; patches them and writes them."""
