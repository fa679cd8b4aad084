"""The XML of a workbook's parts: its two families of names, its links between parts, and its escapes in text."""

import posixpath
import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator
from html import escape
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

from netfix.formats.workbook.package import Package

# Transitional and Strict workbooks have the same elements in different namespaces.
NAMESPACES = (
    "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}",
    "{http://purl.oclc.org/ooxml/spreadsheetml/main}",
)
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# What XML cannot hold or would turn into a line feed, and an underscore that would pass for an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Relationship(NamedTuple):
    """A relationship from one part to another."""

    # The last word of its type, such as "worksheet".
    kind: str
    part: str


def decoded(text: str) -> str:
    """The text that a stored string stands for: `_x000D_` is a carriage return."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    # Two escapes may be the halves of one character.
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def encoded(text: str) -> str:
    """The string to store for a text, so that `decoded` gives it back."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def as_xml(text: str) -> str:
    """The text as the content of an element."""
    return escape(encoded(text), quote=False)


def as_attribute(text: str) -> str:
    """The text as the value of an attribute, where a parser would turn a bare line feed or tab into a space."""
    return escape(encoded(text)).replace("\n", "&#10;").replace("\t", "&#9;")


def text_of(part: bytes) -> str:
    """A part's XML as text to edit, which `bytes_of` stores again. UTF-16 becomes UTF-8, and other bytes are kept."""
    if not part.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
        return part.decode(errors="surrogateescape")
    return re.sub(r"^<\?xml[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', part.decode("utf-16"))


def bytes_of(xml: str) -> bytes:
    return xml.encode(errors="surrogateescape")


def is_true(attribute: str | None) -> bool:
    return (attribute or "").strip() in ("1", "true")


def children(element: Element, path: str) -> Iterator[Element]:
    """The elements at a path such as `sheets/sheet`, in whatever namespace."""
    return element.iterfind("/".join(f"{{*}}{step}" for step in path.split("/")))


def string_in(item: Element) -> str:
    """The text of a shared or inline string, with its formatted runs joined and its phonetic guides left out."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return decoded(item[0].text or "")
    return "".join(decoded(piece.text or "") for path in ("t", "r/t") for piece in children(item, path))


def links_from(part: str, package: Package) -> dict[str, Relationship]:
    """A part's links to other parts, by id. The package's own are those of the part ""."""
    # The names of parts ignore case, and may be escaped like a URL.
    stored = {unquote(name).replace("\\", "/").casefold(): name for name in package.parts}
    folder, name = posixpath.split(part.replace("\\", "/"))
    listing = stored.get(unquote(posixpath.join(folder, "_rels", f"{name}.rels")).casefold())
    if not listing:
        return {}
    links = {}
    for link in fromstring(package.xml(listing)):
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/")))
        if link.get("TargetMode") != "External":
            found = stored.get(unquote(target).lstrip("/").casefold(), target)
            links[link.get("Id", "")] = Relationship(link.get("Type", "").rpartition("/")[2], found)
    return links
