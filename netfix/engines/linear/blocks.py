"""Splits a large program into blocks that share no row. The simplex method is quicker on them one by one."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netfix.base import tuning
from netfix.engines.linear.floats import Matrix

Indices: TypeAlias = NDArray[np.intp]
Floats: TypeAlias = NDArray[np.float64]


class Submatrix(NamedTuple):
    """Some rows and columns of a program, by their indices there, and their matrix."""

    rows: Indices
    columns: Indices
    starts: Indices
    indices: Indices
    coefficients: Floats

    @property
    def owners(self) -> Indices:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.columns)), np.diff(self.starts))

    def tensions(self, potentials: Floats) -> Floats:
        return np.asarray(np.bincount(self.owners, self.coefficients * potentials[self.indices], len(self.columns)))


def as_block(matrix: Matrix) -> Submatrix:
    lists = matrix.starts, matrix.indices, matrix.coefficients
    return Submatrix(np.arange(matrix.rows), np.arange(len(matrix.starts) - 1), *map(np.array, lists))


def open_hubs(whole: Submatrix, low: Floats, high: Floats, cost: Floats) -> tuple[Indices, Indices]:
    """The very long rows that have an outlet, and their outlets: columns of their own that are free and unlimited.

    Such a row, as that of a network's source or sink, seldom binds, yet it joins all the parts that it touches.
    """
    outlets = np.flatnonzero((np.diff(whole.starts) == 1) & (cost == 0) & np.isinf(high - low))
    rows, firsts = np.unique(whole.indices[whole.starts[outlets]], return_index=True)
    are_long = np.bincount(whole.indices)[rows] >= tuning.BLOCK_ROWS
    return rows[are_long], outlets[firsts][are_long]


def with_rows_emptied(whole: Submatrix, rows: Indices) -> Submatrix:
    are_kept = ~np.isin(whole.indices, rows)
    starts = np.concatenate([[0], np.cumsum(are_kept)])[whole.starts]
    return whole._replace(starts=starts, indices=whole.indices[are_kept], coefficients=whole.coefficients[are_kept])


def with_columns(whole: Submatrix, are_kept: NDArray[np.bool_]) -> Submatrix:
    lengths = np.diff(whole.starts)
    entries = np.repeat(are_kept, lengths)
    starts = np.concatenate([[0], np.cumsum(lengths[are_kept])])
    return Submatrix(whole.rows, whole.columns[are_kept], starts, whole.indices[entries], whole.coefficients[entries])


def split_into_blocks(whole: Submatrix) -> list[Submatrix]:
    """The connected parts. Small ones are packed together, since each block costs a call of the solver."""
    row_count, starts, indices = len(whole.rows), whole.starts, whole.indices
    if row_count < 2 * tuning.BLOCK_ROWS or not len(indices):
        return [whole]
    # A column without entries may go anywhere.
    first_rows = indices[np.minimum(starts[:-1], len(indices) - 1)]
    owners = whole.owners
    parts = _connected_parts(row_count, first_rows[owners], indices)
    sizes = np.bincount(parts)
    _, row_blocks = np.unique(((np.cumsum(sizes) - sizes) // tuning.BLOCK_ROWS)[parts], return_inverse=True)
    count = row_blocks.max() + 1
    lengths = np.diff(starts)
    renumbered = np.zeros(row_count, int)
    grouped = (_grouped(labels, count) for labels in (row_blocks, row_blocks[first_rows], row_blocks[indices]))
    blocks = []
    for rows, columns, entries in zip(*grouped, strict=True):
        if not len(entries):
            # HiGHS gives no basis for rows alone. Their slacks are the only one.
            continue
        renumbered[rows] = np.arange(len(rows))
        own_starts = np.concatenate([[0], np.cumsum(lengths[columns])])
        blocks.append(Submatrix(rows, columns, own_starts, renumbered[indices[entries]], whole.coefficients[entries]))
    return blocks


def _connected_parts(count: int, ends: Indices, other_ends: Indices) -> Indices:
    """For each row, the least row that the pairs of ends connect it with."""
    roots = np.arange(count)
    while (apart := ends != other_ends).any():
        ends, other_ends = ends[apart], other_ends[apart]
        np.minimum.at(roots, np.maximum(ends, other_ends), np.minimum(ends, other_ends))
        while ((higher := roots[roots]) != roots).any():
            roots = higher
        ends, other_ends = roots[ends], roots[other_ends]
    return roots


def _grouped(labels: Indices, count: int) -> list[Indices]:
    """The indices that have each label, in order."""
    return list(np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels, minlength=count))[:-1]))
