"""The paper's linear program (7)-(10), written straight from a network's data for HiGHS. It uses no netfix code."""

import itertools
from math import floor, inf, lcm

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

BALANCES = ("supply", "supply_min", "supply_max", "demand", "demand_min", "demand_max")


def flattened(root):
    """A nested tree as nodes and arcs, with its free ends and derived bounds spelled out."""
    nodes, arcs = {}, []

    def visit(node):
        row = nodes[node["name"]] = {key: value for key, value in node.items() if key not in ("name", "children")}
        low, high = (row["demand"],) * 2 if "demand" in row else (0, inf)
        if "children" in node:
            reduced = []
            for child in node["children"]:
                arcs.append({"from": node["name"], "to": child["name"], "cost": child.get("cost", 0)})
                reduced.append(visit(child))
            low, high = map(sum, zip(*reduced, strict=True))
            for bound, derived in (("lower", low), ("upper", high)):
                if f"{bound}_penalty" in row and derived != inf:
                    row.setdefault(bound, derived)
        elif "demand" not in row:
            row["demand_min"] = 0
        return max(low, row.get("lower", 0)), min(high, row.get("upper", inf))

    visit(root)
    if not any(key.startswith("supply") for key in root):
        nodes[root["name"]]["supply_min"] = 0
    return {"nodes": nodes, "arcs": arcs}


class Program:
    """Variables: a flow x for every arc, supply, demand and throughput, and a move for every bound that can."""

    def __init__(self, spec, max_change=None):
        spec = flattened(spec["tree"]) if "tree" in spec else spec
        self.priorities = {}
        self.bounds, self.rows, self.moves, self.costs, self.max_change = [], [], [], {}, max_change
        rows = [*spec["arcs"], *spec["nodes"].values()]
        amounts = [
            v
            for row in rows
            for key, v in row.items()
            if key in (*BALANCES, "lower", "upper", "min_lower", "max_upper")
        ]
        self.scale = lcm(*(value.denominator for value in amounts))
        nodes = {name: dict(row) for name, row in spec["nodes"].items()}
        if not any(key in row for row in nodes.values() for key in BALANCES):
            tails, heads = ({arc[end] for arc in spec["arcs"] if arc["from"] != arc["to"]} for end in ("from", "to"))
            if tails - heads and heads - tails:
                for name, row in nodes.items():
                    row |= {
                        key: 0 for key, linked in (("supply_min", heads), ("demand_min", tails)) if name not in linked
                    }
        inflow, outflow = {name: [] for name in nodes}, {name: [] for name in nodes}
        for arc in spec["arcs"]:
            x = self.flow(arc)
            self.costs[x] = arc.get("cost", 0)
            outflow[arc["from"]].append(x)
            inflow[arc["to"]].append(x)
        for name, row in nodes.items():
            self.node(row, inflow[name], outflow[name])

    def node(self, row, inflow, outflow):
        for key, sides in (("supply", (inflow, outflow)), ("demand", (outflow, inflow))):
            if any(stated.startswith(key) for stated in row):
                low, high = row.get(key, row.get(f"{key}_min", 0)), row.get(key, row.get(f"{key}_max", inf))
                price, negative = row.get("penalty", "fixed"), high < 0
                ends = {"lower": -high, "upper": -low} if negative else {"lower": low, "upper": high}
                sides[negative].append(
                    self.flow({**ends, "lower_penalty": price, "upper_penalty": price, "priority": row.get("priority")})
                )
        self.rows.append(([(x, 1) for x in inflow] + [(x, -1) for x in outflow], 0, 0))
        if "lower" in row or "upper" in row:
            self.rows.append(([(x, 1) for x in inflow] + [(self.flow(row), -1)], 0, 0))

    def variable(self, low, high):
        self.bounds.append((low, high))
        return len(self.bounds) - 1

    def flow(self, row):
        lower, upper = row.get("lower", 0), row.get("upper", inf)
        x = self.variable(0 if lower >= 0 else -inf, inf)
        for bound, sign, name, limit in ((lower, 1, "lower", "min_lower"), (upper, -1, "upper", "max_upper")):
            if bound == inf:
                continue
            terms, price = [(x, sign)], row.get(f"{name}_penalty", 1)
            if price != "fixed":
                room = abs(row.get(limit, inf) - bound)
                if self.max_change:
                    room = min(room, floor(self.max_change(abs(bound)) * self.scale) / self.scale)
                self.moves.append((self.variable(0, room), price, abs(bound)))
                terms.append((self.moves[-1][0], 1))
                self.priorities[self.moves[-1][0]] = row.get("priority") or inf
            self.rows.append((terms, sign * bound, inf))
        return x

    def minimum(self, objective, rows=(), caps=None):
        """None if infeasible; -inf if unbounded. `caps` are tighter upper bounds on some variables."""
        size, rows = len(self.bounds), [*self.rows, *rows]
        matrix, weights = np.zeros((len(rows), size)), np.zeros(size)
        for index, (terms, _, _) in enumerate(rows):
            for variable, weight in terms:
                matrix[index, variable] += float(weight)
        for variable, weight in objective:
            weights[variable] += float(weight)
        high = [
            min(float(top), float((caps or {}).get(variable, inf))) for variable, (_, top) in enumerate(self.bounds)
        ]
        constraints = LinearConstraint(matrix, *([float(row[end]) for row in rows] for end in (1, 2)))
        bounds = Bounds([low for low, _ in self.bounds], high)
        found = milp(weights, bounds=bounds, constraints=constraints, options={"presolve": False})
        return found.fun if found.status == 0 else -inf if found.status == 3 else None

    @property
    def penalty(self):
        return [(move, price) for move, price, _ in self.moves]

    def only(self, freed):
        return {move: 0 for move, _, _ in self.moves if move not in freed}

    def feasible(self):
        return self.minimum([], caps=self.only(())) is not None

    def best(self, caps=None, min_cost=False):
        """The least penalty, and if asked the least cost at that penalty."""
        caps = self.only(()) if self.feasible() else caps
        penalty = self.minimum(self.penalty, caps=caps)
        if penalty is None or not min_cost:
            return penalty, None
        return penalty, self.minimum(self.costs.items(), [(self.penalty, -inf, penalty + 1e-9)], caps)

    def by_priority(self):
        """Each priority's least penalty, with those before it held."""
        held, penalties = [], {}
        for priority in sorted(set(self.priorities.values())):
            own = [(move, price) for move, price in self.penalty if self.priorities[move] == priority]
            penalties[priority] = self.minimum(own, held)
            held.append((own, -inf, penalties[priority] + 1e-9))
        return penalties

    def minimax_caps(self, level):
        return {move: floor(level * self.scale / price) / self.scale for move, price, _ in self.moves if price}

    def fewest(self, min_cost=False):
        """(count, penalty, cost), by trying every set of bounds in order of size."""
        movable = [move for move, _, _ in self.moves]
        for count in range(len(movable) + 1):
            subsets = (self.only(freed) for freed in itertools.combinations(movable, count))
            scores = [self.best(caps, min_cost) for caps in subsets if self.minimum([], caps=caps) is not None]
            if scores:
                return count, *min(scores, key=lambda score: (round(score[0], 6), score[1] or 0))
        return None

    def fair_moves(self):
        """Each (size of bound, exact move), by the textbook sequence of LPs that freezes one level at a time."""
        caps = {move: 0 for move, _, size in self.moves if not size}
        share, settled = self.variable(0, inf), []
        for priority in sorted(set(self.priorities.values())):
            free = {move: size for move, _, size in self.moves if size and self.priorities[move] == priority}
            if not self.settle(free, share, caps, settled):
                return None
            caps |= dict.fromkeys(free, 1e-9)
        return settled if self.minimum([], caps=caps) is not None else None

    def settle(self, free, share, caps, settled):
        while free:
            rows = [([(move, 1), (share, -size)], -inf, 0) for move, size in free.items()]
            level = self.minimum([(share, 1)], rows, caps)
            if level is None:
                return False
            if level < 1e-7:
                break
            held = caps | {move: level * size + 1e-9 for move, size in free.items()}
            for move in [
                move for move, size in free.items() if self.minimum([(move, 1)], caps=held) > level * size - 1e-5
            ]:
                caps[move] = held[move]
                settled.append((free.pop(move), caps[move]))
        return True
