"""What the readers of all libraries share: a folder for the library's own writer, and the owner's keys."""

import os
from collections.abc import Iterator
from typing import NamedTuple

from netfix.base.errors import Place
from netfix.formats.interface import File
from netfix.formats.models.reading import read_lp_file, read_mps_file
from netfix.formats.options import ReadOptions
from netfix.formats.source import Inputs
from netfix.model.model import Model


class Export(NamedTuple):
    """One reading of one object. `called` stands for it in errors, as in "the Pyomo model"."""

    called: str
    options: ReadOptions
    folder: str

    @property
    def place(self) -> Place:
        return Place(self.called)

    def path(self, name: str) -> str:
        return os.path.join(self.folder, name)

    def read(self, name: str) -> Model:
        """Reads the file of this name that the library has written."""
        with open(self.path(name), "rb") as stream:
            file = File(self.called, self.options, Inputs({self.called: stream.read()}))
        return read_lp_file(file) if name.endswith(".lp") else read_mps_file(file)


def keys_in(index: object) -> Iterator[str]:
    """The keys of an index, which may be a tuple of tuples."""
    if isinstance(index, tuple):
        for part in index:
            yield from keys_in(part)
    else:
        yield str(index)
