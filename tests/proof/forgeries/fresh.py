"""Fresh results, whose rows are still in columns, as a faulty solver might hand them to the self-check."""

from dataclasses import replace

from netfix.base.errors import SelfCheckError
from netfix.base.exact import Scaled
from netfix.base.vectors.groups import Groups
from netfix.proof import prove_or_fail
from tests.proof.forgeries.networks import LIMITED, TOWNS
from tests.proof.forging import Forgery


def one_more(listing, field):
    """Adds 1 to a column of numbers, or to an attribute."""

    def spoil(result):
        rows = getattr(result, listing)
        if field in vars(rows):
            setattr(rows, field, getattr(rows, field) + 1)
        else:
            rows.numbers[field] = Scaled(rows.numbers[field].numerators + 1, rows.numbers[field].denominator)

    return spoil


def other_faults(field):
    def spoil(result):
        faults = result.bottlenecks.faults
        others = {"kinds": faults.kinds + 1, "members": faults.limiting}
        result.bottlenecks.faults = replace(faults, **{field: others[field]})

    return spoil


def other_bounds(result):
    bounds = result.bottlenecks.bounds
    result.bottlenecks.bounds = Groups.by_owner(bounds.items[::-1], bounds.owners, len(bounds))


def other_owners(result):
    bounds = result.bottlenecks.bounds
    result.bottlenecks.bounds = Groups.by_owner(bounds.items, bounds.owners * 0, len(bounds))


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
    TOWNS.spoiled("other bounds", BORDERS, other_bounds),
    TOWNS.spoiled("bounds of another fault", BORDERS, other_owners),
    TOWNS.spoiled("other gaps", "bottlenecks: has sums", one_more("bottlenecks", "gap")),
    TOWNS.spoiled("changes of other bounds", "changes: not those that", one_more("changes", "bounds")),
    TOWNS.spoiled("other relief", "changes: which bottleneck", one_more("changes", "relieves")),
    TOWNS.spoiled("changes for other reasons", "reasons: does not lie on", one_more("changes", "reason")),
    TOWNS.spoiled("reasons with other nodes", "reasons: not the sets", one_more("reasons", "reason_of")),
    TOWNS.spoiled("reasons of other sets", "reasons: not the sets", one_more("reasons", "subjects")),
    LIMITED.spoiled("savings of other bounds", SAVINGS, one_more("savings", "bounds")),
    LIMITED.spoiled("savings at other limits", SAVINGS, one_more("savings", "limits")),
    LIMITED.spoiled("savings at other values", SAVINGS, one_more("savings", "value")),
    LIMITED.spoiled("larger savings", SAVINGS, one_more("savings", "saves")),
]
