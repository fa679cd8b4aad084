"""Mixed-integer programs by HiGHS. It works in floats, so its answers only suggest; exact code decides."""

import ctypes
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import NamedTuple

from netfix.engines import INSTALL_FAST
from netfix.errors import refusal


def require_highs() -> None:
    if not find_spec("scipy"):
        raise refusal("--objective fewest needs HiGHS, which comes with the fast extra", INSTALL_FAST)


class Suggestion(NamedTuple):
    values: list[float] | None
    # No solution has a smaller objective than this.
    bound: float | None
    finished: bool


@dataclass
class Program:
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[tuple[Sequence[tuple[int, float]], float, float]] = field(default_factory=list)

    def variable(self, lower: float, upper: float, whole: bool = False) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.whole.append(whole)
        return len(self.whole) - 1

    def minimise(self, objective: Sequence[tuple[int, float]], seconds: float | None) -> Suggestion:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        if seconds is not None and seconds <= 0:
            return Suggestion(None, None, False)
        weights = [0.0] * len(self.whole)
        for variable, weight in objective:
            weights[variable] += weight
        entries = [(row, *term) for row, (terms, _, _) in enumerate(self.rows) for term in terms]
        rows, columns, values = zip(*entries, strict=True)
        matrix = coo_array((values, (rows, columns)), shape=(len(self.rows), len(weights)))
        constraints = LinearConstraint(matrix, [row[1] for row in self.rows], [row[2] for row in self.rows])
        options = {"mip_rel_gap": 0.0} | ({} if seconds is None else {"time_limit": seconds})
        with _silenced():
            found = milp(
                weights,
                integrality=self.whole,
                bounds=Bounds(self.lower, self.upper),
                constraints=constraints,
                options=options,
            )
        return Suggestion(None if found.x is None else found.x.tolist(), found.mip_dual_bound, found.status == 0)


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS writes some remarks straight to standard output, whatever its options say."""
    sys.stdout.flush()
    saved, void = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(void, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
        os.close(void)
