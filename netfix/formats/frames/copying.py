"""Copies a frame with new values and rows. The index stays, and a column's dtype is widened only where it must be."""

import sys
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

from netfix.base.exact import format_number, parse_number, size_of
from netfix.formats.frames.columns import Frame, FrameColumn, cell_text, columns_of, is_pandas, values_of

# The digits that a decimal column of Arrow or polars can have.
_DECIMAL_DIGITS = 38


def plain_copy(frame: Any) -> Frame:
    return cast(Frame, frame.copy() if is_pandas(frame) else frame.clone())


def with_numbers(frame: Any, texts: Mapping[int, Mapping[int, str]]) -> Frame:
    """A copy with new numbers, which are given by a column's place in `columns_of`, and then by row."""
    columns = columns_of(frame)
    series = [_with_numbers(each, texts[at]) if at in texts else each.series for at, each in enumerate(columns)]
    return _frame_of(frame, series, keeps_index=not any(columns[at].in_index for at in texts))


def with_rows(frame: Any, likes: list[int], copied: Collection[int], period: int | str, labels: list[str]) -> Frame:
    """A copy with a row for each period's label, which is empty but for the `copied` cells of the rows `likes`.

    `copied` and `period` are places in `columns_of`. If `period` is a header instead, that column is added.
    """
    columns, series = columns_of(frame), []
    for at, column in enumerate(columns):
        if at == period:
            series.append(_with_periods(column, labels))
        elif at not in copied and column.in_index and not column.label and column.series.dtype.kind in "iu":
            start = max(cast(list[int], column.values)) + 1
            series.append(_holding(column.series, [*column.values, *range(start, start + len(likes))], []))
        elif at in copied or (column.in_index and not _holds_numbers(column)):
            series.append(_taken(column.series, [*range(len(frame)), *likes]))
        else:
            series.append(_padded(column.series, len(likes)))
    copy: Any = _frame_of(frame, series, keeps_index=False)
    if isinstance(period, int):
        return cast(Frame, copy)
    periods = [*[None] * len(frame), *labels]
    if is_pandas(frame):
        copy.insert(len(copy.columns), period, periods)
        return cast(Frame, copy)
    return cast(Frame, copy.with_columns(type(series[0])(period, periods)))


def _holds_numbers(column: FrameColumn) -> bool:
    return column.series.dtype.kind in "iuf"


def _frame_of(frame: Any, series: list[Any], keeps_index: bool) -> Frame:
    """A frame with the labels of `frame`, from a series for each of its `columns_of`."""
    if not is_pandas(frame):
        return cast(Frame, type(frame)(series))
    pandas, depth = sys.modules["pandas"], frame.index.nlevels
    copy = type(frame)({at: each.reset_index(drop=True) for at, each in enumerate(series[depth:])})
    if keeps_index:
        index = frame.index.copy()
    elif depth > 1:
        index = pandas.MultiIndex.from_arrays(series[:depth], names=frame.index.names)
    else:
        index = pandas.Index(series[0], tupleize_cols=False).rename(frame.index.name)
    copy.index, copy.columns, copy.attrs = index, frame.columns.copy(), frame.attrs
    return cast(Frame, copy)


def _taken(series: Any, rows: list[int]) -> Any:
    return series.iloc[rows] if is_pandas(series) else series.gather(rows)


def _padded(series: Any, count: int) -> Any:
    """The series with empty cells at its end. numpy's whole numbers and truths become nullable for that."""
    if not is_pandas(series):
        return series.extend_constant(None, count)
    if series.dtype.kind in "iub" and not hasattr(series.dtype, "na_value"):
        series = series.convert_dtypes()
    return series.reset_index(drop=True).reindex(range(len(series) + count))


def _with_periods(column: FrameColumn, labels: list[str]) -> Any:
    """The column with these labels at its end, as values of its own kind if it can hold them."""
    stated = dict(zip(column.texts, column.values, strict=True))
    new = [stated.get(label, label) for label in labels]
    # The new labels are converted one by one, since neither library reads text and dates in one list.
    with suppress(Exception):
        new = [stated[label] if label in stated else _like(column.series, label) for label in labels]
    if list(map(cell_text, new)) == labels and (found := _try(column.series, [*column.values, *new], None)) is not None:
        return found
    return _holding(column.series, [text or None for text in [*column.texts, *labels]], [])


def _like(series: Any, label: str) -> Any:
    """A period's label as a value of the series' dtype."""
    if is_pandas(series):
        return label if series.dtype == "category" else type(series)([label]).astype(series.dtype).iloc[0]
    text = type(series)([label])
    return (text.str.strptime(series.dtype) if series.dtype.is_temporal() else text.cast(series.dtype))[0]


def _with_numbers(column: FrameColumn, texts: Mapping[int, str]) -> Any:
    """The column with new numbers, of the kind that it holds: text, Decimal, or else whole or floating."""
    values: list[Any] = list(column.values)
    kind = next((kind for kind in (str, Decimal) if any(isinstance(value, kind) for value in values)), float)
    for row, text in texts.items():
        values[row] = _number(text, kind)
    return _holding(column.series, values, list(_wider_dtypes(column.series, values)))


def _number(text: str, kind: type) -> object:
    """A number as an object of that kind where that is exact, and otherwise as an int or a Fraction."""
    if not text or kind is str:
        return text or None
    number = parse_number(text)
    if kind is Decimal:
        return number if "/" in format_number(number) else Decimal(format_number(number))
    is_float = not isinstance(number, int) and size_of(number) < 2**53 and parse_number(repr(float(number))) == number
    return float(number) if is_float else number


def _wider_dtypes(series: Any, values: Sequence[object]) -> Iterator[Any]:
    """The dtypes to try where the series' own cannot hold the values, of the same family first."""
    exponents = [value.as_tuple().exponent for value in values if isinstance(value, Decimal)]
    places = max((-exponent for exponent in exponents if isinstance(exponent, int)), default=None)
    name = str(series.dtype).lower()

    def numeric(whole: Any, fractional: Any) -> list[Any]:
        return [whole, fractional] if "int" in name else [fractional]

    if places is not None and places > _DECIMAL_DIGITS:
        return
    if not is_pandas(series):
        polars = sys.modules["polars"]
        wider = numeric(polars.Int64, polars.Float64)
        yield from wider if places is None else [polars.Decimal(_DECIMAL_DIGITS, max(places, 0))]
    elif "[pyarrow]" in name and places is not None:
        yield type(series.dtype)(sys.modules["pyarrow"].decimal128(_DECIMAL_DIGITS, max(places, 0)))
    elif "[pyarrow]" in name:
        yield from numeric("int64[pyarrow]", "double[pyarrow]")
    elif places is None and hasattr(series.dtype, "numpy_dtype"):
        yield from numeric("Int64", "Float64")
    elif places is None:
        yield from numeric("int64", "float64")


def _holding(series: Any, values: list[Any], wider: list[Any]) -> Any:
    """A series of the values, in the first dtype that holds them exactly: its own, a wider one, or objects or text."""
    for dtype in (None, *wider):
        if (found := _try(series, values, dtype)) is not None:
            return found
    if is_pandas(series):
        return type(series)(values, dtype=object)
    return type(series)(series.name, [cell_text(value) or None for value in values])


def _try(series: Any, values: list[Any], dtype: Any) -> Any:
    """The values as a series of that dtype, or of the series' own. None if one of them would change."""
    dtype, texts = series.dtype if dtype is None else dtype, list(map(cell_text, values))
    # Each library and version has its own errors and warnings for a value that does not fit.
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        if not is_pandas(series):
            if any(isinstance(value, Fraction) for value in values):
                return None
            found = type(series)(series.name, values, dtype=dtype, strict=False)
        elif hasattr(dtype, "categories"):
            added = [value for value, text in zip(values, texts, strict=True) if text and value not in dtype.categories]
            categories = [*dtype.categories, *dict.fromkeys(added)] if added else dtype.categories
            found = type(series)(values, dtype=type(dtype)(categories, dtype.ordered))
        else:
            cells = [
                value if text or str(dtype) == "object" else None for value, text in zip(values, texts, strict=True)
            ]
            found = type(series)(cells, dtype=dtype)
        if all(map(_are_same, texts, map(cell_text, values_of(found)))):
            return found
    return None


def _are_same(wanted: str, found: str) -> bool:
    return wanted == found or parse_number(wanted) == parse_number(found)
