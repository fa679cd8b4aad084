"""Infeasible LP files, and what a user would script around HiGHS to repair them.

    python -m tests.bench.models transport|chain|products VARIABLES
    python -m tests.bench.models elastic|relax FILE

The first prints a file. The second prints the least penalty at netfix's default prices, and proves nothing.
"""

import random
import sys
from collections import Counter, defaultdict
from itertools import pairwise

KINDS = {
    "transport": (("plant", "shop"), 1),
    "chain": (("plant", "hub", "depot", "shop"), 1),
    "products": (("plant", "hub", "depot", "shop"), 5),
}
LANES_OUT, REACH, ORDERS, STARVED = 6, 40, 4, 20


def model_lp(kind, variables, seed=1):
    """A supply chain whose limits fit a random plan, but for the damage.

    In `transport` every shop asks for 40% more. In `chain` a few shops keep a tenth of their lanes' capacity.
    `products` is the chain with five products on each lane, so it is the only one that is no network.
    """
    rng, (stages, count) = random.Random(seed), KINDS[kind]
    products = [f",p{number}" for number in range(count)] if count > 1 else [""]
    width = max(8, variables // (LANES_OUT * count * (len(stages) - 1)))
    plants, shops = ([f"{stage}{at}" for at in range(width)] for stage in (stages[0], stages[-1]))
    lanes = {
        f"{stage}{at}": sorted({f"{onward}{(at + rng.randint(-REACH, REACH)) % width}" for _ in range(LANES_OUT)})
        for stage, onward in pairwise(stages)
        for at in range(width)
    }
    loads, planned = _plan(rng, lanes, plants, products)
    starved = set(rng.sample(shops, min(STARVED, width // 4))) if kind != "transport" else ()

    objective, capacities, entering, leaving = [], [], defaultdict(list), defaultdict(list)
    for tail, head in ((tail, head) for tail, heads in lanes.items() for head in heads):
        flows = [f"ship({tail},{head}{product})" for product in products]
        for product, flow in zip(products, flows, strict=True):
            objective.append(f" + {rng.randint(1, 20)} {flow}")
            leaving[tail + product].append(flow)
            entering[head + product].append(flow)
        capacity = (loads[tail, head] + rng.randint(0, 15)) // (10 if head in starved else 1)
        capacities.append(f"{f' lane({tail},{head}):' * (count > 1)} {' + '.join(flows)} <= {capacity}")

    constraints = []
    for site in dict.fromkeys([*leaving, *entering]):
        arriving, going = entering.get(site, []), leaving.get(site, [])
        if site.startswith(stages[0]):
            constraints.append(f" supply({site}): {' + '.join(going)} <= {planned[site] + rng.randint(0, 10)}")
        elif going:
            constraints.append(f" balance({site}): {' - '.join([' + '.join(arriving), *going])} = 0")
        elif wanted := planned[site] * (14 if kind == "transport" else 10) // 10:
            constraints.append(f" demand({site}): {' + '.join(arriving)} >= {wanted}")
    limits = [*capacities, "Bounds"] if count > 1 else ["Bounds", *capacities]
    return "\n".join(["Minimize", " cost:", *objective, "Subject To", *constraints, *limits, "End", ""])


def _plan(rng, lanes, plants, products):
    """Sends orders down random paths. Returns each lane's load, and what each plant makes and each shop gets."""
    loads, planned = Counter(), Counter()
    for product, site in ((product, plant) for product in products for plant in plants * ORDERS):
        amount = rng.randint(5, 40)
        planned[site + product] += amount
        while site in lanes:
            lane = site, rng.choice(lanes[site])
            loads[lane] += amount
            site = lane[1]
        planned[site + product] += amount
    return loads, planned


def highs_penalty(method, path):
    """`relax` is HiGHS's own relaxation. `elastic` adds a priced column for each limit that may move."""
    import highspy
    import numpy as np
    from scipy import sparse

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    lp = highs.getLp()
    rows, columns, entries = lp.num_row_, lp.num_col_, lp.a_matrix_
    highs.changeColsCost(columns, np.arange(columns), np.zeros(columns))
    highs.changeObjectiveOffset(0)
    highs.changeObjectiveSense(highspy.ObjSense.kMinimize)
    matrix = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape=(rows, columns))
    lower, upper, least, most = map(np.array, (lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_))
    is_mixed = ((matrix > 0).sum(axis=1) > 0) & ((matrix < 0).sum(axis=1) > 0)
    is_balance = is_mixed & ((least == 0) | np.isinf(least)) & ((most == 0) | np.isinf(most))
    falls, rises = np.isfinite(lower) & (lower != 0), np.isfinite(upper)
    if method == "relax":
        highs.feasibilityRelaxation(1, 1, 1, *(np.where(moves, 1.0, -1.0) for moves in (falls, rises, ~is_balance)))
        return highs.getInfo().objective_function_value
    identity = sparse.eye_array(rows, format="csc")
    blocks = [identity[:, np.isfinite(least) & ~is_balance], -identity[:, np.isfinite(most) & ~is_balance]]
    slack = sparse.hstack([-matrix[:, falls], matrix[:, rises], *blocks], format="csc")
    count = slack.shape[1]
    room = np.full(count, np.inf)
    room[: falls.sum()] = np.where(lower > 0, lower, np.inf)[falls]
    highs.addCols(count, np.ones(count), np.zeros(count), room, slack.nnz, slack.indptr[:-1], slack.indices, slack.data)
    highs.run()
    return highs.getInfo().objective_function_value


if __name__ == "__main__":
    what, argument = sys.argv[1:]
    print(model_lp(what, int(argument)) if what in KINDS else highs_penalty(what, argument))
