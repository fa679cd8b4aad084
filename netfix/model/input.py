"""What is known about any input that has been read, be it a network or a model."""

import os
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

from netfix.base.errors import Fault
from netfix.model.results import Block, Reading


class Origin(NamedTuple):
    """The files that an input came from."""

    format: str
    # The main file and its further tables, as named and with their content as read. Python objects have none.
    files: Mapping[str, bytes]
    # The folder that the names start from.
    folder: str

    def paths(self) -> list[str]:
        """The files, by paths that hold from any folder."""
        return [os.path.join(self.folder, name) for name in self.files]


@dataclass(eq=False, repr=False)
class Input:
    """Where an input came from, how it was read, and what the reader has to say about it."""

    title: str
    _: KW_ONLY
    # The reading options that gave it, for the certificate.
    reading: Reading = field(default_factory=dict)
    # Notes belong in the report. Doubts are signs that the file was read otherwise than its owner means.
    notes: list[str] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    # Any doubt is an error.
    strict: bool = False
    # The headers of unused columns that look as if they bear on the verdict.
    left_out: list[str] = field(default_factory=list)
    # For a workbook or a map: the ranges that were read.
    read: list[Block] = field(default_factory=list)
    origin: Origin = field(default=Origin("", {}, ""))
