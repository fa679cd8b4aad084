"""Seeded overloaded networks of the shapes that planners have. Each yields rows of the benchmark's CSV form."""

import random
from itertools import product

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


def _need(node, amount, price):
    return node, "hub", amount, amount, price, FIXED


def _rota(arcs, rng):
    """Staff who can each work a few shifts around their own days, and a sixth more shifts than they can fill."""
    staff = arcs // 12
    shifts = staff // 2 + 40
    for person in range(staff):
        yield "hub", f"person{person}", 2, 5, rng.randint(1, 5), rng.randint(20, 60)
        for shift in rng.sample(range(person // 2, person // 2 + 40), 10):
            yield f"person{person}", f"shift{shift}", 0, 1, 1, FIXED
    yield from (_need(f"shift{shift}", rng.randint(7, 16), rng.randint(30, 120)) for shift in range(shifts))


def _basin(arcs, rng):
    """A river system of 60 reservoirs, day by day, through wet and dry seasons."""
    below = [rng.randrange(max(site - 6, 0), site) if site else None for site in range(60)]
    for day in range(arcs // 240 + 1):
        for site, downstream in enumerate(below):
            here, rain = f"lake{site}_{day}", rng.randint(0, 10 + abs(day % 364 - 182) // 3)
            yield "hub", here, rain, rain, FIXED, FIXED
            yield here, f"lake{site}_{day + 1}", 50, 400 + 10 * site, rng.randint(1, 4), FIXED
            yield here, f"lake{downstream}_{day}" if site else "hub", 5, 150, rng.randint(20, 60), rng.randint(1, 9)
            yield _need(here, rng.randint(10, 45), rng.randint(10, 90))


def _roads(arcs, rng):
    """An irregular street plan with wider avenues, a few depots, and more deliveries than they hold."""
    side = int((arcs / 3.7) ** 0.5) + 2
    for x, y in product(range(side), repeat=2):
        for a, b, is_avenue in ((x + 1, y, y % 12 == 0), (x, y + 1, x % 12 == 0)):
            if max(a, b) < side and (is_avenue or rng.random() < 0.8):
                width, price = rng.randint(200, 600) if is_avenue else rng.randint(10, 60), rng.randint(1, 20)
                yield f"c{x}_{y}", f"c{a}_{b}", 0, width, 1, price
                yield f"c{a}_{b}", f"c{x}_{y}", 0, width, 1, price
        if x % 24 == y % 24 == 0:
            yield "hub", f"c{x}_{y}", 0, rng.randint(1000, 3400), 1, rng.randint(30, 80)
        elif rng.random() < 0.45:
            yield _need(f"c{x}_{y}", rng.randint(2, 22), rng.randint(40, 200))


def _chain(arcs, rng):
    """Plants, warehouses with stock, and markets, over 52 weeks with a peak."""
    markets = arcs // 180 + 10
    stores, plants = markets // 10 + 1, markets // 80 + 1
    served = [(market // 10, rng.randrange(stores)) for market in range(markets)]
    for week in range(52):
        for plant in range(plants):
            yield "hub", f"plant{plant}_{week}", 10 * markets // plants, 42 * markets // plants, 5, rng.randint(40, 90)
        for store in range(stores):
            here = f"store{store}_{week}"
            yield here, f"store{store}_{week + 1}", 0, 900, 1, rng.randint(1, 5)
            for plant in range(store // 8, store // 8 + 3):
                yield f"plant{plant % plants}_{week}", here, 0, rng.randint(100, 300), 1, rng.randint(5, 30)
        for market, own in enumerate(served):
            here = f"market{market}_{week}"
            yield from ((f"store{store}_{week}", here, 0, rng.randint(15, 50), 1, rng.randint(2, 25)) for store in own)
            yield _need(here, rng.randint(20, 60) + 26 - abs(week - 26), rng.randint(50, 150))


def _backbone(arcs, rng):
    """A data network in which new sites link to well-linked ones, and a few of them serve all the others."""
    ends = [0, 1]
    for site in range(2, arcs // 5):
        for other in (rng.choice(ends), rng.choice(ends)):
            width, price = rng.randint(10, 60) + 4000 // (site + 10), rng.randint(1, 30)
            yield f"site{site}", f"site{other}", 0, width, 1, price
            yield f"site{other}", f"site{site}", 0, width, 1, price
            ends += site, other
        if site % 100 == 2:
            yield "hub", f"site{site}", 0, rng.randint(400, 1200), 1, rng.randint(10, 50)
        else:
            yield _need(f"site{site}", rng.randint(1, 20), rng.randint(20, 150))


def _timetable(arcs, rng):
    """Vehicles that wait at 40 stations or run trips between them. The fleet is too small for the trips."""
    slots = arcs // 100 + 2
    for station in range(40):
        yield "hub", f"stop{station}_0", 0, 12, 1, rng.randint(200, 400)
        yield f"stop{station}_{slots}", "hub", 0, 60, 1, 1
        for slot in range(slots):
            here = f"stop{station}_{slot}"
            yield here, f"stop{station}_{slot + 1}", 0, 25, 1, rng.randint(1, 5)
            for _ in range(rng.randint(1, 2)):
                there = f"stop{(station + rng.randint(-5, 5)) % 40}_{min(slot + rng.randint(2, 14), slots)}"
                yield here, there, rng.randint(1, 2), 3, rng.randint(10, 60), rng.randint(5, 20)


def _dense(arcs, rng):
    """Every source has a narrow lane to every destination."""
    side = int(arcs**0.5)
    for source in range(side):
        yield "hub", f"source{source}", 0, rng.randint(side, 3 * side), 1, rng.randint(20, 100)
        yield _need(f"sink{source}", rng.randint(side, 4 * side), rng.randint(50, 200))
        yield from ((f"source{source}", f"sink{to}", 0, rng.randint(0, 5), 1, rng.randint(1, 50)) for to in range(side))


_FOLDING = _pipeline, _ladder, _radial, _transport, _calendar, _branches, _trunk
_MESHED = _rota, _basin, _roads, _chain, _backbone, _timetable, _dense
SHAPES = {make.__name__[1:]: make for make in (*_FOLDING, *_MESHED)}


def shape_csv(shape, arcs, seed=1):
    rows = (",".join(map(str, row)) for row in SHAPES[shape](arcs, random.Random(seed)))
    return "\n".join(["from,to,lower,upper,lower_penalty,upper_penalty", *rows, ""])
