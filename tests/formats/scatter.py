"""Scatters a random network over tables in a random layout, and writes the map that reads it."""

import csv
import io
from collections import Counter
from dataclasses import dataclass, field

import pytest
import yaml

from netfix.model.network import ARC_KEYS, NODE_KEYS
from netfix.model.table import folded

HEADERS = {
    "from": ["from", "origin", "from_site"],
    "to": ["to", "destination", "to_site"],
    "node": ["site", "place", "name"],
    "period": ["week", "period"],
    "cost": ["cost", "freight", "unit price"],
    "upper": ["capacity", "max flow", "limit"],
    "lower": ["minimum", "min flow"],
    "supply_max": ["max supply", "max output"],
    "demand": ["demand", "orders", "required"],
}
NAMES = ["Oak", "Pine Mill", "Kelby", "Norr", "Øst", "a,b", "O'Hare", "NO", "Ayr; N", 'The "Hub"', "Bath", "Cork"]


def statements(network):
    """What a network states, whatever the order of its arcs and nodes."""

    def stated(table, row, keys):
        return frozenset((key, folded(table.get(row, key))) for key in keys if table.get(row, key) is not None)

    arcs = Counter((*edge, stated(network.arcs, row, ARC_KEYS[2:])) for row, edge in enumerate(network.edges()))
    nodes = {name: stated(network.nodes, row, NODE_KEYS) for row, name in enumerate(network.names)}
    return arcs, nodes, list(network.periods)


def workbook(sheets):
    """From each sheet's rows, or from its text as CSV."""
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(io.StringIO(rows)) if isinstance(rows, str) else rows:
            sheet.append([int(cell) if str(cell).lstrip("-").isdecimal() else cell or None for cell in row])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def random_network(random):
    """Sources, junctions and sinks, as the data of a YAML file."""
    names, periods = random.sample(NAMES, random.randint(5, 9)), random.choice([0, 0, 3])
    sources, middle, sinks = names[:2], names[2:-3], names[-3:]

    def amount(least, most, may_vary=True):
        values = [random.randint(least, most) + random.choice([0, 0, 0.5]) for _ in range(periods or 1)]
        return values if periods and may_vary else values[0]

    pairs = [(a, b) for a in sources for b in middle or sinks] + [(a, b) for a in middle for b in sinks]
    varies = random.random() < 0.3
    arcs = [{"from": a, "to": b, "cost": amount(1, 9, False), "upper": amount(2, 25, varies)} for a, b in pairs]
    nodes = {name: {"supply_max": amount(70, 90, False)} for name in sources}
    nodes |= {name: {"demand": amount(10, 40)} for name in sinks}
    return {"nodes": nodes, "arcs": arcs} | ({"periods": list(range(1, periods + 1))} if periods else {})


@dataclass
class Piece:
    """A table's cells, its title, and its entry without the place."""

    title: str
    rows: list
    entry: dict = field(default_factory=dict)


def _records(items, key, periods):
    """One for each item, or for each item and period."""
    if not any(isinstance(item[key], list) for item in items):
        return items
    return [item | {"period": period, key: item[key][period - 1]} for item in items for period in periods]


def _piece(random, records, names, key):
    """As a list, or with the names under one key spread across."""
    names = [*names, "period"] if "period" in records[0] else names
    title, header = random.choice(HEADERS[key]), {each: random.choice(HEADERS[each]) for each in (*names, key)}
    if random.random() < 0.5:
        keys = [*names, key]
        rows = [[record[each] for each in keys] for record in random.sample(records, len(records))]
        if "period" not in names and random.random() < 0.2:
            return Piece(title, rows, {"header": False, "columns": {each: at for at, each in enumerate(keys, 1)}})
        entry, top = {"columns": header}, [header[each] for each in keys]
        if random.random() < 0.3:
            rows = [[*row, "yes"] for row in rows] + [[*rows[0][:-1], 999, "no"]]
            entry, top = entry | {"where": {"active": "yes"}}, [*top, "active"]
        return Piece(title, [top, *rows], entry)
    across = random.choice(names if len(names) < 3 else ["period"])
    down = [each for each in names if each != across]
    columns = list(dict.fromkeys(record[across] for record in records))
    cells = {}
    for record in records:
        cells.setdefault(tuple(record[each] for each in down), {})[record[across]] = record[key]
    top = [header[each] if "period" in names else "" for each in down]
    rows = [[*label, *(own.get(column, "") for column in columns)] for label, own in cells.items()]
    entry = {"columns": {each: at for at, each in enumerate(down, 1)}, "across": across, "cells": key}
    return Piece(title, [top + columns, *rows], entry)


def _pieces(random, network):
    periods, arcs = network.get("periods"), network["arcs"]
    for key in ("cost", "upper"):
        cut = random.choice([0, sum(arc["from"] in network["nodes"] for arc in arcs)])
        for part in filter(None, (arcs[:cut], arcs[cut:])):
            yield _piece(random, _records(part, key, periods), ["from", "to"], key)
    for key in ("supply_max", "demand"):
        nodes = [{"node": name, **own} for name, own in network["nodes"].items() if key in own]
        yield _piece(random, _records(nodes, key, periods), ["node"], key)


def _stacked(random, pieces):
    """The rows of one sheet or file that holds these pieces. Each piece's entry gets its range."""
    rows = []
    for piece in pieces:
        margin = [""] * random.choice([0, 0, 1])
        rows += [[*margin, piece.title], *(margin + row for row in piece.rows), []]
        first, last = "AB"[len(margin)], chr(ord("A") + len(rows[-2]) - 1)
        piece.entry["range"] = f"{first}{len(rows) - len(piece.rows)}:{last}{len(rows) - 1}"
    return rows


def _text(random, rows):
    separator, stream = random.choice(",;\t"), io.StringIO()
    mark = random.choice(".,") if separator == ";" else "."
    writer = csv.writer(stream, delimiter=separator, lineterminator=random.choice(["\n", "\r\n"]))
    writer.writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return stream.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))


def scattered(random, network):
    """The files by name, and the text of their map."""
    pieces, groups, files, sheets = list(_pieces(random, network)), {}, {}, {}
    for piece in pieces:
        groups.setdefault(random.randrange(5), []).append(piece)
    for number, group in groups.items():
        rows = _stacked(random, group)
        if random.random() < 0.3:
            place, sheets[f"Sheet {number}"] = {"file": "book.xlsx", "sheet": f"Sheet {number}"}, rows
        else:
            place = {"file": random.choice([f"t{number}.csv", f"data/t{number}.txt"])}
            files[place["file"]] = _text(random, rows)
        for piece in group:
            piece.entry |= place
    files |= {"book.xlsx": workbook(sheets)} if sheets else {}
    return files, yaml.safe_dump(
        {"tables": [piece.entry for piece in pieces]}, default_flow_style=random.choice([None, True, False])
    )
