"""Files that are packed with gzip or bzip2."""

import io
import os
import re
import zlib

from netfix.base import limits
from netfix.base.errors import refusal

PACKINGS = (".gz", ".bz2")
_BZIP2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")


def packing_of(data: bytes) -> str:
    """The extension that goes with the content, or none for a file that is not packed."""
    return ".gz" if data.startswith(b"\x1f\x8b") else ".bz2" if _BZIP2.match(data) else ""


def split_packing(path: str) -> tuple[str, str]:
    """A file's name without .gz or .bz2, and that extension."""
    stem, extension = os.path.splitext(path)
    return (stem, extension.lower()) if extension.lower() in PACKINGS else (path, "")


def unpacked(data: bytes, name: str, enough: int | None = None) -> bytes:
    """The content of a file, whether packed or not. With `enough`, unpacking stops after about so many bytes."""
    if not (packing := packing_of(data)):
        return data
    import bz2
    import gzip

    chunks, size = [], 0
    try:
        with (gzip.open if packing == ".gz" else bz2.open)(io.BytesIO(data)) as stream:
            while (enough is None or size < enough) and (chunk := stream.read(2**20)):
                chunks.append(chunk)
                if (size := size + len(chunk)) > limits.FILE_BYTES:
                    message = f"unpacked, the file is larger than the limit of {limits.FILE_BYTES // 2**20:,} MiB"
                    raise refusal(message, "split the model into smaller ones", name)
    except (OSError, EOFError, zlib.error) as error:
        fault = "cut off" if isinstance(error, EOFError) else "damaged"
        raise refusal(f"the packed file is {fault}", "copy it again, or pack it again", name) from error
    return b"".join(chunks)


def packed(data: bytes, packing: str) -> bytes:
    if not packing:
        return data
    import bz2
    import gzip

    # Without a time stamp, equal contents give equal files.
    return gzip.compress(data, 6, mtime=0) if packing == ".gz" else bz2.compress(data)
