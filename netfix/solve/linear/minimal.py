"""Shrinks a conflict until no proper subset of its nodes, or of its constraints, is violated."""

from collections.abc import Callable

from netfix.engines.linear.solver import LinearSolver
from netfix.model.linear.form import Limits, LinearForm, Row, sparse
from netfix.solve.linear.conflicts import Conflict, violated_parts
from netfix.solve.linear.programs import entries_of, imbalance_program
from netfix.solve.shrinking import Shrinking


def shrink_all(form: LinearForm, found: list[Conflict], tick: Callable[[], None]) -> list[Conflict]:
    halves = {form.owner(row): row for row in range(len(form.rows)) if form.owner(row) != row}
    shrunk = []
    for best in found:
        owners = set() if best.cut.kind == "crossed" else set(map(form.owner, best.cut.members))
        if len(owners) > 1:
            search = Shrinking(0, sorted(owners | {halves[owner] for owner in owners & halves.keys()}), form.owner)
            while search.undecided:
                smaller = _violated_within(form, search.trial(), tick)
                search.learn(smaller and smaller.cut.members)
                best = smaller or best
        # Two sets may shrink to one, where both hold a half of the same node.
        shrunk += [best] if best not in shrunk else []
    return sorted(shrunk, key=lambda each: -each.gap)


def _violated_within(form: LinearForm, rows: list[int], tick: Callable[[], None]) -> Conflict | None:
    """Checks these rows alone, at a cost by their own columns."""
    position: dict[int, int] = {}
    own = [
        Row([position.setdefault(column, len(position)) for column in form.rows[row].columns], form.rows[row][1])
        for row in rows
    ]
    limits = Limits(*([side[column] for column in position] for side in form.bounds))
    program = imbalance_program(len(rows), entries_of(own, len(position)), limits, range(len(rows)))
    solution = LinearSolver(program, tick, form.file).solve()
    assert solution
    weights = {rows[at]: weight for at, weight in sparse(solution.potentials).items() if own[at].columns}
    return min(violated_parts(form, weights, form.bounds), key=lambda each: len(each.cut.members), default=None)
