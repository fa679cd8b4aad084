"""Seeded overloaded networks of the shapes that planners have. Each yields rows of the benchmark's CSV form."""

import random

FIXED = "fixed"


def _line(rng, name, steps, narrowest):
    for step in range(steps):
        yield f"{name}{step}", f"{name}{step + 1}", 0, rng.randint(narrowest, 160), 1, rng.randint(1, 9)


def _pipeline(arcs, rng):
    yield from _line(rng, "p", arcs, 40)
    yield f"p{arcs}", "p0", 100, 100, FIXED, FIXED


def _ladder(arcs, rng):
    steps = arcs // 4
    for side, across in (("left", "right"), ("right", "left")):
        yield "hub", f"{side}0", 55, 55, FIXED, FIXED
        yield from _line(rng, side, steps, 15)
        yield from ((f"{side}{step}", f"{across}{step}", 0, 25, 1, 4) for step in range(steps))
        yield f"{side}{steps}", "hub", 0, 110, 1, 1


def _radial(arcs, rng):
    """Seven feeders to a junction, and a tie line for every hundred nodes."""
    size = arcs * 7 // 13
    below = [0] * size
    for node in range(size - 1, 0, -1):
        if not below[node]:
            below[node] = rng.randint(2, 25)
            yield f"r{node}", "hub", below[node], below[node] + 8, rng.randint(10, 90), FIXED
        below[(node - 1) // 7] += below[node]
        yield f"r{(node - 1) // 7}", f"r{node}", 0, below[node] * rng.randint(80, 150) // 100, 1, rng.randint(1, 30)
    for _ in range(size // 100):
        yield (
            f"r{rng.randrange(size // 7)}",
            f"r{rng.randrange(size // 7)}",
            0,
            rng.randint(5, 60),
            1,
            rng.randint(1, 30),
        )
    yield "hub", "r0", 0, below[0] * 2 // 3, 1, FIXED


def _transport(arcs, rng):
    shops = arcs // 5
    depots, plants = shops // 25 + 4, shops // 500 + 2
    for shop in range(shops):
        need = rng.randint(10, 100)
        yield f"shop{shop}", "hub", need, need, rng.randint(50, 200), FIXED
        for depot in range(shop // 25, shop // 25 + 4):
            yield f"depot{depot}", f"shop{shop}", 0, rng.randint(5, 45), 1, rng.randint(1, 50)
    for depot in list(range(depots)) * 3:
        yield f"plant{rng.randrange(plants)}", f"depot{depot}", 0, rng.randint(150, 800), 1, rng.randint(1, 50)
    yield from (("hub", f"plant{plant}", 0, 45 * shops // plants, 1, rng.randint(20, 100)) for plant in range(plants))


def _calendar(arcs, rng):
    for week in range(arcs // 4):
        need = 70 + 3 * abs(week % 52 - 26) + rng.randint(0, 15)
        yield "hub", f"works{week}", 35, 105, rng.randint(1, 9), rng.randint(10, 40)
        yield f"works{week}", f"store{week}", 0, rng.randint(95, 135), 1, rng.randint(1, 20)
        yield f"store{week}", f"store{week + 1}", 0, 280, 1, rng.randint(1, 3)
        yield f"store{week}", "hub", need, need, rng.randint(30, 90), FIXED


def _branches(arcs, rng):
    for branch in range(arcs // 4):
        need = rng.randint(70, 800)
        yield "hub", f"gate{branch}", 0, rng.randint(5, 60), 1, rng.randint(1, 9)
        yield from ((f"gate{branch}", f"town{branch}", 0, 450, 1, price) for price in (1, 3))
        yield f"town{branch}", "hub", need, need, 25, FIXED


def _trunk(arcs, rng):
    """One long main with an offtake at every section, and thirty tie lines."""
    sections = arcs // 2
    yield "hub", "t0", 0, 7 * sections, 1, FIXED
    for section in range(sections):
        need, downstream = rng.randint(1, 20), 10 * (sections - section)
        yield f"t{section}", "hub", need, need, rng.randint(10, 900), FIXED
        yield f"t{section}", f"t{section + 1}", 0, downstream * rng.randint(60, 160) // 100, 1, rng.randint(1, 9)
    for _ in range(30):
        yield f"t{rng.randrange(sections)}", f"t{rng.randrange(sections)}", 0, rng.randint(5, 500), 1, 15


SHAPES = {make.__name__[1:]: make for make in (_pipeline, _ladder, _radial, _transport, _calendar, _branches, _trunk)}


def shape_csv(shape, arcs, seed=1):
    rows = (",".join(map(str, row)) for row in SHAPES[shape](arcs, random.Random(seed)))
    return "\n".join(["from,to,lower,upper,lower_penalty,upper_penalty", *rows, ""])
