"""Seeded sparse systems as LP files, and their repairs as programs written straight from the data."""

import random
from dataclasses import dataclass
from fractions import Fraction
from math import inf

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


@dataclass
class System:
    """`terms` has each constraint's coefficients by variable; `bounds` and `prices` cover both by name."""

    terms: dict
    bounds: dict
    costs: dict
    whole: list
    prices: dict

    @property
    def variables(self):
        return list(self.costs)

    def text(self):
        def sum_of(terms):
            return " ".join(f"{float(size):+} {name}" for name, size in terms.items())

        lines = ["Minimize", f" cost: {sum_of(self.costs)}", "Subject To"]
        for name, terms in self.terms.items():
            low, high = self.bounds[name]
            lines.append(
                f" {name}: {sum_of(terms)} "
                + (f"= {low}" if low == high else f"<= {high}" if low == -inf else f">= {low}")
            )
        lines += [
            "Bounds",
            *(f" {self.bounds[name][0]} <= {name} <= {self.bounds[name][1]:+}" for name in self.variables),
        ]
        return "\n".join([*lines, *(["General", *self.whole] if self.whole else []), "End", ""])

    def price(self, name):
        """None if its bounds are fixed."""
        signs = {size > 0 for size in self.terms.get(name, {}).values()}
        is_rule = len(signs) == 2 and set(self.bounds[name]) <= {0, inf, -inf}
        price = self.prices.get(name, "fixed" if is_rule else 1)
        is_binary = name in self.whole and self.bounds[name] == (0, 1)
        return None if price == "fixed" or is_binary else price


def system(seed, network=False, whole=False):
    rng = random.Random(seed)
    names, rows = (
        [f"x{index}" for index in range(rng.randint(2, 7))],
        [f"row{index}" for index in range(rng.randint(2, 6))],
    )
    terms = {row: {} for row in rows}
    sizes = [1, 1, 2, 3, -1, -2, Fraction(1, 2), Fraction(7, 10)]
    turned = {row: rng.choice([1, -1]) for row in rows}
    for name in names:
        for row, way in zip(rng.sample(rows, rng.randint(1, 2 if network else len(rows))), [1, -1] * 3, strict=False):
            terms[row][name] = way * turned[row] if network else rng.choice(sizes)
    for index in range(rng.randint(0, 2)):
        terms[f"single{index}"] = {rng.choice(names): rng.choice(sizes)}
        terms[f"again{index}"] = dict(terms[rng.choice(rows)])
    terms, bounds = {row: own for row, own in terms.items() if own}, {}
    for row in terms:
        limit = rng.choice([0, rng.randint(-4, 20), rng.randint(1, 9)])
        bounds[row] = rng.choice([(limit, limit), (-inf, limit), (limit, inf), (limit, inf)])
    for name in names:
        bounds[name] = rng.choice([0, 0, 0, 2, 5, -3]), rng.choice([1, 4, 4, 9, 9, 30])
    prices = {name: rng.choice([2, 3, 7, 0, "fixed", "fixed"]) for name in bounds if rng.random() < 0.4}
    costs = {name: rng.randint(1, 6) for name in names}
    return System(terms, bounds, costs, [name for name in names if whole and rng.random() < 0.7], prices)


class Elastic:
    """The variables, and a move for each bound that may move. With `check`, constraints move at 1 and nothing else."""

    def __init__(self, system, check=False, most=None, whole=True):
        self.system, self.moves, self.rows = system, [], []
        self.bounds = [(-inf, inf)] * len(system.variables)
        self.whole = [whole and name in system.whole for name in system.variables]
        for name, (low, high) in system.bounds.items():
            is_variable = name in system.costs
            row = {
                system.variables.index(each): float(size) for each, size in system.terms.get(name, {name: 1}).items()
            }
            price = (None if is_variable else 1) if check else system.price(name)
            for bound, way in zip(sorted((low, high)) if check else (low, high), (1, -1), strict=True):
                if abs(bound) == inf:
                    continue
                room = min(bound if is_variable and way > 0 and bound >= 0 else inf, most(bound) if most else inf)
                move = {}
                if price is not None and room:
                    move = {len(self.bounds): way}
                    self.moves.append((len(self.bounds), price, abs(bound)))
                    self.bounds.append((0, room))
                self.rows.append((row | move, *((bound, inf) if way > 0 else (-inf, bound))))
        self.penalty = {move: price for move, price, _ in self.moves}

    def variable(self):
        self.bounds.append((0, inf))
        return len(self.bounds) - 1

    def least(self, objective):
        """None if there is no solution."""
        size = len(self.bounds)
        matrix = np.array([[row.get(column, 0) for column in range(size)] for row, _, _ in self.rows], dtype=float)
        found = milp(
            [objective.get(column, 0) for column in range(size)],
            integrality=self.whole + [False] * (size - len(self.whole)),
            bounds=Bounds(*zip(*self.bounds, strict=True)),
            constraints=LinearConstraint(matrix, *list(zip(*self.rows, strict=True))[1:]),
            options={"mip_rel_gap": 0},
        )
        if found.status == 0:
            return found.fun
        return -inf if found.status != 2 and objective and self.least({}) is not None else None

    def hold(self, objective, slack=1e-8):
        """The least value, which then stays."""
        if (least := self.least(objective)) is not None:
            self.rows.append((objective, -inf, least + slack))
        return least

    def cost(self):
        return self.least(dict(enumerate(self.system.costs.values())))

    def largest_penalty(self):
        level = self.variable()
        self.rows += [({move: price, level: -1}, -inf, 0) for move, price, _ in self.moves]
        return self.hold({level: 1})

    def fair_shares(self):
        """The largest sum of k shares is made least, for k = 1, 2 and so on."""
        sums = [0]
        for count in range(1, len(self.moves) + 1):
            level, excesses = self.variable(), [self.variable() for _ in self.moves]
            for (move, _, size), excess in zip(self.moves, excesses, strict=True):
                self.rows.append(({move: 1 / size, level: -1, excess: -1}, -inf, 0))
            sums.append(self.hold({level: count} | dict.fromkeys(excesses, 1), 2e-6))
            if sums[-1] is None:
                return None
            if sums[-1] - sums[-2] < 5e-4:
                break
        return [share for share in np.diff(sums) if share > 5e-4]
