"""Inputs that test the readers: a year of hours, a plan past the limit, and a large sparse matrix."""

import random

HOURS = 8760


def year(form, arcs):
    """Lines whose limits vary by the hour and now and then cross their loads: as `csv`, `yaml` or `plain` arcs."""
    rng = random.Random(arcs)
    loads = [[rng.randint(60, 101) for _ in range(HOURS)] for _ in range(arcs)]
    limits = [[rng.randint(100, 140) for _ in range(HOURS)] for _ in range(arcs)]
    lines = list(enumerate(zip(loads, limits, strict=True)))
    if form == "yaml":
        rows = (f"  - {{from: plant{arc}, to: town{arc}, lower: {low}, upper: {high}}}\n" for arc, (low, high) in lines)
        return f"periods: {HOURS}\narcs:\n{''.join(rows)}"
    header, row = {
        "csv": ("from,to,period,lower,upper\n", "plant{0},town{0},{1},{2},{3}\n"),
        "plain": ("from,to,lower,upper\n", "plant{0}.{1},town{0}.{1},{2},{3}\n"),
    }[form]
    hours = ((arc, hour, *bounds) for arc, own in lines for hour, bounds in enumerate(zip(*own, strict=True), 1))
    return header + "".join(row.format(*each) for each in hours)


def too_long(name, arcs):
    """So many arcs over a year of hours that the plan must be refused."""
    rows = (f"n{arc},n{arc + 1},,9\n" for arc in range(arcs))
    return "from,to,period,upper\n" + "".join([*rows, *(f"n0,n1,{hour + 1},8\n" for hour in range(HOURS))])


def sparse_matrix(name, size):
    """Each mill can reach one shop."""
    rows = (f"mill{mill}{',' * mill},{mill % 9 + 1}{',' * (size - mill - 1)},20\n" for mill in range(size))
    shops = ",".join(f"shop{shop}" for shop in range(size))
    return f",{shops},supply\n{''.join(rows)}demand{',15' * (size - 1)},25,\n"
