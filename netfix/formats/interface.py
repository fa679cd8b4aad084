"""What a format must offer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from netfix.formats.options import ReadOptions
from netfix.formats.paths import display_name
from netfix.formats.source import LINE_END, Inputs, Source, decode
from netfix.model.model import Model, WrittenModel
from netfix.model.network import Network


@dataclass(eq=False)
class File:
    """A file to read. `inputs` gives its content, and that of any other file that the reader needs."""

    path: str
    options: ReadOptions
    inputs: Inputs

    @property
    def name(self) -> str:
        return display_name(self.path)

    @property
    def data(self) -> bytes:
        return self.inputs[self.path]

    @cached_property
    def source(self) -> Source:
        return decode(self.path, self.data, self.options.encoding)

    @cached_property
    def first_lines(self) -> list[str]:
        """Without empty lines and # comments, for telling the format."""
        lines = LINE_END.split(self.source.text[:1_000_000])
        return [line for line in lines if line.strip() and not line.startswith("#")][:5000]


class Fresh(NamedTuple):
    """A network written afresh."""

    # The network, then its node table if it needs one.
    contents: list[bytes]
    # The same problem in the terms that the format has, which is what the contents must read back as.
    restated: Network
    warnings: list[str]


class Format(NamedTuple):
    name: str
    extensions: tuple[str, ...]
    # Whether the content is of this format.
    recognises: Callable[[File], bool]
    # The `document` of what is read patches the file.
    read: Callable[[File], Network | Model]
    # From the network and the extension. None if the format is only read and patched.
    write: Callable[[Network, str], Fresh] | None = None
    takes_node_tables: bool = False
    # A format that has this holds models, and a network is written to it as one.
    write_model: Callable[[Model], WrittenModel] | None = None
