"""Splits a large program into blocks that share no row. The simplex method is quicker on them one by one."""

from typing import Any, NamedTuple

import numpy as np

from netfix.base import tuning
from netfix.engines.linear.floats import Matrix


class Block(NamedTuple):
    """Some rows and columns of a program, by their indices there, and their matrix. All are numpy arrays."""

    rows: Any
    columns: Any
    starts: Any
    indices: Any
    coefficients: Any

    @property
    def owners(self) -> Any:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.columns)), np.diff(self.starts))


def split_into_blocks(matrix: Matrix) -> list[Block]:
    """Small connected parts are packed together, since each block costs a call of the solver."""
    starts, indices = np.array(matrix.starts), np.array(matrix.indices)
    whole = Block(np.arange(matrix.rows), np.arange(len(starts) - 1), starts, indices, np.array(matrix.coefficients))
    if matrix.rows < 2 * tuning.BLOCK_ROWS:
        return [whole]
    # A column without entries may go anywhere.
    first_rows = indices[np.minimum(starts[:-1], len(indices) - 1)]
    owners = whole.owners
    parts = _connected_parts(matrix.rows, first_rows[owners], indices)
    sizes = np.bincount(parts)
    _, row_blocks = np.unique(((np.cumsum(sizes) - sizes) // tuning.BLOCK_ROWS)[parts], return_inverse=True)
    count, lengths, renumbered = row_blocks.max() + 1, np.diff(starts), np.zeros(matrix.rows, int)
    grouped = (_grouped(labels, count) for labels in (row_blocks, row_blocks[first_rows], row_blocks[indices]))
    blocks = []
    for rows, columns, entries in zip(*grouped, strict=True):
        if not len(entries):
            # HiGHS gives no basis for rows alone. Their slacks are the only one.
            continue
        renumbered[rows] = np.arange(len(rows))
        own_starts = np.concatenate([[0], np.cumsum(lengths[columns])])
        blocks.append(Block(rows, columns, own_starts, renumbered[indices[entries]], whole.coefficients[entries]))
    return blocks


def _connected_parts(count: int, ends: Any, other_ends: Any) -> Any:
    """For each row, the least row that the pairs of ends connect it with."""
    roots = np.arange(count)
    while (apart := ends != other_ends).any():
        ends, other_ends = ends[apart], other_ends[apart]
        np.minimum.at(roots, np.maximum(ends, other_ends), np.minimum(ends, other_ends))
        while ((higher := roots[roots]) != roots).any():
            roots = higher
        ends, other_ends = roots[ends], roots[other_ends]
    return roots


def _grouped(labels: Any, count: int) -> list[Any]:
    """The indices that have each label, in order."""
    return list(np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels, minlength=count))[:-1]))
