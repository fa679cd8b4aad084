"""Keeps a map to the files in and below its own folder."""

import os
from pathlib import Path

from netfix.base.errors import Place
from netfix.base.files import is_stream
from netfix.base.text import quoted
from netfix.formats.paths import STDIN


def folder_of(map_path: str) -> str:
    """The folder in which a map's files lie. For a map that is piped in, that is the current one."""
    return "" if map_path == STDIN or is_stream(map_path) else os.path.dirname(map_path)


def path_in_folder(map_path: str, name: str, place: Place) -> str:
    """The path of a file that a map names. It is refused if it leads out of the folder, even by a link."""
    folder, relative = folder_of(map_path), os.path.normpath(name.replace("\\", "/"))
    hint = "a map reads only files in and below its own folder; copy the file there, or move the map up"
    if Path(relative).anchor or relative.split(os.sep)[0] == os.pardir or "\0" in name:
        raise place.refusal(f"the file {quoted(name, 200)} is not named from within the map's folder", hint)
    # A file called - is not standard input.
    path = os.path.join(folder or ("." if relative == STDIN else ""), relative)
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder or ".")):
        raise place.refusal(f"the file {quoted(name, 200)} leads out of the map's folder by a link", hint)
    return path
