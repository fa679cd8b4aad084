"""Mixed-integer programs by HiGHS. It works in floats, so its answers only suggest; exact code decides."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from typing import NamedTuple

from netfix.base.errors import refusal
from netfix.base.system import call_apart
from netfix.engines import INSTALL_FAST

# What HiGHS gets beyond its own time limit to hand in what it has.
_GRACE = 1.0


def require_highs() -> None:
    if not find_spec("scipy"):
        raise refusal("--objective fewest needs HiGHS, which comes with the fast extra", INSTALL_FAST)


class Suggestion(NamedTuple):
    values: list[float] | None
    # No solution has a smaller objective than this.
    bound: float | None
    out_of_time: bool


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
        """HiGHS overruns its time limit and writes to standard output, so it runs in a process of its own."""
        try:
            return call_apart(partial(_minimise, self, objective, seconds), seconds and seconds + _GRACE)
        except TimeoutError:
            return Suggestion(None, None, out_of_time=True)


def _minimise(program: Program, objective: Sequence[tuple[int, float]], seconds: float | None) -> Suggestion:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    weights = [0.0] * len(program.whole)
    for variable, weight in objective:
        weights[variable] += weight
    entries = [(row, *term) for row, (terms, _, _) in enumerate(program.rows) for term in terms]
    rows, columns, values = zip(*entries, strict=True)
    matrix = coo_array((values, (rows, columns)), shape=(len(program.rows), len(weights)))
    found = milp(
        weights,
        integrality=program.whole,
        bounds=Bounds(program.lower, program.upper),
        constraints=LinearConstraint(matrix, [row[1] for row in program.rows], [row[2] for row in program.rows]),
        options={"mip_rel_gap": 0.0} | ({} if seconds is None else {"time_limit": seconds}),
    )
    bound = None if found.mip_dual_bound is None else float(found.mip_dual_bound)
    return Suggestion(None if found.x is None else found.x.tolist(), bound, out_of_time=found.status == 1)
