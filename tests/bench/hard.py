"""Small infeasible inputs on which a plain method takes far longer than their size suggests."""

import random


def _lp(constraints, rest=()):
    return "\n".join(["Minimize", "Subject To", *constraints, *rest, "End", ""])


def leaky_chain_yaml(arcs, seed=1):
    """Each arc loses a little, and each node on the way asks for more than the narrowing chain can bring."""
    rng = random.Random(seed)
    lines = ["arcs:"]
    for at in range(arcs):
        lines.append(f"  - {{from: n{at}, to: n{at + 1}, upper: {4 * (arcs - at)}, loss: 0.00{rng.randint(1, 8)}}}")
    lines += ["nodes:", f"  n0: {{supply_max: {100 * arcs}}}"]
    lines += [f"  n{at + 1}: {{demand: {rng.randint(1, 9)}, penalty: 5}}" for at in range(arcs)]
    return "\n".join([*lines, ""])


def wide_lp(needs, seed=1):
    """One budget pays for about a third of the needs, so a minimal conflict has hundreds of them."""
    rng = random.Random(seed)
    spending = " + ".join(f"{rng.randint(2, 9)} x{at}" for at in range(needs))
    demands = [f" need{at}: x{at} >= {rng.randint(2, 9)}" for at in range(needs)]
    return _lp([f" budget: {spending} <= {10 * needs}", *demands])


def tangle_lp(size, seed=1):
    """Random constraints with coefficients from 0.001 to 1,000. A third have limits that the hidden point misses."""
    rng = random.Random(seed)
    point = [rng.randint(1, 500) for _ in range(size)]
    constraints = []
    for row in range(size):
        columns = rng.sample(range(size), rng.randint(2, 5))
        terms = {at: rng.choice((1, 1, -1)) * rng.randint(1, 999) / 10 ** rng.randint(0, 3) for at in columns}
        limit = sum(value * point[at] for at, value in terms.items())
        if rng.random() < 1 / 3:
            limit *= rng.uniform(0.5, 2)
        spelt = " ".join(f"{value:+} x{at}" for at, value in terms.items())
        constraints.append(f" c{row}: {spelt} {rng.choice(('=', '=', '<=', '>='))} {limit:.3f}")
    bounds = [f" x{at} <= {value + rng.randint(0, 50)}" for at, value in enumerate(point) if rng.random() < 0.5]
    return _lp(constraints, ["Bounds", *bounds])


def depots_lp(depots, shops, seed=1):
    """Each shop is served by one depot, and the depots are 2% too small. Many whole solutions are nearly as good."""
    rng = random.Random(seed)
    demands = [rng.randint(40, 90) for _ in range(shops)]
    constraints, binaries = [], []
    for depot in range(depots):
        capacity = int(0.98 * sum(demands) / depots) + 10 * (2 * depot + 1 - depots)
        served = " + ".join(f"{demand} serve_{depot}_{shop}" for shop, demand in enumerate(demands))
        constraints.append(f" capacity_{depot}: {served} - {capacity} open_{depot} <= 0")
        binaries += [f" open_{depot}", *(f" serve_{depot}_{shop}" for shop in range(shops))]
    for shop in range(shops):
        constraints.append(f" served_{shop}: {' + '.join(f'serve_{depot}_{shop}' for depot in range(depots))} = 1")
    return _lp(constraints, ["Binary", *binaries])
