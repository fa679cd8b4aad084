"""Splits a large, regular block of lines into columns with numpy.

It only cuts text into cells, and declines anything irregular. The careful readers' code gives the cells their
meaning, so both paths give the same network.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from netfix.base import tuning, vectors
from netfix.base.vectors.arrays import np
from netfix.model.table import Column

if TYPE_CHECKING:
    from numpy.typing import NDArray

_WIDEST_CELL = 128
_MIX = 0x9E3779B97F4A7C15


def is_worthwhile(text: str) -> bool:
    return len(text) >= tuning.QUICK_READ_CHARACTERS and vectors.numpy_installed()


def split_columns(
    body: str, separator: str, width: int, groups: Sequence[Sequence[int]]
) -> dict[int, Column[str]] | None:
    """The wanted columns by position, if every line has `width` cells. Those in a group share their values."""
    from concurrent.futures import ThreadPoolExecutor

    data = body.encode(errors="surrogatepass")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    if b"\r" in data or not separator.isascii():
        return None
    data = b"".join([data.rstrip(b"\n"), b"\n", bytes(_WIDEST_CELL + 8)])
    codes = np.frombuffer(data, "uint8")
    is_line_end = codes == ord("\n")
    rows = int(np.count_nonzero(is_line_end))
    is_line_end |= codes == ord(separator)
    ends = np.flatnonzero(is_line_end).astype("int32")
    del is_line_end
    if len(ends) != rows * width or (codes[ends[width - 1 :: width]] != ord("\n")).any():
        return None
    starts = np.concatenate([np.zeros(1, "int32"), ends[:-1] + 1])
    if b'"' in data:
        wrapped = (codes[starts] == ord('"')) & (codes[ends - 1] == ord('"')) & (ends - starts > 1)
        if 2 * np.count_nonzero(wrapped) != data.count(b'"'):
            return None
        starts, ends = starts + wrapped, ends - wrapped

    # The eight bytes that start at each position.
    words_at = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
    keep = np.array([2 ** (8 * size) - 1 for size in range(9)], "uint64")

    def read(group: Sequence[int]) -> list[tuple[int, Column[str]]] | None:
        begin = np.concatenate([starts[position::width] for position in group])
        sizes = np.concatenate([ends[position::width] for position in group]) - begin
        longest = max(int(sizes.max()), 1)
        if longest > _WIDEST_CELL:
            return None
        words = [words_at[begin + at] & keep[np.clip(sizes - at, 0, 8)] for at in range(0, longest, 8)]
        first = _first_equal(words)
        if first is None:
            return None
        distinct = np.flatnonzero(first == np.arange(len(first), dtype="int32"))
        numbers = np.empty(len(first), "int64")
        numbers[distinct] = np.arange(len(distinct))
        cells = np.stack([word[distinct] for word in words], axis=1).view(f"S{8 * len(words)}").ravel()
        values = b"\n".join(cells.tolist()).decode(errors="surrogatepass").split("\n")
        parts = np.split(numbers[first], len(group))
        return [
            (position, Column(values, vectors.as_vector(part))) for position, part in zip(group, parts, strict=True)
        ]

    # numpy lets go of Python's lock, so a second core helps; the names take longest and go first.
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(read, sorted(groups, key=len, reverse=True)))
    return None if None in found else dict(pair for pairs in found for pair in pairs or ())


def _first_equal(words: list["NDArray[np.uint64]"]) -> "NDArray[np.int32] | None":
    """For each row, the first row with the same words: a hash table filled for all rows at once."""
    key = words[0]
    for word in words[1:]:
        key = (key ^ (key >> np.uint64(29))) * np.uint64(_MIX) + word
    first = pending = np.arange(len(key), dtype="int32")
    keys = key
    for attempt in range(1, 40):
        bits = min(max(len(pending).bit_length(), 8), 24)
        slots = (keys * np.uint64(pow(_MIX, attempt, 2**64)) >> np.uint64(64 - bits)).view("int64")
        table = np.empty(2**bits, "int32")
        # Of several rows for one slot the last assigned stays, so reversing leaves the first.
        table[slots[::-1]] = pending[::-1]
        found = table[slots]
        if attempt == 1:
            first = found
        else:
            first[pending] = found
        unsettled = np.flatnonzero(key[found] != keys)
        if not len(unsettled):
            return first if all((word[first] == word).all() for word in words[1:]) else None
        pending, keys = pending[unsettled], keys[unsettled]
    return None
