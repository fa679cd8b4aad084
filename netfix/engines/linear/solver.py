"""Solves a linear program exactly: floats suggest a basis, refinement mends it, and exact pivots come last."""

from collections.abc import Callable
from math import inf

from netfix.base import tuning
from netfix.base.errors import refusal
from netfix.base.rational import rational, rational_type
from netfix.engines import INSTALL_FAST
from netfix.engines.highs import highs_installed
from netfix.engines.linear.factors import Arithmetic
from netfix.engines.linear.floats import Numbers, Scaler
from netfix.engines.linear.program import Iterations, OutOfEffortError, Program, ProgramSolution, UnboundedError
from netfix.engines.linear.simplex import SimplexOutcome, SimplexVerdict, endless_ray, is_out_of_reach, run_simplex
from netfix.engines.linear.suggestion import OwnSuggester, Suggester, Suggestion
from netfix.engines.linear.vertex import Basis, Vertex

# Without HiGHS, a program with more rows or more coefficients than these is refused.
MOST_ROWS_WITHOUT_HIGHS = 1_000
MOST_ENTRIES_WITHOUT_HIGHS = 120_000

_MOST_REFINEMENTS = 40


def can_solve(program: Program) -> bool:
    """Whether this install takes a program of this size."""
    is_small = program.rows <= MOST_ROWS_WITHOUT_HIGHS and sum(map(len, program.entries)) <= MOST_ENTRIES_WITHOUT_HIGHS
    return is_small or highs_installed()


def _require_highs_past(most: int, count: int, what: str, file: str | None) -> None:
    if count > most and not highs_installed():
        fault = f"this takes a linear program of {count:,} {what}"
        raise refusal(f"{fault}; more than {most:,} need HiGHS, which comes with the fast extra", INSTALL_FAST, file)


class LinearSolver:
    """Solves a program, and again after its bounds, costs or sums change. `tick` is called often, and may raise."""

    def __init__(
        self,
        program: Program,
        tick: Callable[[], None],
        file: str | None = None,
        any_size: bool = False,
        effort: Iterations | None = None,
    ) -> None:
        self.program, self._tick = program, tick
        self._effort = effort or Iterations()
        self._entry_count = sum(map(len, program.entries))
        if not any_size:
            _require_highs_past(MOST_ROWS_WITHOUT_HIGHS, program.rows, "rows", file)
            _require_highs_past(MOST_ENTRIES_WITHOUT_HIGHS, self._entry_count, "coefficients", file)
        self._vertex: Vertex | None = None
        self._floats: tuple[Scaler, Suggester] | None = None

    def solve(self, is_trial: bool = False) -> ProgramSolution | None:
        """An optimal vertex, or None if nothing is feasible. Raises UnboundedError if the cost has no least value.

        In a trial, None only says that floats found no optimum.
        """
        found = self._optimise(may_be_infeasible=True, is_trial=is_trial)
        if found is None:
            return None
        vertex, outcome = found
        if outcome.verdict == SimplexVerdict.INFEASIBLE:
            return None
        if outcome.witness is not None:
            raise UnboundedError(endless_ray(vertex, outcome.witness))
        return ProgramSolution([*vertex.values[: vertex.columns]], [*vertex.potentials])

    def _optimise(self, may_be_infeasible: bool, is_trial: bool = False) -> tuple[Vertex, SimplexOutcome] | None:
        program = self.program
        self._tick()
        # A vertex is kept only between solves, since an interruption may leave it half updated.
        vertex, self._vertex = self._vertex, None
        if vertex:
            vertex.reload(program.low, program.high, program.cost, program.sums)
        is_near = vertex and _faults(vertex) <= tuning.FRESH_START_FAULTS * program.rows
        if self._is_tiny:
            vertex = vertex or self._vertex_at(None)
            outcome = run_simplex(vertex)
        elif not (vertex and is_near) or (outcome := self._try_pivots(vertex)).verdict == SimplexVerdict.UNFINISHED:
            scaler, _ = self._in_floats()
            scaler.choose_scales(program)
            # Floats do not touch it.
            self._vertex = vertex
            belief, basis, _ = self._suggest(scaler.whole(program), vertex.basis() if vertex and is_near else None)
            if is_trial and belief.verdict != SimplexVerdict.OPTIMAL:
                return None
            self._vertex = None
            if vertex and basis:
                vertex.adopt(basis)
            vertex = vertex or self._vertex_at(basis)
            outcome = self._refine(vertex, belief, may_be_infeasible) or run_simplex(vertex)
        self._vertex = vertex
        return vertex, outcome

    @property
    def _is_tiny(self) -> bool:
        """Whether exact pivots are as quick as asking floats first."""
        if not self._entry_count:
            return True
        return self.program.rows <= tuning.EXACT_PIVOTS_ROWS and self._entry_count <= tuning.OWN_FLOATS_ENTRIES

    def _vertex_at(self, basis: Basis | None) -> Vertex:
        program = self.program
        vertex = Vertex(program.rows, program.entries, Arithmetic(rational_type()), self._tick)
        vertex.load(program.low, program.high, program.cost, program.sums, basis)
        return vertex

    def _in_floats(self) -> tuple[Scaler, Suggester]:
        if self._floats is None:
            scaler = Scaler(self.program.rows)
            matrix = scaler.balanced_matrix(self.program)
            is_small = self.program.rows <= tuning.OWN_FLOATS_ROWS and self._entry_count <= tuning.OWN_FLOATS_ENTRIES
            if is_small or not highs_installed():
                self._floats = scaler, OwnSuggester(matrix, self._tick)
            else:
                from netfix.engines.linear.highs_suggester import HighsSuggester

                self._floats = scaler, HighsSuggester(matrix, self.program.stages, self._tick)
        return self._floats

    def _suggest(self, numbers: Numbers, start: Basis | None) -> Suggestion:
        opened = numbers.without_far_bounds()
        found = self._counted(opened, start)
        if found.outcome.verdict == SimplexVerdict.UNBOUNDED and opened != numbers:
            return self._counted(numbers, start)
        return found

    def _counted(self, numbers: Numbers, start: Basis | None) -> Suggestion:
        _, suggester = self._in_floats()
        found = suggester.suggest(numbers, start, self._effort.left)
        self._effort.spent += found.iterations
        if found.outcome.verdict == SimplexVerdict.UNFINISHED and not self._effort.left:
            raise OutOfEffortError
        return found

    def _refine(self, vertex: Vertex, belief: SimplexOutcome, may_be_infeasible: bool) -> SimplexOutcome | None:
        """Let floats mend the vertex, with its faults magnified, until it is proved. None if they get no further."""
        scaler, _ = self._in_floats()
        seen = set()
        for _ in range(_MOST_REFINEMENTS):
            self._tick()
            if vertex.is_optimal:
                return SimplexOutcome(SimplexVerdict.OPTIMAL)
            if _is_proved(vertex, belief):
                return belief
            if (
                vertex.broken
                and may_be_infeasible
                and belief.verdict in (SimplexVerdict.INFEASIBLE, SimplexVerdict.UNBOUNDED)
            ):
                if not self._make_feasible(vertex):
                    return SimplexOutcome(SimplexVerdict.INFEASIBLE)
                belief, may_be_infeasible = SimplexOutcome(SimplexVerdict.UNFINISHED), False
                continue
            if (outcome := self._try_pivots(vertex)).verdict != SimplexVerdict.UNFINISHED:
                return outcome
            start = vertex.basis()
            if (key := hash((frozenset(start.basic), frozenset(start.at_high)))) in seen:
                break
            seen.add(key)
            belief, basis, _ = self._suggest(scaler.around(vertex), start)
            if basis:
                vertex.adopt(basis)
        return None

    def _try_pivots(self, vertex: Vertex) -> SimplexOutcome:
        """Mend a few faults by exact pivots, for about as long as it would take to ask floats."""
        if vertex.is_optimal:
            return SimplexOutcome(SimplexVerdict.OPTIMAL)
        work = tuning.EXACT_WORK_PER_ENTRY * self._entry_count
        if _faults(vertex) * max(_faults(vertex), vertex.factors.kernel_size) > 4 * work:
            return SimplexOutcome(SimplexVerdict.UNFINISHED)
        return run_simplex(vertex, most_work=work)

    def _make_feasible(self, vertex: Vertex) -> bool:
        """Move to a feasible vertex, if there is one, by a program in which each row may miss its sum at a price."""
        program, count, rows = self.program, vertex.columns, vertex.rows
        elastic = Program(rows, [*program.entries], [*program.low], [*program.high], [0] * count, program.sums)
        for sign in (vertex.one, -vertex.one):
            for row in range(rows):
                elastic.add(((row, sign),), 0, rational(inf), 1)
        solver = LinearSolver(elastic, self._tick, any_size=True, effort=self._effort)
        optimum = solver._optimise(may_be_infeasible=False)
        assert optimum, "only a trial has none"
        found, _ = optimum
        if any(found.values[count:]):
            return False
        basic, at_high = found.basis()
        slacks = {count + (column - count) % rows for column in basic if column >= count}
        vertex.adopt(Basis({at for at in basic if at < count} | slacks, {at for at in at_high if at < count}))
        return True


def _faults(vertex: Vertex) -> int:
    return len(vertex.broken) + len(vertex.gaining)


def _is_proved(vertex: Vertex, belief: SimplexOutcome) -> bool:
    """Whether exact arithmetic bears out that the program is infeasible, or unbounded."""
    if belief.witness is None:
        return False
    if belief.verdict == SimplexVerdict.INFEASIBLE:
        return is_out_of_reach(vertex, belief.witness)
    return not vertex.broken and endless_ray(vertex, belief.witness) is not None
