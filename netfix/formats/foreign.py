"""Files of other kinds, which netfix names but does not read."""

import json
import os
import re
from typing import NamedTuple

from netfix.base.errors import InputError, refusal
from netfix.base.text import listed, quoted
from netfix.formats.tables.keys import one_slip_apart, squeezed


class ForeignKind(NamedTuple):
    # It follows "the file is".
    what: str
    hint: str
    # A pattern that its content shows, and the extensions that tell it where the content does not.
    sign: str = "(?!)"
    extensions: str = ""

    def refusal(self, name: str) -> InputError:
        return refusal(f"the file is {self.what}, which netfix does not read", self.hint, name)


_EXPORT = "export the model as a CPLEX LP or an MPS file"
_AS_CSV = "save its tables as CSV"
_BY_FRAME = "save it as CSV, or in Python call netfix.repair(pandas.read_{}(FILE))"
_OR_THE_MODEL = f"{_AS_CSV}; or load the model that it holds in Python, and call netfix.repair(model)"
_RUN_IT = f"have it {_EXPORT}, or in Python call netfix.repair(model) on the model that it builds"
_UNPACK = "unpack it, and name the file that it holds"

# Their signs are the first bytes.
_BINARY = (
    ForeignKind("a Parquet table", _BY_FRAME.format("parquet"), "PAR[1E][\0-\x08\x15]"),
    ForeignKind("a Feather or Arrow table", _BY_FRAME.format("feather"), "ARROW1\0|FEA1\0|\xff{4}..\0\0\x10\0"),
    ForeignKind("an ORC table", _BY_FRAME.format("orc"), "ORC[\0-\x08\x11]|ORC\n[\0-\x08\x0b-\x1f]"),
    ForeignKind("a Stata table", _BY_FRAME.format("stata"), "<stata_dta>"),
    ForeignKind("an Avro or SPSS table", _AS_CSV, "Obj\x01|\\$FL[23]@"),
    ForeignKind(
        "a Python pickle",
        "if you trust it, load it in Python, and pass the model, graph or data frame to netfix.repair",
        "\x80[\x04\x05]\x95|\x80[\x02-\x05][c}\\](]",
    ),
    ForeignKind("NetCDF or HDF5 data", _OR_THE_MODEL, "CDF[\x01\x02\x05]|\x89HDF\r\n|\x0e\x03\x13\x01"),
    ForeignKind("an SQLite database", _AS_CSV, "SQLite format 3\0"),
    ForeignKind("a DuckDB or Access database", _AS_CSV, ".{8}DUCK.\0|\0\x01\0\0Standard (?:Jet|ACE)"),
    ForeignKind("NumPy, MATLAB or R data", _AS_CSV, "\x93NUMPY|MATLAB \\d\\.\\d MAT-file|RD[AX][23]\n|X\n\0\0\0"),
    ForeignKind("GAMS data (GDX)", f"{_EXPORT}, with the GAMS solver CONVERT", ".{0,40}\x07GAMSGDX"),
    ForeignKind("a model in AMPL's .nl format", _EXPORT, r"[gb]\d+(?: -?[\d.e+-]+)+[ \t]*# problem"),
    ForeignKind("a PDF document", "get its tables as CSV or .xlsx", "%PDF-\\d"),
    ForeignKind("a picture", "get its tables as CSV or .xlsx", "\x89PNG|\xff\xd8\xff|GIF8[79]a"),
    ForeignKind(
        "an xz, zstd, 7z, RAR or tar archive", _UNPACK, "\xfd7zXZ|\\(\xb5/\xfd|7z\xbc\xaf|Rar!\x1a|.{256}\0ustar"
    ),
)
# Their signs may stand on any line. The first that fits counts.
_TEXT = (
    ForeignKind(
        "a model in lp_solve's syntax",
        f"{_EXPORT}: lp_solve -parse FILE -wfmps model.mps",
        r"\A(?:\s|/\*(?:[^*]|\*(?!/))*\*/|//.*\n)*(?i:(?:min|max)(?:imi[sz]e|imum)?)[ \t]*:[^;:\"'{]*;",
    ),
    ForeignKind(
        "a pywr model",
        "export the step that fails as an LP file: model.solver.dump_lp('model.lp')",
        r'\A\s*\{(?=[\s\S]*"timestepper"\s*:)(?=[\s\S]*"(?:metadata|nodes|edges)"\s*:)',
    ),
    ForeignKind("a Jupyter notebook", _RUN_IT, r'\A\s*\{\s*"cells"\s*:\s*\[\s*\{[^{}]*"cell_type"', ".ipynb"),
    ForeignKind(
        "GeoJSON",
        "save its lines as a CSV table with the columns from and to",
        r'\A\s*\{[^\[]*"type"\s*:\s*"FeatureCollection"',
    ),
    ForeignKind(
        "Python code",
        _RUN_IT,
        r"^(?:import [\w.]+(?: as \w+)?|from [\w.]+ import [\w*(][\w, ]*|def \w+\(.*\):)\r?$",
        ".py",
    ),
    ForeignKind("Julia code", f'{_EXPORT}: write_to_file(model, "model.lp")', r"^using .*\bJuMP\b", ".jl"),
    ForeignKind("a MiniZinc model or its data", _EXPORT, r"^solve (?:satisfy|m..imize .*);", ".mzn .dzn .fzn"),
    ForeignKind("an OPL model", _EXPORT, r"^[ \t]*dvar (?:float|int|boolean)\b"),
    ForeignKind(
        "AMPL or MathProg text",
        f"{_EXPORT}: glpsol -m MODEL -d DATA --check --wlp model.lp, or in AMPL, write mmodel;",
        r"^[ \t]*(?:(?:param|set)[ \t]+\w[^\n;,]*:=|param\b[\w \t.]*:[^;]{0,9999}:="
        r"|var[ \t]+\w+[^\n;]*(?:\{|>=)[^\n;]*;)",
        ".ampl .gmpl",
    ),
    ForeignKind(
        "GAMS text",
        f"{_EXPORT}, with the GAMS solver CONVERT",
        r"(?i)^[ \t]*(?:\$(?:title|ontext)\b|solve \w+ using \w+|\w+(?:\(.*\))?[ \t]*\.\.[^;]{0,999}=[elg]=)",
        ".gms",
    ),
    ForeignKind(
        "a MATPOWER case",
        "build its model in PyPSA, and call netfix.repair(model); or list its branches as arcs in CSV",
        r"^mpc\.(?:bus|baseMVA)\s*=",
    ),
    ForeignKind("an EPANET model", "list its pipes as arcs in CSV", r"^\[JUNCTIONS\]"),
    ForeignKind("a Graphviz drawing", "save the graph as GraphML or GML", r"^(?:strict )?digraph\b[^\n,;]*\{"),
    ForeignKind("a web page", _AS_CSV, r"(?i)\A\s*<(?:!doctype html|html\b)"),
    ForeignKind(
        "XML other than GraphML",
        f"{_AS_CSV}, or {_EXPORT}",
        r"\A(?![\s\S]*graphml)\s*<(?:\?xml |[\w:]+(?: xmlns|>\s*<))",
    ),
    ForeignKind(
        "source code",
        f"have it {_EXPORT}",
        r"^(?:#include [<\"]|library\(\w+\)|import [\w.*]+;)",
        ".r .m .c .cc .cpp .h .java .cs .js .ts .go .rs .sh .vb .bas .zpl .mos .lng .ams",
    ),
    ForeignKind("an SQL script", _AS_CSV, r"^(?:CREATE TABLE|INSERT INTO) \S+ ?(?:\(|VALUES|NOT)", ".sql"),
)
# Signs are sought in this many bytes.
_OPENING = 100_000
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
# A network in YAML or JSON has one of these at its top.
_OWN_KEYS = ("arcs", "tree", "tables", "edges", "links")
_OTHER_OWN_KEYS = {"name", "nodes", "defaults", "periods"}


def refuse_binary(data: bytes, name: str) -> None:
    """Raises an error that names the kind of file, if its first bytes show one."""
    opening = data[:512].decode("latin-1")
    for kind in _BINARY:
        if re.match(kind.sign, opening, re.DOTALL):
            raise kind.refusal(name)


def is_binary(data: bytes) -> bool:
    """Whether bytes that are not UTF-16 or UTF-32 hold too many control codes to be text with a slip in it."""
    opening = data[:_OPENING].rstrip(b"\0")
    return len(_CONTROL.findall(opening)) > max(4, len(opening) // 50)


def refuse_foreign_text(data: bytes, name: str) -> None:
    """Raises an error that names the kind of file, if its text shows one."""
    opening = data[:_OPENING].decode("utf-8-sig", "replace")
    for kind in _TEXT:
        if re.search(kind.sign, opening, re.MULTILINE):
            raise kind.refusal(name)


def refuse_by_extension(name: str) -> None:
    """Raises an error that names the kind of file, if its name tells one. For a file that could not be read."""
    extension = os.path.splitext(name)[1].lower()
    for kind in _TEXT:
        if extension in kind.extensions.split():
            raise kind.refusal(name)


def refuse_foreign_json(text: str, name: str) -> None:
    """Raises an error for sound JSON that is no attempt at a network."""
    try:
        top, end = json.JSONDecoder().raw_decode(text.strip())
    except (ValueError, RecursionError):
        return
    is_lines = isinstance(top, dict) and re.match(r"\s*\n\{", text.strip()[end:])
    if isinstance(top, dict) and {"status", "certificate"} <= top.keys():
        raise refusal("the file is a result of netfix, not an input", "prove it with netfix verify INPUT RESULT", name)
    if is_lines or isinstance(top, list):
        hint = 'if they are arcs, save them as CSV, or put the list under "arcs"'
        raise refusal("the file is a list of records in JSON, not a network", hint, name)
    if isinstance(top, dict):
        _refuse_other_keys(list(top), "JSON", name)


def refuse_foreign_yaml(text: str, name: str) -> None:
    """Raises an error for YAML whose keys are another program's."""
    _refuse_other_keys(re.findall(r"""^["']?(\w[\w -]*)["']?:(?:\s|$)""", text, re.MULTILINE), "YAML", name)


def _refuse_other_keys(keys: list[str], syntax: str, name: str) -> None:
    spelt = {squeezed(key[:100]) for key in keys if not key.lower().startswith(("x-", "$"))}
    is_attempt = any(key == own or one_slip_apart(key, own) for key in spelt for own in _OWN_KEYS)
    if is_attempt or spelt <= _OTHER_OWN_KEYS:
        return
    shown = listed([quoted(key, 20) for key in keys], 4)
    message = f'the file is {syntax} of another kind: it has {shown}, but no "arcs", "tree" or "tables"'
    hint = "if it feeds a model, use netfix.repair(model) or an LP export; netfix example gas shows a network"
    raise refusal(message, hint, name)
