"""pandas and polars tables. Neither library is imported: a frame is known by what it can do."""

from typing import TypeGuard

from netfix.formats.frames.columns import Frame as Frame


def is_frame(thing: object) -> TypeGuard[Frame]:
    return (hasattr(thing, "iloc") or hasattr(thing, "get_columns")) and hasattr(thing, "columns")
