"""Vectors as bytes and as text."""

import sys
from array import array as packed_array

from netfix.base.vectors.arrays import np
from netfix.base.vectors.kinds import Vector
from netfix.base.vectors.plain import Plain


def packed(vector: Vector) -> "packed_array[int]":
    """The items as an array of the standard library, which can grow."""
    return packed_array("q", vector.items if isinstance(vector, Plain) else np.asarray(vector, "int64").tobytes())


def to_bytes(vector: Vector) -> bytes:
    """The items as little-endian int64, the same for both kinds of vector."""
    if not isinstance(vector, Plain):
        return bytes(np.asarray(vector, "<i8").tobytes())
    items = packed(vector)
    if sys.byteorder == "big":
        items.byteswap()
    return items.tobytes()


def join_texts(texts: list[str], codes: Vector) -> str:
    """The ASCII text for each code, with commas between."""
    if isinstance(codes, Plain):
        return ",".join(map(texts.__getitem__, codes.items))
    padded = np.array([f"{text}," for text in texts], dtype="S")[codes].view("uint8")
    return str(padded[padded != 0][:-1].tobytes().decode())
