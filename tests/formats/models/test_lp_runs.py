"""Runs of plain statements are read just as the same statements are one by one, faults and places included."""

import random

import pytest

import netfix
from netfix.base import tuning
from netfix.formats.models.lp_runs import Runs
from tests.conftest import needs_fast

NAMES = ("x", "y1", "e5", "z(a,b)", "w[1]", "v#2", "Süd", "u_1", "q.r", "t")
# Each is a name, a number or a fault under some reading.
ODD_WORDS = (
    *("2nd", "a-b", "p(08:00)", "a>b", "5<=x", "inf", "nan", "free", "free(a)", "end", "st", "gen", "subject", "to"),
    *("-x", "3x", "1e30", "-1e30", "1e999999", "+", "-", "<=", "=", "<=5", "7", "-7", ":", "c1:", "a\xa0b", "\f", "["),
)


def spaced_lp(rng):
    """A file in one of the layouts that programs write, with a few odd words in it."""

    def number():
        return rng.choice(("0", "1", "2", "3.5", "1e2", ".25"))

    def sum_of():
        words = []
        for name in rng.choices(NAMES[:8], k=rng.randint(1, 5)):
            sign = rng.choice("+-")
            words += [*rng.choice(([sign], [sign, number()], [sign + number()])), name]
        return words[1:] if words[0] == "+" else words

    def bound(name):
        lower, upper = rng.choice(("-inf", "-3", "0", "-1e30")), rng.choice(("+inf", "Infinity", "4", "0", "1", "-2"))
        ways = [lower, "<=", name, "<=", upper], [lower, "<=", name], [name, "<=", upper], [name, ">=", lower]
        return rng.choice((*ways, [name, "=", number()], [name, "free"]))

    lines = [["min"], ["obj:", *sum_of()], ["st"]]
    lines += [[f"c{row}:", *sum_of(), rng.choice(("<=", ">=", "=", "=<", ">")), number()] for row in range(6)]
    lines += [["bounds"], *map(bound, rng.choice((rng.sample, rng.choices))(NAMES, k=5))]
    lines += [[rng.choice(("general", "binary"))], rng.sample(NAMES, 3), ["end"]]
    for line in rng.sample(lines, rng.choice((0, 0, 1, 1, 2))):
        at = rng.randrange(len(line))
        line[at : at + rng.randint(0, 1)] = [rng.choice(ODD_WORDS)]
    line_end, gaps = (
        rng.choice(("\n", "\r\n")),
        (" ", " ", " ", "  ", "\t", "\n ", " \f " if rng.random() < 0.1 else " "),
    )
    body = ["".join(word + rng.choice(gaps) for word in line).rstrip(" \n") for line in lines]
    return line_end.join([rng.choice(("\\ mine", "\\ LP format - for model browsing.")), *body, ""])


def reading_of(path):
    try:
        model = netfix.load(path)
    except netfix.InputError as error:
        return str(error)
    numbers = [column.tolist() for column in (*model.columns, *model.terms)]
    lines = [model.place(bound).line for bound in range(2 * len(model.names))]
    return model.names, numbers, model.equalities, model.whole, lines, model.document.spots, model.notes, model.doubts


@pytest.mark.parametrize("quick_from", [10**9, pytest.param(0, marks=needs_fast)])
def test_runs_are_read_as_single_statements_are(write, monkeypatch, quick_from):
    monkeypatch.setattr(tuning, "QUICK_READ_CHARACTERS", quick_from)
    runs, read_run = [], Runs._read_constraints
    monkeypatch.setattr(Runs, "_read_constraints", lambda self, run: runs.append(read_run(self, run)))
    for seed in range(150):
        path = write("m.lp", text := spaced_lp(random.Random(seed)))
        monkeypatch.setattr(tuning, "LP_RUN_WORDS", 10**9)
        one_by_one = reading_of(path)
        monkeypatch.setattr(tuning, "LP_RUN_WORDS", 1)
        assert reading_of(path) == one_by_one, text
    assert len(runs) > 100
