"""Linear programs with at most two entries a column. HiGHS suggests a basis, and fractions finish from there."""

from importlib.util import find_spec

from netfix.base.errors import refusal
from netfix.engines import INSTALL_FAST


def require_highspy(file: str | None) -> None:
    if not find_spec("highspy"):
        raise refusal("gains and losses need HiGHS, which comes with the fast extra", INSTALL_FAST, file)
