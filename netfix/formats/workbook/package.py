"""A workbook as a zip archive of parts, unpacked within the limits and packed again as it was."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from xml.parsers import expat

from netfix.base import limits
from netfix.base.errors import InputError, Place, refusal
from netfix.base.text import listed, quoted
from netfix.formats.source import COMPOUND_FILE
from netfix.formats.xml_safety import safe_parser

_SAVE_AS = "in Excel or LibreOffice, use Save As and choose Excel Workbook (.xlsx)"
# Other zip archives, each by an entry that gives it away.
_OTHER_DOCUMENTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "a Numbers, Pages or Keynote file",
}


class _RootReachedError(Exception):
    pass


def damaged(name: str) -> InputError:
    return refusal("the workbook is damaged, or is no workbook", f"if it still opens, save it again: {_SAVE_AS}", name)


class Package:
    def __init__(self, entries: list[zipfile.ZipInfo], parts: dict[str, bytes], name: str) -> None:
        self.entries, self.parts, self.name = entries, parts, name

    def xml(self, part: str) -> bytes:
        """A part that is safe to parse. Parts that are only copied, such as pictures, may hold what they like."""
        _refuse_entities(self.parts[part], Place(self.name, sheet=part))
        return self.parts[part]

    def replacing(self, parts: Mapping[str, bytes | None]) -> "Package":
        """A copy with these parts replaced. None removes a part."""
        merged = {**self.parts, **parts}
        return Package(self.entries, {name: data for name, data in merged.items() if data is not None}, self.name)

    def to_bytes(self, compressed: bool = True) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for entry in self.entries:
                if entry.filename in self.parts:
                    method = entry.compress_type if compressed else zipfile.ZIP_STORED
                    archive.writestr(copy(entry), self.parts[entry.filename], method)
        return stream.getvalue()


def unpack(data: bytes, name: str) -> Package:
    if data.startswith(COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("the workbook is encrypted", "remove its password in Excel, and save it again", name)
        raise refusal("the workbook has the old .xls format, or is encrypted", _SAVE_AS, name)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = archive.infolist()
            _refuse_other_archives(archive.namelist(), name)
            if sum(entry.file_size for entry in entries) > limits.WORKBOOK_UNPACKED_BYTES:
                message = (
                    f"the workbook unpacks to more than the limit of {limits.WORKBOOK_UNPACKED_BYTES // 2**20} MiB"
                )
                raise refusal(message, "save the tables as CSV", name)
            if any(entry.flag_bits & 1 for entry in entries):
                raise refusal("the workbook is encrypted", "save it again with no password", name)
            if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
                raise damaged(name)
            # Asking for the declared size keeps an entry that lies about it from unpacking further.
            parts = {entry.filename: archive.open(entry).read(entry.file_size + 1) for entry in entries}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError) as error:
        raise damaged(name) from error
    if len(parts) < len(entries):
        raise damaged(name)
    return Package(entries, parts, name)


def _refuse_other_archives(entries: list[str], name: str) -> None:
    """Refuse a zip archive that is no workbook, and say what it is."""
    if "xl/workbook.bin" in entries:
        raise refusal("netfix does not read .xlsb workbooks", _SAVE_AS, name)
    if "mimetype" in entries and ("content.xml" in entries or len(entries) == 1):
        raise refusal("netfix does not read OpenDocument files, such as .ods", _SAVE_AS, name)
    for entry, kind in _OTHER_DOCUMENTS.items():
        if entry in entries:
            raise refusal(f"this is {kind}, not an Excel workbook", "export its tables as .xlsx or CSV", name)
    if {"[content_types].xml", "xl/workbook.xml"}.isdisjoint(entry.lower() for entry in entries):
        files = [quoted(entry) for entry in entries if not entry.endswith("/") and not entry.startswith("__MACOSX/")]
        message = f"this is a zip archive, not a workbook; it holds {listed(files, 5) if files else 'no files'}"
        raise refusal(message, "unzip it, and give netfix the file with the network", name)


def _refuse_entities(content: bytes, place: Place) -> None:
    """Refuse XML that defines entities, which it can only do before its root. Other faults are left to the reader."""

    def stop(*details: object) -> None:
        raise _RootReachedError

    parser = safe_parser(place)
    parser.StartElementHandler = stop
    try:
        with suppress(_RootReachedError, expat.ExpatError):
            parser.Parse(content, True)
    except InputError:
        raise
    except (LookupError, ValueError) as error:
        raise damaged(place.file or "") from error
