"""The parts of the benchmark that are about models. Each function prints its rows."""

import json
import sys
from functools import partial

from tests.bench.energy import commitment_lp, grid_lp
from tests.bench.hard import depots_lp, leaky_chain_yaml, tangle_lp, wide_lp
from tests.bench.models import model_lp
from tests.bench.rows import SAMPLE, agree_roughly
from tests.bench.solver_sheets import solver_workbook
from tests.bench.timing import NETFIX, best_of, netfix, timed


def models(bench):
    for kind, size, target in (("transport", 200_000, 0.5), ("chain", 200_000, 0.33), ("products", 10_000, 0.67)):
        path = bench.file(model_lp, kind, size // bench.shrink, suffix=".lp")
        script = partial(timed, sys.executable, "-m", "tests.bench.models")
        solve, elastic = best_of(3, partial(netfix, "solve", path), partial(script, "elastic", path))
        seconds = min(elastic.seconds, script("relax", path, patience=elastic.seconds).seconds)
        agree_roughly(path, solve, elastic)
        bench.row(f"{kind}, {size // bench.shrink:,} variables", solve.seconds, "HiGHS", seconds, target)
    for kind in ("transport", "chain"):
        paths = (bench.file(model_lp, kind, size // bench.shrink, suffix=".lp") for size in (10**5, 10**6))
        tenth, whole = (netfix("solve", path) for path in paths)
        bench.row(f"{kind}, {10**6 // bench.shrink:,} variables", whole.seconds, "a tenth", tenth.seconds, 15)
        bench.row("its peak memory", whole.megabytes, "a limit of", 3000, 1, "MB")


def solver(bench):
    small, large = (bench.file(solver_workbook, size, suffix=".xlsx") for size in (200, 20_000))
    solve, sample = best_of(
        5, partial(timed, NETFIX, "solve", small, "--solver"), partial(timed, NETFIX, "solve", SAMPLE)
    )
    bench.row("Solver, 200 decisions", solve.seconds, "one sample", sample.seconds, 3)
    loading = partial(timed, sys.executable, "-m", "tests.bench.solver_sheets", large)
    solve, rival = best_of(3, partial(timed, NETFIX, "solve", large, "--solver"), loading)
    bench.row("Solver, 20,000 decisions", solve.seconds, "openpyxl", rival.seconds, 2)


def _against_tuned(bench, buses, hours, fault, target, rounds):
    """Returns the timing of `solve` with its report."""
    path = bench.file(grid_lp, buses, hours // bench.shrink, fault, suffix=".lp")
    solve, check, tuned = best_of(
        rounds,
        partial(timed, NETFIX, "solve", path),
        partial(timed, NETFIX, "check", path),
        partial(timed, sys.executable, "-m", "tests.bench.energy", "tuned", path),
    )
    agree_roughly(path, netfix("solve", path), tuned)
    job = f"grid {buses} {hours // bench.shrink} {fault}"
    bench.row(job, solve.seconds, "tuned HiGHS", tuned.seconds, target)
    bench.row("its check", check.seconds, "solve", solve.seconds, 1)
    bench.row("its peak memory", solve.megabytes, "tuned HiGHS", tuned.megabytes, None, "MB")
    return solve


def energy(bench):
    _against_tuned(bench, 5, 1248, "local", 4, rounds=3)


def energy_year(bench):
    third = _against_tuned(bench, 10, 2920, "local", 4, rounds=1)
    bench.row("its peak memory", third.megabytes, "a limit of", 2048, 1, "MB")
    whole = _against_tuned(bench, 10, 8760, "local", None, rounds=1)
    bench.row("its time", whole.seconds, "a third of the hours", third.seconds, 4)
    bench.row("its peak memory", whole.megabytes, "a third of the hours", third.megabytes, 4, "MB")


def energy_short(bench):
    _against_tuned(bench, 5, 1248, "short", 2.5, rounds=1)


def energy_cap(bench):
    """Each command must have an answer when its time is up."""
    path = bench.file(grid_lp, 5, 1248 // bench.shrink, "cap", suffix=".lp")
    for command, code in (("check", 1), ("solve", 0)):
        run = timed(NETFIX, command, path, "--time-limit", 30, "--json", codes=(code,))
        claim = "not proved least" if json.loads(run.output).get("not_proved") else "proved least"
        bench.row(f"grid 5 {1248 // bench.shrink} cap, {command}, {claim}", run.seconds, "a limit of", 30, None)


def whole(bench):
    hours = 168 if bench.full else 24
    jobs = (
        (f"commitment 30 {hours} peak", bench.file(commitment_lp, 30, hours, "peak", suffix=".lp"), 30),
        ("depots", bench.file(depots_lp, 4, 19, suffix=".lp"), 10),
    )
    for job, path, seconds in jobs:
        solve, check = netfix("solve", path), netfix("check", path)
        bench.row(job, solve.seconds, "a limit of", seconds, 1)
        bench.row("its changes", len(json.loads(solve.output)["changes"]), "enough are", 1, 1, "bounds")
        bench.row("its check", check.seconds, "solve", solve.seconds, 1)


def hard_growth(bench):
    jobs = (
        ("leaky chain", leaky_chain_yaml, ".yaml", 1000, ["solve"]),
        ("wide budget", wide_lp, ".lp", 1000, ["check", "--minimal"]),
        ("tangle", tangle_lp, ".lp", 100, ["solve", "--objective", "fair"]),
    )
    for name, make, suffix, size, command in jobs:
        sizes = size // bench.shrink, 10 * size // bench.shrink
        tenth, whole = (timed(NETFIX, *command, bench.file(make, each, suffix=suffix), patience=60) for each in sizes)
        bench.row(f"{' '.join(command)}, {name} of {sizes[0]:,}", tenth.seconds, "a limit of", 5, 1)
        job = f"the same of {sizes[1]:,}" + (", stopped" if whole.output is None else "")
        bench.row(job, whole.seconds, "a tenth", tenth.seconds, 15)
