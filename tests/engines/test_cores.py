"""The command line lets solvers run side by side only if a core is free for it."""

import pytest

from netfix.base import tuning
from netfix.base.errors import refusal
from netfix.base.race import Race
from netfix.base.system import start_method
from netfix.cli import batch
from tests.bench.shapes import shape_csv
from tests.conftest import cli, needs_fast


@needs_fast
@pytest.mark.skipif(start_method() != "fork", reason="the workers must inherit the patches")
@pytest.mark.parametrize(
    ("cores", "files", "options", "expected"),
    [
        (2, 1, [], "side by side"),
        (4, 2, [], "side by side"),
        (1, 1, [], "in turns"),
        (2, 1, ["-j1"], "in turns"),
        (2, 2, [], "in turns"),
        (8, 2, ["-j2"], "in turns"),
    ],
)
def test_solvers_take_turns_unless_a_core_is_free(write, monkeypatch, cores, files, options, expected):
    def tell(self, tick):
        raise refusal("side by side" if self.cores > 1 else "in turns", "")

    monkeypatch.setattr(batch, "usable_cores", lambda: cores)
    monkeypatch.setattr(tuning, "RACE_FEWEST_ARCS", 0)
    monkeypatch.setattr(tuning, "RACE_ARCS", 0)
    monkeypatch.setattr(Race, "answer", tell)
    paths = [write(f"net{seed}.csv", shape_csv("dense", 1600, seed)) for seed in range(files)]
    assert cli("solve", *paths, "--engine", "fast", *options).stderr.count(expected) >= files
