"""Standard output and standard error, as pipelines need them."""

import io
import os
import sys
from typing import TextIO

from netfix.base.errors import refusal
from netfix.base.files import write_all


def put(stream: TextIO | None, content: str | bytes) -> None:
    """Write and flush. A reader that has gone away is no error: the rest of the run and its exit code still count."""
    if stream is None or not content:
        return
    data = content if isinstance(content, bytes) else content.encode(stream.encoding or "utf-8", "backslashreplace")
    try:
        stream.flush()
        _write(stream, data)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if not isinstance(error, BrokenPipeError) and stream is not sys.stderr:
            raise refusal(
                f"cannot write to standard output: {error.strerror}", "free some space, or send it elsewhere"
            ) from error


def _write(stream: TextIO, data: bytes) -> None:
    try:
        descriptor = stream.fileno()
    except io.UnsupportedOperation:
        stream.buffer.write(data)
    else:
        write_all(descriptor, data)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def wants_colour(stream: TextIO | None) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def width_of(stream: TextIO | None) -> int:
    given = os.environ.get("COLUMNS", "")
    columns = int(given) if given.isdecimal() else 0
    if not columns and stream and is_terminal(stream):
        columns = os.get_terminal_size(stream.fileno()).columns
    return min(max(columns or 80, 40), 1000)
