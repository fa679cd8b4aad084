"""Infeasible power systems, with the constraints and the layout that PyPSA gives them, and a tuned baseline.

    python -m tests.bench.energy grid BUSES HOURS ok|local|short|cap
    python -m tests.bench.energy commitment UNITS HOURS ok|peak
    python -m tests.bench.energy tuned FILE

The first two print a file. The last prints a grid's least penalty at netfix's default prices, and proves nothing.
"""

import math
import random
import sys
from itertools import accumulate, pairwise


class LinopyFile:
    """Numbered names and a line for each term. Variables are free, and their bounds are constraints."""

    def __init__(self):
        self.costs, self.constraints, self.bounds, self.binaries = [], [], [], []

    def variables(self, count, cost=0, is_binary=False):
        first = len(self.bounds) + len(self.binaries)
        names = [f"x{number}" for number in range(first, first + count)]
        if is_binary:
            self.binaries += names
        else:
            self.bounds += [f"-inf <= {name} <= +inf" for name in names]
        if cost:
            self.costs += [f"{cost:+} {name}" for name in names]
        return names

    def require(self, terms, relation, limit):
        lines = "".join(f"{float(coefficient):+} {name}\n" for coefficient, name in terms if coefficient)
        self.constraints.append(f"c{len(self.constraints)}:\n{lines}{relation} {float(limit)}")

    def between(self, names, lower, upper):
        for relation, limit in ((">=", lower), ("<=", upper)):
            for name in names:
                self.require([(1, name)], relation, limit)

    def capacity(self, most, cost):
        names = self.variables(1, cost)
        self.between(names, 0, most)
        return names[0]

    def within_capacity(self, names, capacity, shares):
        for name in names:
            self.require([(1, name)], ">=", 0)
        for name, share in zip(names, shares, strict=True):
            self.require([(1, name), (-share, capacity)], "<=", 0)

    def text(self):
        lines = ["min\n\nobj:\n", *self.costs, "\n\ns.t.\n", *self.constraints, "\n\nbounds\n", *self.bounds]
        if self.binaries:
            lines += ["\n\nbinary\n", *self.binaries]
        return "\n".join([*lines, "end\n"])


def _weather(rng, hours, span):
    """Noise of variance 1 that changes over about `span` hours."""
    sums = [0, *accumulate(rng.gauss(0, 1) for _ in range(hours + span))]
    return [(sums[hour + span] - sums[hour]) / math.sqrt(span) for hour in range(hours)]


def _daily(hour, rises_at):
    return math.sin(2 * math.pi * (hour - rises_at) / 24)


def _renewables(file, rng, common, mean):
    """The hourly output of a bus's wind and solar plants, whose sizes are to be chosen."""
    hours = len(common)
    wind = [0.32 + 0.17 * wide + 0.12 * near for wide, near in zip(common, _weather(rng, hours, 12), strict=True)]
    clearness = [rng.uniform(0.2, 0.7) for _ in range(hours // 24 + 1)]
    sun = [_daily(hour, 6) * clearness[hour // 24] for hour in range(hours)]
    outputs = []
    for shares, most, cost in ((wind, 1.2 * mean, 11), (sun, mean, 5)):
        outputs.append(file.variables(hours))
        available = [0 if share < 0.01 else min(share, 1) for share in shares]
        file.within_capacity(outputs[-1], file.capacity(most, cost * hours), available)
    return outputs


def _battery(file, hours, most):
    """What it gives and what it takes in each hour. It ends as full as it began."""
    power = file.capacity(most, 6 * hours)
    given, taken, stored = (file.variables(hours) for _ in range(3))
    for names, share in ((given, 1), (taken, 1), (stored, 4)):
        file.within_capacity(names, power, [share] * hours)
    for hour in range(hours):
        terms = [(-1, stored[hour]), (-1 / 0.95, given[hour]), (0.95, taken[hour]), (1, stored[hour - 1])]
        file.require(terms, "=", 0)
    return given, taken


def _lines(file, rng, buses, hours):
    """A ring with chords, under Kirchhoff's voltage law. Returns each line's two buses and its hourly flows."""
    ring = [(bus, (bus + 1) % buses) for bus in range(buses)]
    chords = [(bus, (bus + 2) % buses) for bus in range(0, buses - 1, 3)]
    flows = [file.variables(hours) for _ in ring + chords]
    reactances = [rng.uniform(20, 60) / 1.444 for _ in flows]
    for names in flows:
        file.between(names, -500, 500)
    cycles = [[(1, line) for line in range(buses)]]
    cycles += [[(1, bus), (1, bus + 1), (-1, line)] for line, (bus, _) in enumerate(chords, buses)]
    for cycle in cycles:
        for hour in range(hours):
            file.require([(sign * reactances[line], flows[line][hour]) for sign, line in cycle], "=", 0)
    return list(zip(ring + chords, flows, strict=True))


def grid_lp(buses, hours, fault, seed=1):
    """Wind, solar, gas and a battery at each bus, with a limit on CO2.

    `local` makes one load ten times too large, `short` halves the gas plants, and `cap` allows too little CO2.
    """
    rng, file = random.Random(seed), LinopyFile()
    common = _weather(rng, hours, 24)
    inflows, loads, burnt = [], [], []
    for bus in range(buses):
        mean = 800 + 100 * (bus % 5)
        loads.append([mean * (1 + 0.2 * _daily(hour, 9) + rng.gauss(0, 0.03)) for hour in range(hours)])
        gas = file.variables(hours, cost=60)
        file.between(gas, 0, mean * (0.68 if fault == "short" else 1.35))
        burnt += gas
        given, taken = _battery(file, hours, 0.15 * mean)
        inflows.append([(1, names) for names in (*_renewables(file, rng, common, mean), gas, given)] + [(-1, taken)])
    for (tail, head), flows in _lines(file, rng, buses, hours):
        inflows[tail].append((-1, flows))
        inflows[head].append((1, flows))
    allowed = round(sum(map(sum, loads)) * (0.1 if fault == "cap" else 0.33))
    if fault == "local":
        loads[2][hours // 2] *= 10
    for series, load in zip(inflows, loads, strict=True):
        for hour in range(hours):
            file.require([(sign, names[hour]) for sign, names in series], "=", load[hour])
    file.require([(0.2 / 0.55, name) for name in burnt], "<=", allowed)
    return file.text()


def _unit(file, rng, hours, size):
    """The hourly output of a plant that has a least load, and must stay on or off for some hours. It begins on."""
    output = file.variables(hours, cost=rng.uniform(20, 90))
    on, starts, stops = (file.variables(hours, cost, is_binary=True) for cost in (0, 30 * size, 0))
    least, up_time, down_time = rng.choice([0.3, 0.4, 0.5]), rng.randint(1, 6), rng.randint(1, 4)
    for hour in range(hours):
        file.require([(1, output[hour]), (-least * size, on[hour])], ">=", 0)
        file.require([(1, output[hour]), (-size, on[hour])], "<=", 0)
    file.require([(1, stops[0]), (1, on[0])], ">=", 1)
    for before, hour in pairwise(range(hours)):
        file.require([(1, starts[hour]), (-1, on[hour]), (1, on[before])], ">=", 0)
        file.require([(1, stops[hour]), (1, on[hour]), (-1, on[before])], ">=", 0)
        file.require([(-1, on[hour]), *((1, name) for name in starts[: hour + 1][-up_time:])], "<=", 0)
        file.require([(1, on[hour]), *((1, name) for name in stops[: hour + 1][-down_time:])], "<=", 1)
    return output


def commitment_lp(units, hours, fault, seed=2):
    """Plants that are switched on and off to meet a load. `peak` doubles it in one hour."""
    rng, file = random.Random(seed), LinopyFile()
    sizes = [10 * rng.randint(10, 59) for _ in range(units)]
    outputs = [_unit(file, rng, hours, size) for size in sizes]
    for hour in range(hours):
        load = sum(sizes) * (0.55 + 0.22 * _daily(hour, 9) + rng.gauss(0, 0.02))
        if fault == "peak" and hour == hours // 2 + 3:
            load *= 2
        file.require([(1, output[hour]) for output in outputs], "=", round(load, 1))
    return file.text()


def tuned_penalty(path):
    """Constraints of one term become bounds, and the dual simplex method runs with Devex weights and no presolve."""
    import highspy
    import numpy as np
    from scipy import sparse

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
    highs.readModel(str(path))
    lp = highs.getLp()
    count, entries = lp.num_col_, lp.a_matrix_
    matrix = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape=(lp.num_row_, count)).tocsr()
    lower, upper, least, most = map(np.array, (lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_))

    # In a grid, the one term of such a constraint has the coefficient 1.
    is_bound = np.diff(matrix.indptr) == 1
    bounded = matrix[is_bound].indices
    np.maximum.at(lower, bounded, least[is_bound])
    np.minimum.at(upper, bounded, most[is_bound])
    highs.deleteRows(len(bounded), np.flatnonzero(is_bound))
    highs.changeColsBounds(count, np.arange(count), lower, upper)
    highs.changeColsCost(count, np.arange(count), np.zeros(count))

    matrix, least, most = matrix[~is_bound].tocsc(), least[~is_bound], most[~is_bound]
    identity = sparse.eye_array(len(least), format="csc")
    past_limits = [sign * identity[:, np.isfinite(limit) & (limit != 0)] for sign, limit in ((1, least), (-1, most))]
    past_bounds = [-matrix[:, np.isfinite(lower) & (lower != 0)], matrix[:, np.isfinite(upper)]]
    slack = sparse.hstack(past_limits + past_bounds, format="csc")
    size = slack.shape[1]
    prices, floors, ceilings = np.ones(size), np.zeros(size), np.full(size, np.inf)
    highs.addCols(size, prices, floors, ceilings, slack.nnz, slack.indptr[:-1], slack.indices, slack.data)
    highs.run()
    return highs.getInfo().objective_function_value


if __name__ == "__main__":
    match sys.argv[1:]:
        case "tuned", path:
            print(tuned_penalty(path))
        case kind, size, hours, fault:
            print({"grid": grid_lp, "commitment": commitment_lp}[kind](int(size), int(hours), fault), end="")
