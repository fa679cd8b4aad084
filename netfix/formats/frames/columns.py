"""Gets at the columns of a pandas or polars table. The levels of a pandas index count as its first columns."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, cast


class Frame(Protocol):
    """A pandas or polars table. Both libraries are untyped here."""

    @property
    def columns(self) -> Any: ...
    def __len__(self) -> int: ...
    def head(self, rows: int, /) -> Any: ...


@dataclass(eq=False)
class FrameColumn:
    # Empty if it has no name.
    label: str
    series: Any
    in_index: bool = False

    @cached_property
    def values(self) -> list[Hashable]:
        return values_of(self.series)

    @cached_property
    def texts(self) -> list[str]:
        return list(map(cell_text, self.values))

    @property
    def order(self) -> list[str]:
        """The categories of an ordered pandas categorical or a polars enum. Other columns have none."""
        dtype = self.series.dtype
        is_ordered = getattr(dtype, "ordered", False) if is_pandas(self.series) else type(dtype).__name__ == "Enum"
        return [cell_text(value).strip() for value in dtype.categories.to_list()] if is_ordered else []


def is_pandas(table_or_series: object) -> bool:
    return hasattr(table_or_series, "iloc")


def columns_of(frame: Any) -> list[FrameColumn]:
    if not is_pandas(frame):
        return [FrameColumn(_label(series.name), series) for series in frame.get_columns()]
    index = frame.index.set_names(list(range(frame.index.nlevels))).to_frame(index=False)
    levels = [FrameColumn(_label(name), index.iloc[:, at], True) for at, name in enumerate(frame.index.names)]
    return levels + [FrameColumn(_label(name), frame.iloc[:, at]) for at, name in enumerate(frame.columns)]


def _label(name: object) -> str:
    return "" if name is None or str(name).startswith("Unnamed: ") else str(name).strip()


def values_of(series: Any) -> list[Hashable]:
    """The cells as Python objects. A float of under 64 bits becomes the one with the same shortest decimal form."""
    if not is_pandas(series):
        if str(series.dtype) in ("Float32", "Float16"):
            return [text and float(text) for text in series.cast(str).to_list()]
    elif narrow := _narrow_float(series.dtype):
        return [float(str(narrow(value))) if isinstance(value, float) else value for value in series.astype(object)]
    return cast(list[Hashable], series.to_list())


def _narrow_float(dtype: Any) -> Any:
    """numpy's type for the floats behind a plain, nullable, Arrow, sparse or categorical dtype, if they are narrow."""
    if hasattr(dtype, "categories"):
        dtype = dtype.categories.dtype
    if hasattr(arrow := getattr(dtype, "pyarrow_dtype", None), "index_type"):
        dtype = type(dtype)(arrow.value_type)  # type: ignore[union-attr]
    dtype = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
    return dtype.type if dtype.kind == "f" and dtype.itemsize < 8 else None


def cell_text(value: object) -> str:
    """A cell as a CSV file would hold it."""
    if isinstance(value, str):
        return value
    text = str(value)
    # A column of whole numbers with a gap in it has become floats.
    return "" if text in ("None", "nan", "NaN", "<NA>", "NaT") else text.removesuffix(".0").removesuffix(" 00:00:00")
