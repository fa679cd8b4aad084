"""Models in the CPLEX LP format and in MPS. The readers and writers load on first use, to keep the start quick."""

import re

from netfix.formats.interface import File, Format
from netfix.formats.models.packing import packing_of, unpacked
from netfix.model.model import Model, WrittenModel

_OPENING = 100_000
_MPS = r"(?i)(?:NAME\b.*+\s++|OBJ(?:SENSE|NAME)\s+\S+\s+)*ROWS\s+[NLGE]\s"
_CONSTRAINTS = r"subject\s+to|such\s+that|s\.t\.|st"
_LP = rf"(?i)(?:(?:min|max)(?:imi[sz]e|imum)?|{_CONSTRAINTS})(?=\s)"


def _opening(file: File, comment: str) -> str:
    """The start of the text, without its comments."""
    if packing_of(file.data):
        text = unpacked(file.data, file.name, _OPENING)[:_OPENING].decode(errors="replace").lstrip("\ufeff")
    else:
        text = file.source.text[:_OPENING]
    return re.sub(comment, "", text).lstrip()


def _is_lp(file: File) -> bool:
    if not (keyword := re.match(_LP, text := _opening(file, r"\\[^\r\n]*"))):
        return False
    # A table may start with a column called min or max.
    is_objective = re.match(r"[ \t]*[\r\n]|[ \t]+[^\s:]+[ \t]*:", text[keyword.end() :])
    return bool(is_objective or re.search(rf"(?im)^[ \t]*(?:{_CONSTRAINTS})(?:[ \t\r]*$|[ \t]+\S+:)", text))


def _is_mps(file: File) -> bool:
    return bool(re.match(_MPS, _opening(file, r"(?m)^\*.*")))


def _read_lp(file: File) -> Model:
    from netfix.formats.models.reading import read_lp_file

    return read_lp_file(file)


def _read_mps(file: File) -> Model:
    from netfix.formats.models.reading import read_mps_file

    return read_mps_file(file)


def _write_lp(model: Model) -> WrittenModel:
    from netfix.formats.models.writing import write_lp

    return write_lp(model)


def _write_mps(model: Model) -> WrittenModel:
    from netfix.formats.models.writing import write_mps

    return write_mps(model)


LP = Format("lp", (".lp",), _is_lp, _read_lp, write_model=_write_lp)
MPS = Format("mps", (".mps",), _is_mps, _read_mps, write_model=_write_mps)
