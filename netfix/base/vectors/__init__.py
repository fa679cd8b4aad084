"""Exact integer vectors, so that one body of code serves both installs.

A vector is either `Plain` (Python integers of any size) or a numpy array: of int64, of bool, or, if it is wide, of
Python integers. Vectors that meet in one expression are all plain or all arrays. Masks select through `nonzero`,
never by direct indexing.

No int64 may wrap. Values that enter an array stay within `SAFE`, which leaves room to add a few of them;
every sum over many is guarded here and raises `TooLargeError` before it could overflow.
"""

from netfix.base.vectors.arrays import as_vector, numpy_installed
from netfix.base.vectors.core import (
    SAFE,
    TooLargeError,
    clip,
    concat,
    convert,
    count,
    counting,
    fitted,
    flags,
    full,
    is_compiled,
    is_wide,
    like,
    magnitude,
    make,
    make_wide,
    mask,
    maximum,
    minimum,
    narrow,
    nearest_zero,
    nonzero,
    where,
    widen,
    zeros,
)
from netfix.base.vectors.graphs import components, reachable
from netfix.base.vectors.kinds import Operand, Vector
from netfix.base.vectors.sorting import (
    distinct,
    each,
    encode,
    order,
    order_within,
    ordered,
    position_of_largest,
    run_numbers,
    run_starts,
    unique,
)
from netfix.base.vectors.sums import dot, lower_at, products, ranges, repeated, sum_by, sums_before, tally, total
from netfix.base.vectors.text import join_texts, to_bytes

__all__ = [
    "SAFE",
    "Operand",
    "TooLargeError",
    "Vector",
    "as_vector",
    "clip",
    "components",
    "concat",
    "convert",
    "count",
    "counting",
    "distinct",
    "dot",
    "each",
    "encode",
    "fitted",
    "flags",
    "full",
    "is_compiled",
    "is_wide",
    "join_texts",
    "like",
    "lower_at",
    "magnitude",
    "make",
    "make_wide",
    "mask",
    "maximum",
    "minimum",
    "narrow",
    "nearest_zero",
    "nonzero",
    "numpy_installed",
    "order",
    "order_within",
    "ordered",
    "position_of_largest",
    "products",
    "ranges",
    "reachable",
    "repeated",
    "run_numbers",
    "run_starts",
    "sum_by",
    "sums_before",
    "tally",
    "to_bytes",
    "total",
    "unique",
    "where",
    "widen",
    "zeros",
]
