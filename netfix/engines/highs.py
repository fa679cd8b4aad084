"""The one way in to HiGHS. It works in floats, so its answers only suggest; exact code decides."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from itertools import compress, count
from math import inf
from typing import Any, NamedTuple

from netfix.base.errors import refusal
from netfix.base.system import call_apart
from netfix.engines import INSTALL_FAST

# What HiGHS gets beyond its own time limit to hand in what it has.
_GRACE = 1.0
_OPTIONS = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12}


def highs_installed() -> bool:
    return find_spec("highspy") is not None


def require_highs() -> None:
    if not highs_installed():
        raise refusal("--objective fewest needs HiGHS, which comes with the fast extra", INSTALL_FAST)


def new_highs(
    matrix: Sequence[Any], numbers: Sequence[Any], options: Mapping[str, object], whole: Sequence[int] = ()
) -> Any:
    """A silent HiGHS that holds the items of a Matrix and of Numbers, or None if it refuses them."""
    import highspy
    import numpy as np

    highs = highspy.Highs()
    for name, value in {**_OPTIONS, **options}.items():
        highs.setOptionValue(name, value)
    rows, starts, indices, coefficients = matrix
    low, high, cost, sums = numbers
    is_whole = np.zeros(len(cost), np.int32)
    is_whole[list(whole)] = 1
    form = len(cost), rows, len(indices), int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
    status = highs.passModel(*form, cost, low, high, sums, sums, starts, indices, coefficients, is_whole)
    return None if status == highspy.HighsStatus.kError else highs


class MixedSuggestion(NamedTuple):
    values: list[float] | None
    # No solution has a smaller objective than this.
    bound: float | None
    out_of_time: bool


@dataclass
class MixedProgram:
    """A program in floats, built row by row, in which some variables must be whole."""

    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[tuple[Sequence[tuple[int, float]], float, float]] = field(default_factory=list)

    def variable(self, lower: float, upper: float, whole: bool = False) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.whole.append(whole)
        return len(self.whole) - 1

    def minimise(self, objective: Sequence[tuple[int, float]], seconds: float | None) -> MixedSuggestion:
        """HiGHS overruns its time limit and writes to standard output, so it runs in a process of its own."""
        try:
            return call_apart(partial(_minimise, self, objective, seconds), seconds and seconds + _GRACE)
        except TimeoutError:
            return MixedSuggestion(None, None, out_of_time=True)


def _minimise(program: MixedProgram, objective: Sequence[tuple[int, float]], seconds: float | None) -> MixedSuggestion:
    import highspy

    costs = [0.0] * len(program.whole)
    for variable, cost in objective:
        costs[variable] += cost
    options = {"mip_rel_gap": 0.0, "time_limit": inf if seconds is None else seconds}
    no_rows: list[Any] = [0, [0] * (len(costs) + 1), [], []]
    whole = list(compress(count(), program.whole))
    highs = new_highs(no_rows, (program.lower, program.upper, costs, []), options, whole)
    if highs is None:
        return MixedSuggestion(None, None, out_of_time=False)
    for terms, low, high in program.rows:
        coefficients: dict[int, float] = defaultdict(float)
        for variable, coefficient in terms:
            coefficients[variable] += coefficient
        highs.addRow(low, high, len(coefficients), list(coefficients), list(coefficients.values()))
    highs.run()
    info = highs.getInfo()
    has_values = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    out_of_time = highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
    return MixedSuggestion(highs.getSolution().col_value if has_values else None, info.mip_dual_bound, out_of_time)
