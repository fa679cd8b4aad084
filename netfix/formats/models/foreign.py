"""Files of other modelling tools, which netfix names but does not read."""

import re

from netfix.base.errors import Place
from netfix.formats.interface import File

_EXPORT = "export the model as a CPLEX LP or an MPS file"
# What each is, its sign, and how to get an LP file.
_KINDS = (
    (
        "is in lp_solve's syntax, which is not the CPLEX LP format",
        r"\A(?:\s|/\*(?:[^*]|\*(?!/))*\*/|//.*\n)*(?i:(?:min|max)(?:imi[sz]e|imum)?)[ \t]*:[^;:\"'{]*;",
        f"{_EXPORT}: lp_solve -parse FILE -wfmps model.mps",
    ),
    (
        "is AMPL or MathProg text, and not a model that a solver reads",
        r"^[ \t]*(?:(?:param|set)\b[^\n;,]*:=|param[ \t]*:[^;]{0,999}:=|data;|var[ \t]+\w+[^\n;]*(?:\{|>=)[^\n;]*;)",
        f"{_EXPORT}: glpsol -m MODEL -d DATA --check --wlp model.lp, or in AMPL, write mmodel;",
    ),
    (
        "is a pywr model, whose limits are only known while it runs",
        r'\A\s*\{(?=[\s\S]*"timestepper"\s*:)(?=[\s\S]*"(?:metadata|nodes|edges)"\s*:)',
        "export the step that fails as an LP file: model.solver.dump_lp('model.lp')",
    ),
)


def refuse_foreign(file: File) -> None:
    """Raises an error that names the kind of file, if it is one of these. For a file that could not be read."""
    opening = file.data[:100_000].decode(errors="replace")
    for what, sign, hint in _KINDS:
        if match := re.search(sign, opening, re.MULTILINE):
            raise Place(file.name, opening.count("\n", 0, match.end()) + 1).refusal(f"the file {what}", hint)
