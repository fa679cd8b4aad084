"""Asks HiGHS for a basis. Nothing else of its answer is used."""

from fractions import Fraction
from itertools import accumulate

from netfix.base.rational import Rational
from netfix.engines.gains.program import Program, Start

_TOLERANCE = 1e-9
_LARGEST = Fraction(10**300)


def _floats(values: list[Rational]) -> list[float]:
    try:
        return list(map(float, values))
    except OverflowError:
        return [float(max(-_LARGEST, min(value, _LARGEST))) for value in values]


def suggest_basis(program: Program) -> Start | None:
    import highspy

    model, count = highspy.HighsLp(), len(program.entries)
    model.num_col_, model.num_row_ = count, program.rows
    model.col_cost_, model.col_lower_, model.col_upper_ = map(_floats, (program.cost, program.low, program.high))
    model.row_lower_ = model.row_upper_ = [0.0] * program.rows
    model.a_matrix_.start_ = [0, *accumulate(map(len, program.entries))]
    model.a_matrix_.index_ = [row for entries in program.entries for row, _ in entries]
    model.a_matrix_.value_ = _floats([value for entries in program.entries for _, value in entries])
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("primal_feasibility_tolerance", _TOLERANCE)
    highs.setOptionValue("dual_feasibility_tolerance", _TOLERANCE)
    if highs.passModel(model) == highspy.HighsStatus.kError:
        return None
    highs.run()
    if not (basis := highs.getBasis()).valid:
        # Where presolve settles the matter, as it may for an infeasible program, it leaves no basis.
        highs.setOptionValue("presolve", "off")
        highs.run()
        if not (basis := highs.getBasis()).valid:
            return None
    statuses = list(map(int, [*basis.col_status, *basis.row_status]))
    basic, at_high = int(highspy.HighsBasisStatus.kBasic), int(highspy.HighsBasisStatus.kUpper)
    return Start(
        [column for column, status in enumerate(statuses) if status == basic],
        {column for column, status in enumerate(statuses) if status == at_high},
    )
