"""Gets at the columns of a pandas or polars table, and copies one with new values."""

from collections.abc import Callable, Container, Hashable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, Protocol, cast

from netfix.base.exact import parse_number, size_of

# A header, and what fetches its cells.
FrameColumn = tuple[str, Callable[[], list[Hashable]]]


class Frame(Protocol):
    """Both libraries are untyped here."""

    @property
    def columns(self) -> Any: ...
    def __len__(self) -> int: ...


def _values(series: Any) -> list[Hashable]:
    # As a Python float, a narrower one would show digits that it never had.
    if str(series.dtype).lower() in ("float32", "float16"):
        series = series.astype(str) if hasattr(series, "astype") else series.cast(str)
        return [
            None if text in (None, "nan", "NaN", "<NA>") or text != text else float(text) for text in series.to_list()
        ]
    return cast(list[Hashable], series.to_list())


def _all_series(frame: Any) -> list[Any]:
    return (
        [frame.iloc[:, at] for at in range(len(frame.columns))] if hasattr(frame, "iloc") else list(frame.get_columns())
    )


def columns_of(frame: Frame) -> list[FrameColumn]:
    labels = ("" if str(label).startswith("Unnamed: ") else str(label).strip() for label in frame.columns)
    return [(label, partial(_values, series)) for label, series in zip(labels, _all_series(frame), strict=True)]


def index_of(frame: Any) -> list[FrameColumn]:
    names = frame.index.names if hasattr(frame, "iloc") else []
    return [(str(name or ""), partial(_values, frame.index.get_level_values(at))) for at, name in enumerate(names)]


def copy_with(frame: Any, texts: Mapping[int, Mapping[int, str]], width: int) -> Frame:
    """`texts` is by position and row. Positions count `width` columns, of which the first may be the index."""
    is_pandas = hasattr(frame, "iloc")
    copy, all_series = frame.copy() if is_pandas else frame.clone(), _all_series(frame)
    for position, new in texts.items():
        at = position - (width - len(all_series))
        series, values = all_series[at], _values(all_series[at])
        holds_text = any(isinstance(value, str) for value in values)
        for row, text in new.items():
            values[row] = text if holds_text else _number(text)
        if is_pandas:
            has_exact = any(isinstance(value, str | Fraction) for value in values) or series.dtype == object
            copy.isetitem(at, type(series)(values, index=frame.index, dtype=object if has_exact else None))
        else:
            if any(isinstance(value, str | Fraction) for value in values):
                values = [None if value is None else str(value) for value in values]
            copy = copy.with_columns(type(series)(series.name, values, strict=False))
    return cast(Frame, copy)


def with_rows(
    frame: Any, width: int, likes: list[int], naming: Container[int], period: int, labels: list[str]
) -> Frame:
    """A copy with a row for each label, named as the rows `likes` are. An index that holds names becomes columns."""
    if width > len(frame.columns):
        frame = frame.reset_index(names=[name or "node" for name in frame.index.names])
    columns = {}
    for at, series in enumerate(_all_series(frame)):
        values = _values(series)
        columns[series.name] = values + [values[row] if at in naming else None for row in likes]
    name = frame.columns[period] if period < width else "period"
    old = columns[name][: len(frame)] if name in columns else [None] * len(frame)
    as_stated = {cell_text(value): value for value in old}
    periods = [*old, *(as_stated.get(label, label) for label in labels)]
    is_mixed = len({isinstance(value, str) for value in periods if cell_text(value)}) > 1
    columns[name] = [cell_text(value) or None for value in periods] if is_mixed else periods
    return cast(Frame, type(frame)(columns) if hasattr(frame, "iloc") else type(frame)(columns, strict=False))


def _number(text: str) -> int | float | Fraction | None:
    """A float where that is exact, since a frame's other numbers are floats."""
    if not text:
        return None
    number = parse_number(text)
    if size_of(number) > 2**53:
        return Fraction(number)
    return number if isinstance(number, int) or parse_number(repr(float(number))) != number else float(number)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    text = str(value)
    # A column of whole numbers with a gap in it has become floats.
    return "" if text in ("None", "nan", "NaN", "<NA>", "NaT") else text.removesuffix(".0").removesuffix(" 00:00:00")
