"""What a solver in floats is asked for, and netfix's own such solver, for small programs."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, Protocol, cast

from netfix.engines.linear.factors import Arithmetic, Value
from netfix.engines.linear.floats import Matrix, Numbers
from netfix.engines.linear.simplex import SimplexOutcome, run_simplex
from netfix.engines.linear.vertex import Basis, Vertex

_FLOATS = Arithmetic(cast(type[Value], float), noise=1e-12, tolerance=1e-8)
# Rounding can keep the simplex method from ending. It gets this many pivots for each row and column.
_PIVOTS_PER_LINE = 3


class Suggestion(NamedTuple):
    """Where a solver in floats stopped, and what it believes. Nothing of it is taken on trust."""

    outcome: SimplexOutcome
    basis: Basis | None
    iterations: int = 0


class Suggester(Protocol):
    def suggest(self, numbers: Numbers, start: Basis | None, most_iterations: float) -> Suggestion: ...


class OwnSuggester:
    """The simplex method in Python's floats, which are many times quicker than its fractions."""

    def __init__(self, matrix: Matrix, tick: Callable[[], None]) -> None:
        entries = list(zip(matrix.indices, matrix.coefficients, strict=True))
        columns = [tuple(entry for entry in entries[start:end] if entry[1]) for start, end in pairwise(matrix.starts)]
        shared = {column: column for column in columns}
        self._rows, self._entries, self._tick = matrix.rows, [shared[column] for column in columns], tick

    def suggest(self, numbers: Numbers, start: Basis | None, most_iterations: float) -> Suggestion:
        vertex = Vertex(self._rows, self._entries, _FLOATS, self._tick)
        vertex.load(numbers.low, numbers.high, numbers.cost, dict(enumerate(numbers.sums)), start)
        outcome = run_simplex(vertex, min(_PIVOTS_PER_LINE * len(vertex.entries), most_iterations))
        return Suggestion(outcome, vertex.basis(), vertex.moves)
