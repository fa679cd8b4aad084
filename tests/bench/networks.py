"""Large seeded networks: a workable plan on one of three layouts, then damaged.

Each is a circulation through the node `hub`, which hands out the supplies and collects the demands.
"""

import io
import random
from collections import Counter
from math import isqrt


def _mesh(arcs, rng):
    """Eight arcs out of every node: one along a ring, the rest to anywhere."""
    size = max(arcs // 8, 12)
    return [[(node + step) % size for step in (1, *rng.choices(range(1, size), k=7))] for node in range(size)]


def _grid(arcs, rng):
    side = max(isqrt(arcs // 4), 3)
    around = ((0, 1), (1, 0), (0, -1), (-1, 0))
    return [
        [
            (row + down) * side + column + right
            for down, right in around
            if 0 <= row + down < side and 0 <= column + right < side
        ]
        for row in range(side)
        for column in range(side)
    ]


def _stages(arcs, rng):
    """One plant of 100 steps, repeated over periods; every fourth step can store into the next period."""
    plant = [rng.choices(range(step + 1, min(step + 15, 100)), k=3) for step in range(99)] + [[]]
    size = max(arcs // 322, 2) * 100
    return [
        [node - node % 100 + later for later in plant[node % 100]]
        + [node + 100] * (node % 4 == 0 and node + 100 < size)
        for node in range(size)
    ]


def network_csv(family, arcs, damage, seed=1):
    """Damage is `local` (20 consumers lose nine tenths of their inlets) or `global` (demand is 40% up)."""
    rng = random.Random(seed)
    successors = {"mesh": _mesh, "grid": _grid, "stages": _stages}[family](arcs, rng)
    loads = [[0] * len(heads) for heads in successors]
    made, used = Counter(), Counter()
    makers = rng.sample(range(len(successors)), len(successors) // 20 + 1)
    for at in rng.choices(makers, k=len(successors) // 2):
        load = rng.randint(5, 100)
        made[at] += load
        for _ in range(rng.randint(3, 20)):
            if successors[at]:
                way = rng.randrange(len(successors[at]))
                loads[at][way] += load
                at = successors[at][way]
        used[at] += load

    starved = set(rng.sample(sorted(used), min(20, len(used)))) if damage == "local" else set()
    lines = ["from,to,lower,upper,lower_penalty,upper_penalty"]
    for tail, heads in enumerate(successors):
        for head, load in zip(heads, loads[tail], strict=True):
            most = (load * rng.randint(100, 120) // 100 + rng.randint(0, 10)) // (10 if head in starved else 1)
            least = min(most, load * rng.randint(50, 100) // 100) if rng.random() < 0.3 else 0
            lines.append(
                f"n{tail},n{head},{least},{most},{rng.randint(1, 50)},"
                f"{rng.randint(1, 50) if rng.random() < 0.9 else 'fixed'}"
            )
    lines += [f"hub,n{node},0,{load * 13 // 10},fixed,{rng.randint(20, 100)}" for node, load in made.items()]
    for node, load in used.items():
        need = load * 14 // 10 if damage == "global" else load
        lines.append(f"n{node},hub,{need},{need},{rng.randint(50, 200)},fixed")
    return "\n".join([*lines, ""])


def as_dimacs(table):
    """The same bounds; every penalty becomes 1."""
    numbers, lines = {}, []
    for row in table.splitlines()[1:]:
        tail, head, lower, upper, _ = row.split(",", 4)
        tail, head = (numbers.setdefault(name, len(numbers) + 1) for name in (tail, head))
        lines.append(f"a {tail} {head} {lower} {upper} 1\n")
    return f"p min {len(numbers)} {len(lines)}\n{''.join(lines)}"


def tree_csv(shape, nodes, seed=1):
    """`deep` is a spine with a leaf on every step; `wide` has about ten children to a node."""
    rng = random.Random(seed)
    parents = [(node - 1) // 2 * 2 if shape == "deep" else (node - 1) // 10 for node in range(nodes)]
    below = [0] * nodes
    lines = []
    for node in range(nodes - 1, 0, -1):
        load = below[node] or rng.randint(5, 100)
        below[parents[node]] += load
        lower, upper = (
            (load * rng.randint(50, 90) // 100, load * rng.randint(90, 130) // 100) if below[node] else (load, 2 * load)
        )
        lines.append(f"n{node},n{parents[node]},{lower},{upper},{rng.randint(1, 1000)},{rng.randint(1, 1000)}\n")
    return (
        "node,parent,lower,upper,lower_penalty,upper_penalty\n"
        f"n0,,,{below[0] * 7 // 10},,fixed\n{''.join(reversed(lines))}"
    )


def workbook(path, arcs):
    import pandas as pd

    pd.read_csv(io.StringIO(network_csv("grid", arcs, "local"))).to_excel(path, index=False)


def periods_csv(form, arcs, periods, seed=1):
    """One damaged grid over many periods, with a consumer in ten whose needs vary: `folded`, or `plain` arcs."""
    rng, (header, *rows) = random.Random(seed), network_csv("grid", arcs, "local", seed).splitlines()
    lines = [f"{header},period,id" if form == "folded" else header]
    for number, (tail, head, lower, upper, *prices) in enumerate(row.split(",") for row in rows):
        varies = head == "hub" and rng.random() < 0.1
        needs = [int(lower) * rng.randint(90, 100) // 100 for _ in range(periods)] if varies else [lower] * periods
        rest = ",".join([upper, *prices])
        if form == "plain":
            lines += [f"{tail}.{period},{head}.{period},{need},{rest}" for period, need in enumerate(needs)]
        else:
            lines.append(f"{tail},{head},{lower},{rest},,a{number}")
            lines += [f"{tail},{head},{need},,,,{period + 1},a{number}" for period, need in enumerate(needs) if varies]
    return "\n".join([*lines, ""])


def basin_csv(kind, arcs, seed=1):
    """Rivers over twelve months: reservoirs that evaporate, canals that leak, and a few minimum flows too high."""
    rng, lines = random.Random(seed), ["from,to,lower,upper,gain"]
    for site in range(arcs // 60):
        lake, farm, inflow = f"lake{site}", f"farm{site}", rng.uniform(20, 90)
        below = f"lake{site + rng.randint(1, 3)}" if site % 40 < 36 and site + 3 < arcs // 60 else None
        for month in range(12):
            rain, least = (
                round(inflow * rng.uniform(0.3, 1.7), 3),
                round(inflow * (9 if rng.random() < 0.002 else 0.1), 3),
            )
            later = f"{lake}.{month + 1}" if month < 11 else "sea"
            lines += [
                f"sky,{lake}.{month},{rain},{rain},1",
                f"{lake}.{month},{later},0,{round(inflow * 4, 3)},{round(rng.uniform(0.985, 0.999), 5)}",
                f"{lake}.{month},{f'{below}.{month}' if below else 'sea'},0,1000000000000,1",
                f"{lake}.{month},{farm}.{month},0,{round(inflow * 0.8, 3)},{rng.choice([1, 1, 0.9, 0.85])}",
                f"{farm}.{month},sea,{least},1000000000000,1",
            ]
    return "\n".join([*lines, ""])


def long_decimal_csv(family, arcs, column):
    """Local damage, and one bound or price as a spreadsheet's arithmetic leaves it."""
    cells = {"upper": 4, "upper_penalty": 4, column: "4.30000000000000004"}
    return network_csv(family, arcs, "local") + "n1,n2,0,{upper},1,{upper_penalty}\n".format(**cells)
