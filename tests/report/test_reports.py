"""Snapshots of the terminal reports, and the page. UPDATE_SNAPSHOTS=1 rewrites the snapshots."""

import itertools
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.bench.networks import network_csv
from tests.conftest import ROOT, SAMPLES, cli

RUNS = [f"solve {sample.name}" for sample in SAMPLES] + [
    "solve bakery.lp",
    "solve solver.xlsx --solver",
    "check canals.yaml",
    "check gas.yaml --minimal",
    "solve water.yaml --objective minimax",
    "solve water.yaml --objective fair",
    "solve water.yaml --objective fewest",
    "solve water.yaml --max-change 5%",
    "solve feasible.csv --min-cost",
    "solve gas.yaml locked.yaml feasible.csv",
    "solve ../tests/saved/network.yaml",
]
HOSTILE = 'from,to,lower,upper\n"[red]<script>x</script>","\x1b[2J&",5,9\n"\x1b[2J&",z,0,1\n'


@pytest.mark.parametrize("run", RUNS)
def test_snapshot(monkeypatch, run):
    monkeypatch.chdir(ROOT / "samples")
    shown, snapshot = (
        cli(*run.split()).stdout,
        ROOT / "tests/snapshots" / (re.sub(r"\W+", "-", run).strip("-") + ".txt"),
    )
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(shown)
    assert shown == snapshot.read_text()


def test_long_lists_are_cut_to_fit_80_columns(write):
    path = write(
        "net.csv",
        network_csv("grid", 1200, "global").replace("n1", "a rather long name of a node, number 1".replace(",", "")),
    )
    lines = cli("solve", path).stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert len(lines) < 70 < len(cli("solve", path, "--all").stdout.splitlines())
    assert any("more reasons" in line for line in lines) and any("--json" in line for line in lines)


def test_huge_numbers_are_shown_whole(write):
    shown = cli("solve", write("net.csv", f"from,to,lower,upper\na,b,{10**30 + 1},{10**30}\n")).stdout
    assert re.search(rf"to\s+1{'0' * 29}[01]\s", shown)


def test_names_stay_text(write):
    shown = cli("solve", write("net.csv", HOSTILE), "--html", "page.html").stdout
    assert "[red]<script>" in shown
    assert "\x1b" not in shown
    page = Path("page.html").read_text()
    assert "&lt;script&gt;" in page
    assert not re.search("<script|\x1b|https?:|src=|href=", page)


@pytest.mark.parametrize(
    "sample", [*SAMPLES, ROOT / "tests/saved/network.yaml", "large"], ids=lambda path: Path(path).name
)
def test_no_box_in_a_picture_covers_another(write, sample):
    cli(
        "solve",
        write("net.csv", network_csv("mesh", 900, "local")) if sample == "large" else sample,
        "--html",
        "page.html",
    )
    pictures = re.findall(r"<svg viewBox.*?</svg>", Path("page.html").read_text())
    assert len(pictures) > (sample == "large")
    for picture in map(ElementTree.fromstring, pictures):
        boxes = [
            [float(rect.get(key)) for key in ("x", "y", "width", "height")]
            for rect in picture.findall("g/rect[@class='box']")
        ]
        for (x, y, w, h), (u, v, p, q) in itertools.combinations(boxes, 2):
            assert x + w <= u or u + p <= x or y + h <= v or v + q <= y
