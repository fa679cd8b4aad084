"""Maps: YAML networks whose `tables` say how to read the user's own files."""

import os
import re
from contextlib import suppress

from netfix.base.errors import InputError
from netfix.formats.map.folder import folder_of, path_in_folder
from netfix.formats.options import ReadOptions
from netfix.formats.paths import STDIN
from netfix.formats.source import decode, read_bytes
from netfix.model.input import Input
from netfix.model.network import Network, Written

_TABLES_KEY = re.compile(r"""(?:^|[{,])\s*["']?tables["']?\s*:""", re.IGNORECASE | re.MULTILINE)
# Files with these endings are large as often as not, and hold no map.
_OTHER_KINDS = (".csv", ".tsv", ".xlsx", ".xlsm", ".min", ".max", ".gml", ".graphml", ".lp", ".mps", ".gz", ".bz2")


def is_map(network: Input) -> bool:
    """Whether the network was read through a map. No other YAML or JSON file has ranges that were read."""
    return network.origin.format in ("yaml", "json") and bool(network.read)


def named_files(path: str) -> list[str]:
    """The files that a map names. Empty for any other file, and for a map that cannot be read."""
    if path == STDIN or path.lower().endswith(_OTHER_KINDS) or not os.path.isfile(path):
        return []
    with suppress(InputError):
        source = decode(path, read_bytes(path), None)
        if "tables" in source.text.lower() and _TABLES_KEY.search(source.text):
            from netfix.formats.map.entries import read_entries
            from netfix.formats.yaml.stated import read_stated

            entries, _ = read_entries(read_stated(source, ReadOptions()))
            return list(dict.fromkeys(path_in_folder(path, entry.file, entry.place) for entry in entries))
    return []


def files_beside(network: Network, written: Written, path: str) -> list[tuple[str, bytes]]:
    """The patched map at `path`, and the files that it names where it will look for them."""
    own, *named = network.origin.files
    paths = [os.path.join(os.path.dirname(path), os.path.relpath(name, folder_of(own) or ".")) for name in named]
    return list(zip((path, *paths), written.contents, strict=True))
