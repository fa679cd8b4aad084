"""The parts of the benchmark that are about networks. Each function prints its rows."""

import compileall
import subprocess
import sys
from functools import partial

from tests.bench.networks import basin_csv, long_decimal_csv, network_csv, periods_csv, tree_csv, workbook
from tests.bench.plans import sparse_matrix, too_long, year
from tests.bench.rows import SAMPLE, agree, agree_roughly, penalty
from tests.bench.shapes import shape_csv
from tests.bench.timing import NETFIX, baseline, best_of, netfix, timed

FAMILIES = ("mesh", "grid", "stages")
SHAPE_TARGETS = (
    ("pipeline", [50_000], 0.2),
    ("ladder", [100_000], 0.2),
    ("radial", [200_000], 1.5),
    *((shape, [200_000, 10**6], 1.5) for shape in ("transport", "calendar", "branches")),
    ("trunk", [50_000], 1.5),
)
OVERLOADED_SHAPES = ("rota", "basin", "roads", "chain", "backbone", "timetable", "dense")
YEAR_FORMS = {"plain": ".csv", "csv": ".csv", "yaml": ".yaml"}
FIRST_RELEASE = "903addd"


def large(bench):
    for family in FAMILIES:
        for damage in ("local", "global"):
            path, name = (bench.file(network_csv, family, 10**6 // bench.shrink, damage), f"{family} {damage}")
            is_hard = damage == "global" and family != "mesh"
            check, maxflow = best_of(3, partial(netfix, "check", path), partial(baseline, "maxflow", path))
            agree(path, check.field("shortfall"), maxflow)
            bench.row(f"check, {name}", check.seconds, "max-flow", maxflow.seconds, 1.5 if is_hard else 1.25)

            # The likely winner goes first, and the other is stopped once it has lost.
            first, second = ("lemon", "ortools") if is_hard else ("ortools", "lemon")
            solve, rival = best_of(
                1 if first == "ortools" else 3, partial(netfix, "solve", path), partial(baseline, first, path)
            )
            other = baseline(second, path, patience=rival.seconds)
            agree(path, penalty(solve), rival, other)
            winner = (second, other.seconds) if other.output else (first, rival.seconds)
            bench.row(f"solve, {name}", solve.seconds, *winner, 0.25 if damage == "local" else 1.5 if is_hard else 1)
            tenth = netfix("solve", bench.file(network_csv, family, 10**5 // bench.shrink, damage))
            bench.row(f"peak memory, {name}", solve.megabytes, "a tenth of the arcs", tenth.megabytes, 12, "MB")


def objectives(bench):
    for family in FAMILIES:
        path = bench.file(network_csv, family, 10**5 // bench.shrink, "local")
        total, minimax, fair = best_of(
            2, *(partial(netfix, "solve", path, "--objective", name) for name in ("total", "minimax", "fair"))
        )
        bench.row(f"minimax, {family}", minimax.seconds, "total", total.seconds, 5)
        bench.row(f"fair, {family}", fair.seconds, "total", total.seconds, 20)
        fewest = netfix("solve", bench.file(network_csv, family, 2000, "local"), "--objective", "fewest")
        bench.row(f"fewest, {family}", fewest.seconds, "a limit of", 60, 1)


def overload(bench):
    for family in FAMILIES:
        path = bench.file(network_csv, family, 10**4 // bench.shrink, "global")
        total, fair = (netfix("solve", path, "--objective", name) for name in ("total", "fair"))
        bench.row(f"fair, {family} global", fair.seconds, "total", total.seconds, None)


def plain(bench):
    for family in FAMILIES:
        for damage in ("local", "global"):
            path = bench.file(network_csv, family, 10**4 if bench.full else 3000, damage)
            solve, rival = best_of(
                2, partial(netfix, "solve", path, "--engine", "networkx"), partial(baseline, "networkx", path)
            )
            agree(path, penalty(solve), rival)
            bench.row(f"networkx engine, {family} {damage}", solve.seconds, "networkx", rival.seconds, 1.4)


def trees(bench):
    for shape in ("deep", "wide"):
        small, large = (
            netfix("solve", bench.file(tree_csv, shape, size // bench.shrink)) for size in (50_000, 500_000)
        )
        bench.row(f"tree, {shape}", large.seconds, "a tenth of the nodes", small.seconds, 15)


def small(bench):
    copies = [bench.folder / f"copy{index}.yaml" for index in range(200)]
    for copy in copies:
        copy.write_bytes(SAMPLE.read_bytes())
    one, many, importing = best_of(
        5,
        partial(timed, NETFIX, "solve", SAMPLE),
        partial(timed, NETFIX, "solve", *copies),
        partial(timed, sys.executable, "-c", "import networkx"),
    )
    bench.row("one sample", one.seconds, "import networkx", importing.seconds, 2.5)
    bench.row("200 samples", many.seconds, "one sample", one.seconds, 5)


def overloaded(bench):
    shapes(bench, [(shape, [300_000], 1.25) for shape in OVERLOADED_SHAPES])


def shapes(bench, targets=SHAPE_TARGETS):
    for shape, sizes, target in targets:
        for arcs in (size // bench.shrink for size in sizes):
            path = bench.file(shape_csv, shape, arcs)
            whole, lemon = netfix("solve", path), baseline("lemon", path, patience=40)
            ortools = baseline("ortools", path, patience=lemon.seconds if lemon.output else 900)
            agree(path, penalty(whole), lemon, ortools)
            name, rival = ("ortools", ortools) if ortools.output else ("lemon", lemon)
            quiet = timed(NETFIX, "solve", "-q", path)
            if rival.seconds < 5:
                quiet, rival = best_of(3, partial(timed, NETFIX, "solve", "-q", path), partial(baseline, name, path))
            bench.row(f"{shape}, {arcs:,} arcs", quiet.seconds, name, rival.seconds, target)
            bench.row("the same with --json", whole.seconds, name, rival.seconds, None)


def growth(bench):
    jobs = [
        (shape, {"pipeline": 500_000, "trunk": 100_000}.get(shape, 10**6), ["solve"]) for shape, *_ in SHAPE_TARGETS
    ]
    jobs += [("branches", 200_000, ["check", "--minimal"]), ("branches", 200_000, ["solve", "--objective", "fair"])]
    for shape, arcs, command in jobs:
        paths = [bench.file(shape_csv, shape, size // bench.shrink) for size in (arcs // 10, arcs)]
        tenth, whole = (timed(NETFIX, *command, "-q", path) for path in paths)
        job = f"{' '.join(command)}, {shape}, {arcs // bench.shrink:,} arcs"
        bench.row(job, whole.seconds, "a tenth of the arcs", tenth.seconds, 15)
        bench.row("its peak memory", whole.megabytes, "a tenth of the arcs", tenth.megabytes, 12, "MB")


def forms(bench):
    clean = bench.file(network_csv, "grid", 200_000 // bench.shrink, "local")
    (table,) = best_of(2, partial(netfix, "solve", clean))
    for column in ("upper", "upper_penalty"):
        long = bench.file(long_decimal_csv, "grid", 200_000 // bench.shrink, column)
        (solve,) = best_of(2, partial(netfix, "solve", long))
        bench.row(f"one long decimal as {column}", solve.seconds, "the clean CSV", table.seconds, 3)
    for suffix, target in ((".json", 3), (".yaml", 5)):
        timed(NETFIX, "convert", clean, clean.with_suffix(suffix))
        solve = netfix("solve", clean.with_suffix(suffix))
        if penalty(solve) != penalty(table):
            sys.exit(f"DISAGREEMENT between CSV and {suffix}")
        bench.row(f"as {suffix[1:].upper()}", solve.seconds, "the clean CSV", table.seconds, target)


def workbooks(bench):
    small, large = (bench.file(workbook, size // bench.shrink, suffix=".xlsx") for size in (10_000, 100_000))
    tenth, solve = (netfix("solve", path, "-o", bench.folder / "repaired.xlsx") for path in (small, large))
    bench.row("workbook, solved and saved", solve.seconds, "read_excel", baseline("excel", large).seconds, 2)
    bench.row("workbook, solved and saved", solve.seconds, "a tenth of the rows", tenth.seconds, 12)


def periods(bench):
    paths = [bench.file(periods_csv, form, 3000, 365 // bench.shrink) for form in ("folded", "plain")]
    folded, plain = (netfix("solve", path) for path in paths)
    if penalty(folded) != penalty(plain):
        sys.exit("DISAGREEMENT between periods and the same network as plain arcs")
    bench.row("periods", folded.seconds, "plain arcs", plain.seconds, 1.5)


def gains(bench):
    for arcs in (36_000 // bench.shrink, 360_000 // bench.shrink):
        path = bench.file(basin_csv, "basin", arcs)
        solve, rival = netfix("solve", path, "-o", bench.folder / "repaired.csv"), baseline("highs", path)
        agree_roughly(path, solve, rival)
        bench.row(f"gains, {arcs:,} arcs", solve.seconds, "HiGHS", rival.seconds, 2.5)
    bench.row("gains, peak memory", solve.megabytes, "a limit of", 4000, 1, "MB")
    path = bench.file(basin_csv, "basin", 36_000 // bench.shrink)
    total, fair = (netfix("solve", path, "--objective", name) for name in ("total", "fair"))
    bench.row("gains, fair", fair.seconds, "total", total.seconds, 20)


def years(bench):
    for arcs in (1, 100 // bench.shrink):
        paths = [bench.file(year, form, arcs, suffix=suffix) for form, suffix in YEAR_FORMS.items()]
        runs = (partial(netfix, "solve", path, "-o", bench.folder / f"repaired{path.suffix}") for path in paths)
        plain, *others = best_of(3 if arcs == 1 else 1, *runs)
        for form, solve in zip(("CSV", "YAML"), others, strict=True):
            if penalty(solve) != penalty(plain):
                sys.exit("DISAGREEMENT between periods and the same network as plain arcs")
            bench.row(f"a year of hours, {arcs} arcs, {form}", solve.seconds, "plain arcs", plain.seconds, 1.5)


def limits(bench):
    refusal = timed(NETFIX, "check", bench.file(too_long, "long", 3000), "-q", codes=(2,))
    bench.row("a plan past the limit", refusal.seconds, "a limit of", 2, 1)
    solve = netfix("solve", bench.file(sparse_matrix, "matrix", 3000 // bench.shrink))
    bench.row("a sparse matrix", solve.seconds, "a limit of", 5, 1)
    bench.row("its peak memory", solve.megabytes, "a limit of", 400, 1, "MB")


def first(bench):
    """Against the first release, which comes from the repository's history."""
    tree = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=SAMPLE.parents[1], capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", bench.folder], input=tree.stdout, check=True)
    compileall.compile_dir(bench.folder / "netfix", quiet=1)
    first = partial(timed, "env", f"PYTHONPATH={bench.folder}", NETFIX, "solve")
    jobs = {
        f"{family} local": (bench.file(network_csv, family, 10**6 // bench.shrink, "local"), "--json")
        for family in FAMILIES
    }
    for job, arguments in {**jobs, "one sample": (SAMPLE,)}.items():
        now, then = best_of(
            3 if job in jobs else 10, partial(timed, NETFIX, "solve", *arguments), partial(first, *arguments)
        )
        bench.row(job, now.seconds, FIRST_RELEASE, then.seconds, 1)


def dimacs(bench):
    for family in FAMILIES:
        for damage in ("local", "global"):
            unit, priced = (
                netfix("solve", bench.file(network_csv, family, 10**6 // bench.shrink, damage, suffix=s))
                for s in (".min", ".csv")
            )
            bench.row(f"DIMACS, {family} {damage}", unit.seconds, "its CSV", priced.seconds, None)


def huge(bench):
    huge, large = (
        netfix("solve", bench.file(network_csv, "grid", size // bench.shrink, "local")) for size in (10**7, 10**6)
    )
    bench.row("huge grid", huge.seconds, "a tenth of the arcs", large.seconds, None)
    bench.row("huge grid, peak memory", huge.megabytes, "a tenth of the arcs", large.megabytes, None, "MB")
