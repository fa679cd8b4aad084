"""A file's bytes as text, and the way back to the same bytes."""

import codecs
import os
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from netfix.base import limits
from netfix.base.errors import Fault, InputError, refusal
from netfix.formats.foreign import is_binary, refuse_binary
from netfix.formats.paths import STDIN, display_name

LINE_END = re.compile(r"\r\n?|\n")
# (start, end, new text)
Splice = tuple[int, int, str]

_BLOCK = 512
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOT_TEXT = {
    ZIP: ("a workbook or a zip archive", "give a workbook the extension .xlsx, or save the sheet as CSV"),
    COMPOUND_FILE: ("an old or encrypted Excel workbook", "save it as .xlsx with no password, or as CSV"),
    b"BZh91AY&SY": ("compressed", "unpack it, or pipe it in: bunzip2 -c FILE | netfix check -"),
    b"\x1f\x8b": ("compressed", "unpack it, or pipe it in: gunzip -c FILE | netfix check -"),
}


@dataclass(eq=False)
class Source:
    path: str
    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    doubt: Fault | None = None

    @property
    def name(self) -> str:
        return display_name(self.path)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *map(re.Match.end, LINE_END.finditer(self.text))]

    @cached_property
    def _line_feeds(self) -> tuple[str, list[int]]:
        """The text with a line feed at each line's end, and the line on which each block of it starts."""
        text = re.sub(r"\r(?!\n)", "\n", self.text) if "\r" in self.text else self.text
        counts = (text.count("\n", start, start + _BLOCK) for start in range(0, len(text), _BLOCK))
        return text, list(accumulate(counts, initial=1))

    def line_at(self, offset: int) -> int:
        text, first_lines = self._line_feeds
        block = min(offset, len(text)) // _BLOCK
        return first_lines[block] + text.count("\n", block * _BLOCK, offset) if offset > 0 else 1

    def spliced(self, splices: Iterable[Splice]) -> "Source":
        pieces: list[str] = []
        done = 0
        for start, end, text in sorted(splices, key=_order):
            pieces += (self.text[done:start], text)
            done = end
        return Source(self.path, "".join([*pieces, self.text[done:]]), self.encoding, self.mark)

    def to_bytes(self) -> bytes:
        return self.mark + self.text.encode(self.encoding)


def _order(splice: Splice) -> tuple[int, int, bool, str]:
    """Of several insertions at one place, a closing tag or a new line comes last."""
    return splice[0], splice[1], splice[2].startswith(("</", "\r", "\n")), splice[2]


class Inputs(dict[str, bytes]):
    """The content of files by path. Each is read once, since a pipe cannot be read again."""

    def __missing__(self, path: str) -> bytes:
        self[path] = read_bytes(path)
        return self[path]


def read_bytes(path: str) -> bytes:
    name = display_name(path)
    try:
        if path == STDIN and sys.stdin is None:
            raise refusal("standard input is closed", "name a file instead", name)
        with open(sys.stdin.fileno() if path == STDIN else path, "rb", closefd=path != STDIN) as stream:
            known_size = os.fstat(stream.fileno()).st_size
            chunks, size = [], 0
            while max(size, known_size) <= limits.FILE_BYTES and (chunk := stream.read(max(known_size, 2**20))):
                chunks.append(chunk)
                size += len(chunk)
    except OSError as error:
        hint = (
            "name the files in it instead"
            if isinstance(error, IsADirectoryError)
            else "check the path and its permissions"
        )
        raise refusal(f"cannot read it: {error.strerror}", hint, name) from error
    if max(size, known_size) > limits.FILE_BYTES:
        raise too_large(name, limits.FILE_BYTES, "split the network into smaller ones")
    return b"".join(chunks)


def too_large(name: str, limit: int, hint: str) -> InputError:
    return refusal(f"the file is larger than the limit of {limit // 2**20:,} MiB", hint, name)


def decode(path: str, data: bytes, encoding: str | None) -> Source:
    name = display_name(path)
    for signature, (what, hint) in _NOT_TEXT.items():
        if data.startswith(signature):
            raise refusal(f"the file is {what}, not text", hint, name)
    refuse_binary(data, name)
    mark, codec = next(((mark, codec) for mark, codec in _MARKS if data.startswith(mark)), (b"", None))
    body = data[len(mark) :]
    codec = codec or (_named_codec(encoding, body) if encoding else _unmarked_utf16(body))
    if not codec and b"\0" in body and is_binary(body):
        raise refusal(
            "the file is binary data of a kind that netfix does not read", "save it as CSV, or as an LP file", name
        )
    text, codec, doubt = _text_of(body, codec, name)
    if not text or text.isspace():
        raise refusal("the file is empty", "netfix example gas prints a network to start from", name)
    source = Source(path, text, codec, mark, doubt)
    if "\0" in text:
        raise refusal(
            "the file holds a NUL character",
            "remove it, or export the file again as plain text",
            name,
            source.line_at(text.index("\0")),
        )
    return source


def _text_of(body: bytes, codec: str | None, name: str) -> tuple[str, str, Fault | None]:
    """The text, its codec, and a doubt if that had to be guessed."""
    doubt = None
    try:
        try:
            text = body.decode(codec or "utf-8")
        except UnicodeDecodeError:
            if codec or _is_mostly_utf8(body):
                raise
            codec = _code_page(body)
            doubt = Fault(f"the file is not UTF-8, and was read as {codec}", "--encoding overrides this guess", name)
            text = body.decode(codec)
    except UnicodeDecodeError as error:
        raise refusal(
            f"the byte 0x{body[error.start]:02x} is not valid {codec or 'UTF-8, though the rest of the file is'}",
            "retype that character, or name the file's encoding with --encoding",
            name,
            body.count(b"\n", 0, error.start) + 1,
        ) from error
    except UnicodeError as error:
        raise refusal(f"the file is not valid {codec}", "name the file's encoding with --encoding", name) from error
    return text, codec or "utf-8", doubt


def _named_codec(encoding: str, body: bytes) -> str:
    try:
        codec = codecs.lookup(encoding).name
        "".encode(codec)
    except (LookupError, ValueError) as error:
        raise refusal(f"--encoding {encoding!r} is not known", "use a name such as utf-8, cp1251 or cp1252") from error
    # These would add a byte-order mark on writing.
    return {"utf-8-sig": "utf-8", "utf-16": _unmarked_utf16(body) or "utf-16-le", "utf-32": "utf-32-le"}.get(
        codec, codec
    )


def _unmarked_utf16(body: bytes) -> str | None:
    even, odd = body[0:2000:2], body[1:2000:2]
    for zeros, others, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 3 * zeros.count(0) > len(zeros) and 4 * others.count(0) < zeros.count(0):
            return codec
    return None


def _is_mostly_utf8(body: bytes) -> bool:
    text = body[: 2**20].decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= max(broken, 1)


def _code_page(body: bytes) -> str:
    """Cyrillic words are runs of high bytes; western accents stand alone among ASCII letters."""
    runs = [
        match.end() - match.start() for match, _ in zip(re.finditer(rb"[\xc0-\xff]+", body), range(5000), strict=False)
    ]
    return "cp1251" if 2 * sum(run for run in runs if run > 2) > sum(runs) else "cp1252"
