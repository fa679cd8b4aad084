"""Arcs read by pattern must give what the full parser gives: the same answers, places, errors and repaired bytes."""

import json
import random
import re
from pathlib import Path

import pytest
import yaml

import netfix
from netfix.base import tuning
from netfix.formats.yaml import json_nodes, nodes, records

NAMES = ["a", "b", "north field", "12", "null", "Zürich", "x-1/2", "it's", "p, q: {r}"]
NOISE = [
    *" \n\r\t,:#-{}[]\"'&*\\~x1\u00a0",
    "\n  ",
    "\n    more",
    ", upper: 1",
    "\n  uper: 2",
    "\n---\n",
    "null",
    "&a ",
]
STYLES = {
    "block": lambda data: yaml.safe_dump(data, sort_keys=False, allow_unicode=True),
    "flow": lambda data: yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None, width=999),
    "crlf": lambda data: yaml.safe_dump(data, allow_unicode=True).replace("\n", "\r\n"),
    "json": lambda data: json.dumps(data, ensure_ascii=False, indent=1),
    "compact": lambda data: json.dumps(data, ensure_ascii=False, separators=(",", ":")),
}


def document(rng):
    names = rng.sample(NAMES, 3)
    arcs = [
        {"from": names[index % 3], "to": names[(index + 1) % 3], "lower": rng.randint(0, 9)}
        | rng.choice([{}, {"upper": rng.randint(0, 18) / 2}, {"upper": None}, {"upper": 2, "lower_penalty": "fixed"}])
        for index in range(6)
    ]
    return {"arcs": arcs, "name": "loop"}


def outcome(path):
    try:
        result = netfix.repair(path)
        result.save("out" + Path(path).suffix)
    except netfix.InputError as error:
        return str(error)
    return result.to_json(), Path("out" + Path(path).suffix).read_bytes()


@pytest.mark.parametrize("style", STYLES)
def test_both_readings_agree(write, monkeypatch, style):
    taken, regular_table = [], records.Reader.regular_table
    monkeypatch.setattr(records.Reader, "regular_table", lambda *given: taken.append(1) or regular_table(*given))
    for seed in range(100):
        rng = random.Random(seed)
        text = STYLES[style](document(rng))
        for _ in range(seed % 3):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(NOISE) + text[at + rng.randint(0, 1) :]
        path = write("net.json" if text[0] == "{" else "net.yaml", text)
        found = []
        for least in (0, 10**9):
            monkeypatch.setattr(tuning, "QUICK_READ_CHARACTERS", least)
            found.append(outcome(path))
        assert found[0] == found[1], text
    assert len(taken) > 25


@pytest.mark.parametrize("style", STYLES)
def test_long_lists_read_as_the_parser_reads_them(write, monkeypatch, style):
    for seed in range(25):
        rng = random.Random(seed)
        demands, uppers = ([rng.choice([1, 2.5, 30, other]) for _ in range(35)] for other in (0, None))
        data = {"periods": list(range(35)), "nodes": {"a": {"supply_max": 99}, "b": {"demand": demands}}}
        data |= {"arcs": [{"from": "a", "to": "b", "upper": uppers}], "name": str(demands) if seed % 5 == 0 else "x"}
        text = STYLES[style](data)
        for _ in range(seed % 3):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(NOISE) + text[at + rng.randint(0, 1) :]
        path = write("net.json" if text[0] == "{" else "net.yaml", text)
        quick = outcome(path)
        with monkeypatch.context() as patch:
            patch.setattr(nodes, "number_runs", lambda text: {})
            patch.setattr(json_nodes, "_TOKEN", re.compile(json_nodes._TOKEN.pattern.replace("{30,}", "{999,}")))
            assert quick == outcome(path), text
