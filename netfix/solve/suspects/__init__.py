"""Suspects: the series and families of a model's bounds that are enough alone, with all else locked."""
