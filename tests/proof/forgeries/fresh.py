"""Fresh results, whose rows are still in columns, as a faulty solver might hand them to the self-check."""

from dataclasses import replace
from functools import partial

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Scaled
from netfix.base.vectors.groups import Groups
from netfix.proof import prove_or_fail
from tests.proof.forgeries.network_reasons import NESTED
from tests.proof.forgeries.networks import LEAST, LIMITED, RELIEF, TOWNS, TWO_TOWNS
from tests.proof.forging import Forgery, Honest

THREE_TOWNS = Honest(
    TWO_TOWNS.replace("}}", "}, c: {demand: 2}}").replace("}]", "}, {from: well, to: c, upper: 1}]"), LEAST
)


def nudged(honest, listing, field, trips):
    """The last item of an attribute, or of a column of numbers, made 1 larger and 1 smaller."""

    def spoil(result, step):
        rows = getattr(result, listing)
        if field in vars(rows):
            setattr(rows, field, with_last_moved(getattr(rows, field), step))
        else:
            column = rows.numbers[field]
            rows.numbers[field] = Scaled(with_last_moved(column.numerators, step), column.denominator)

    return [honest.spoiled(f"{listing}: {field} off by {step}", trips, partial(spoil, step=step)) for step in (1, -1)]


def with_last_moved(vector, step):
    *others, last = vector.tolist()
    return vectors.like(vector, [*others, last + step])


def relieving(*faults):
    def spoil(result):
        result.changes.numbers["relieves"] = Scaled(vectors.like(result.changes.bounds, faults), 1)

    return spoil


def other_faults(field):
    def spoil(result):
        faults = result.bottlenecks.faults
        others = {"kinds": faults.kinds + 1, "members": faults.limiting}
        result.bottlenecks.faults = replace(faults, **{field: others[field]})

    return spoil


def other_bounds(step):
    def spoil(result):
        bounds = result.bottlenecks.bounds
        result.bottlenecks.bounds = Groups(with_last_moved(bounds.items, step), bounds.counts)

    return spoil


def other_owners(result):
    bounds = result.bottlenecks.bounds
    result.bottlenecks.bounds = Groups(bounds.items, bounds.counts + vectors.like(bounds.counts, [0, 1, -1]))


def as_a_check(result):
    result.goal, result.status = None, "infeasible"
    result.changes = result.reasons = result.savings = []


def self_check():
    result = TOWNS.fresh()
    result.penalty += 1
    try:
        prove_or_fail(result.changes.form, result)
    except SelfCheckError as error:
        return error.args[0]
    return None


BORDERS, SAVINGS = "bottlenecks: borders are wrong", "savings: do not follow"
FORGERIES = [
    Forgery("a wrong answer is withheld", "penalty: come to 9", self_check),
    TOWNS.spoiled("a check with a penalty", "changes: no penalty", as_a_check),
    TOWNS.spoiled("other kinds", BORDERS, other_faults("kinds")),
    TOWNS.spoiled("other members", BORDERS, other_faults("members")),
    TOWNS.spoiled("a later bound", BORDERS, other_bounds(1)),
    TOWNS.spoiled("an earlier bound", BORDERS, other_bounds(-1)),
    THREE_TOWNS.spoiled("bounds of another fault", BORDERS, other_owners),
    NESTED.spoiled("relief of no such fault", RELIEF, relieving(9, 0)),
    NESTED.spoiled("relief of no fault at all", RELIEF, relieving(1, 9)),
    *nudged(TOWNS, "bottlenecks", "gap", "bottlenecks: has sums"),
    *nudged(TOWNS, "changes", "bounds", "changes: not those that"),
    *nudged(TOWNS, "changes", "relieves", RELIEF),
    *nudged(TOWNS, "changes", "reason", "reasons: does not lie on"),
    *nudged(TOWNS, "reasons", "reason_of", "reasons: not the sets"),
    *nudged(TOWNS, "reasons", "subjects", "reasons: not the sets"),
    *nudged(LIMITED, "savings", "bounds", SAVINGS),
    *nudged(LIMITED, "savings", "limits", SAVINGS),
    *nudged(LIMITED, "savings", "value", SAVINGS),
    *nudged(LIMITED, "savings", "saves", SAVINGS),
]
