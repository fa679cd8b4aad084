"""Seeded random networks, as the plain data of the YAML format."""

import json
import random
from fractions import Fraction


def _amount(rng, most, fractions):
    return Fraction(rng.randint(0, 6 * most), 6) if fractions and rng.random() < 0.4 else rng.randint(0, most)


def _price(rng, fractions):
    return rng.choices([rng.randint(1, 9), "fixed", 0, _amount(rng, 5, fractions)], [12, 3, 1, 1])[0]


def _bounds(rng, fractions, two_way=True):
    row = {}
    if rng.random() < 0.5:
        row["lower"] = _amount(rng, 8, fractions) * (-1 if two_way and rng.random() < 0.15 else 1)
    if rng.random() < 0.85:
        row["upper"] = _amount(rng, 9, fractions) + (row.get("lower", 0) if rng.random() < 0.85 else 0)
    for bound, limit, sign in (("lower", "min_lower", -1), ("upper", "max_upper", 1)):
        if rng.random() < 0.8:
            row[f"{bound}_penalty"] = _price(rng, fractions)
        if bound in row and rng.random() < 0.15:
            row[limit] = row[bound] + sign * rng.randint(0, 5)
    return row


def _balance(rng, fractions, key):
    if rng.random() < 0.6:
        row = {key: (1 + _amount(rng, 12, fractions)) * (-1 if rng.random() < 0.1 else 1)}
    else:
        least = _amount(rng, 6, fractions)
        ends = {f"{key}_min": least, f"{key}_max": 1 + least + _amount(rng, 9, fractions)}
        row = dict(rng.sample(sorted(ends.items()), rng.randint(1, 2)))
    return row | ({"penalty": _price(rng, fractions)} if rng.random() < 0.8 else {})


def network(seed, nodes=6, arcs=10, fractions=False, costs=False):
    rng = random.Random(seed)
    names = [f"n{index}" for index in range(rng.randint(2, nodes))]
    rows = [
        {"from": rng.choice(names), "to": rng.choice(names), **_bounds(rng, fractions)}
        for _ in range(rng.randint(max(1, arcs // 3), arcs))
    ]
    for row in rows if costs else ():
        row["cost"] = rng.randint(-2, 9)
    has_balances = rng.random() < 0.75
    table = {}
    for name in sorted({row[end] for row in rows for end in ("from", "to")}):
        table[name] = _bounds(rng, fractions, two_way=False) if rng.random() < 0.2 else {}
        for key in ("supply", "demand"):
            if has_balances and rng.random() < 0.3:
                table[name] |= _balance(rng, fractions, key)
    return {"nodes": table, "arcs": rows}


def tree(seed, nodes=12, fractions=False, reach=None):
    """`reach` is how far back a node may find its parent; 1 gives a path."""
    rng = random.Random(seed)
    rows = [{"name": f"n{index}", **_bounds(rng, fractions, two_way=False)} for index in range(rng.randint(2, nodes))]
    for index, row in enumerate(rows[1:], 1):
        rows[rng.randrange(max(0, index - (reach or index)), index)].setdefault("children", []).append(row)
    for row in rows:
        if "children" in row and rng.random() < 0.5:
            for key in ("lower", "upper", "min_lower", "max_upper"):
                row.pop(key, None)
        elif "children" not in row and rng.random() < 0.2:
            row["demand"], row["penalty"] = rng.randint(1, 9), _price(rng, fractions)
    if rng.random() < 0.7:
        rows[0][rng.choice(["supply", "supply_min", "supply_max"])] = rng.randint(1, 3 * len(rows))
    return {"tree": rows[0]}


def save(spec, folder, name="net.json"):
    path = folder / name
    path.write_text(json.dumps(spec, default=str, indent=1))
    return path
