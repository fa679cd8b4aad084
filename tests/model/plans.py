"""Seeded networks with two-way arcs, periods and gains, and a linear program written straight from their data."""

import random
from fractions import Fraction
from math import inf

from tests.oracle import Program

GAINS = [Fraction(1, 2), Fraction(9, 10), Fraction(7, 10), Fraction(5, 4), 2, 1]


def plan(seed, two_way=False, periods=False, gains=False):
    rng = random.Random(seed)
    count = rng.randint(2, 4) if periods else 0

    def varying(make):
        return [make() for _ in range(count)] if count and rng.random() < 0.5 else make()

    def amount(most, least=0):
        return varying(lambda: rng.randint(least, most))

    def price():
        return varying(lambda: rng.choices([rng.randint(1, 9), "fixed", 0], [10, 2, 1])[0])

    names = [f"n{index}" for index in range(rng.randint(2, 5))]
    nodes, arcs = {name: {} for name in names}, []
    for index in range(rng.randint(2, 7)):
        arc = {"from": rng.choice(names), "to": rng.choice(names), "id": f"a{index}", "cost": amount(5)}
        arc |= {"upper": amount(9), "upper_penalty": price()} if rng.random() < 0.85 else {}
        if two_way and rng.random() < 0.5:
            arc["two_way"] = True
        else:
            arc |= {"lower": amount(5), "lower_penalty": price()} if rng.random() < 0.3 else {}
            arc |= {"lead": rng.randint(0, 2)} if count and rng.random() < 0.4 else {}
            if gains and (rng.random() < 0.6 or not index):
                key = rng.choice(["gain", "loss", "amplitude"])
                arc[key] = varying(lambda key=key: 1 - rng.choice(GAINS[:3]) if key == "loss" else rng.choice(GAINS))
        arcs.append(arc | ({"max_upper": 9 + rng.randint(0, 4)} if "upper" in arc and rng.random() < 0.2 else {}))
    for index, row in enumerate(nodes.values()):
        if not index or rng.random() < 0.6:
            row |= {
                rng.choice(
                    ["supply_max", "supply_max", "supply"] if not index % 2 else ["demand", "demand_min"]
                ): amount(14, 1)
            }
            row["penalty"] = price()
        row |= {"upper": amount(12), "upper_penalty": price()} if rng.random() < 0.3 else {}
        if count and rng.random() < 0.5:
            row |= {
                "stock_start": rng.randint(0, 4),
                "stock_min": amount(2),
                "stock_max": amount(6),
                "stock_penalty": price(),
            }
            row["stock_cost"] = amount(2)
    return ({"periods": [f"p{index}" for index in range(count)]} if count else {}) | {"nodes": nodes, "arcs": arcs}


class PlanProgram(Program):
    """A two-way arc is one signed flow with one move, and stock is a level at the end of each period."""

    def __init__(self, spec):
        self.bounds, self.rows, self.moves, self.costs, self.priorities, self.max_change = [], [], [], {}, {}, None
        count, self.scale = len(spec.get("periods", "1")), 1
        inflow, outflow = ({(name, period): [] for name in spec["nodes"] for period in range(count)} for _ in "io")
        for period in range(count):
            for arc in (self.at(arc, period) for arc in spec["arcs"]):
                tail, head = (arc["from"], period), (arc["to"], period + arc.get("lead", 0))
                if head not in inflow:
                    continue
                x = self.flow(arc)
                self.costs[x] = arc["cost"]
                outflow[tail].append((x, 1 / Fraction(arc.get("amplitude", 1))))
                inflow[head].append((x, arc.get("gain", 1 - arc.get("loss", 0))))
                if arc.get("two_way"):
                    back = self.variable(0, inf)
                    self.costs[back] = arc["cost"]
                    if "upper" in arc:
                        self.rows[-1][0].append((back, -1))
                    outflow[head].append((back, 1))
                    inflow[tail].append((back, 1))
        self.balances = []
        for name, rows in spec["nodes"].items():
            held, start = [], rows.get("stock_start", 0)
            for period in range(count):
                row, entering, leaving = self.at(rows, period), inflow[name, period], outflow[name, period]
                for key, side in (("supply", entering), ("demand", leaving)):
                    if any(stated.startswith(key) for stated in row):
                        low, high = row.get(key, row.get(f"{key}_min", 0)), row.get(key, row.get(f"{key}_max", inf))
                        side.append((self.priced(low, high, row["penalty"]), 1))
                if "upper" in row:
                    self.rows.append(([*entering, (self.flow(row), -1)], 0, 0))
                terms = [*entering, *held, *((x, -weight) for x, weight in leaving)]
                if "stock_max" in row:
                    held = [(self.priced(row["stock_min"], row["stock_max"], row["stock_penalty"]), 1)]
                    self.costs[held[0][0]] = row["stock_cost"]
                    terms.append((held[0][0], -1))
                self.balances.append(terms)
                self.rows.append((terms, -start, -start))
                start = 0

    def priced(self, low, high, price):
        return self.flow({"lower": low, "upper": high, "lower_penalty": price, "upper_penalty": price})

    def at(self, row, period):
        return {key: value[period] if isinstance(value, list) else value for key, value in row.items()}

    def imbalance(self):
        """The least total, for a network with no throughput and no crossed bounds."""
        slacks = []
        for terms in self.balances:
            slacks += [self.variable(0, inf), self.variable(0, inf)]
            terms += [(slacks[-2], 1), (slacks[-1], -1)]
        return self.minimum([(slack, 1) for slack in slacks], caps=self.only(()))
