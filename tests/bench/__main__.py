"""Prints the benchmark as Markdown rows, and fails if netfix and a baseline disagree.

    python -m tests.bench [quick|full] [PART...]

Quick uses a tenth of the sizes that the targets are set for, so its ratios are a guide only.
"""

import compileall
import multiprocessing
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.bench.models import model_lp
from tests.bench.networks import as_dimacs, basin_csv, long_decimal_csv, network_csv, periods_csv, tree_csv, workbook
from tests.bench.plans import sparse_matrix, too_long, year
from tests.bench.shapes import shape_csv
from tests.bench.solver_sheets import solver_workbook
from tests.bench.timing import NETFIX, baseline, best_of, netfix, timed

FAMILIES = ("mesh", "grid", "stages")
USUAL_PARTS = (
    # First, since children inherit the peak memory that long answers later give this process.
    "limits",
    "large",
    "objectives",
    "plain",
    "trees",
    "small",
    "shapes",
    "overloaded",
    "growth",
    "forms",
    "workbooks",
    "periods",
    "gains",
    "models",
    "solver",
    "years",
)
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
SAMPLE = Path(__file__).parents[2] / "samples/gas.yaml"


def _save(path, make, arguments):
    if path.suffix == ".xlsx":
        return make(path, *arguments)
    path.write_text(as_dimacs(make(*arguments)) if path.suffix == ".min" else make(*arguments))


class Bench:
    def __init__(self, folder, full):
        self.folder, self.full, self.shrink = folder, full, 1 if full else 10

    def file(self, make, *arguments, suffix=".csv"):
        path = self.folder / ("-".join(map(str, arguments)) + suffix)
        if not path.exists():
            # Made in a process of its own: children inherit their parent's peak memory.
            maker = multiprocessing.Process(target=_save, args=(path, make, arguments))
            maker.start()
            maker.join()
        return path

    def row(self, job, ours, against, theirs, target, unit="s"):
        ratio = ours / theirs
        verdict = "" if target is None else f"{target:g}" + (" missed" if self.full and ratio > target else "")
        places = 2 if unit == "s" else 0
        print(
            f"| {job} | {ours:.{places}f} {unit} | {against} {theirs:.{places}f} {unit} | {ratio:.2f} | {verdict} |",
            flush=True,
        )

    def large(self):
        for family in FAMILIES:
            for damage in ("local", "global"):
                path, name = (self.file(network_csv, family, 10**6 // self.shrink, damage), f"{family} {damage}")
                is_hard = damage == "global" and family != "mesh"
                check, maxflow = best_of(3, partial(netfix, "check", path), partial(baseline, "maxflow", path))
                agree(path, check.field("shortfall"), maxflow)
                self.row(f"check, {name}", check.seconds, "max-flow", maxflow.seconds, 1.5 if is_hard else 1.25)

                # The likely winner goes first, and the other is stopped once it has lost.
                first, second = ("lemon", "ortools") if is_hard else ("ortools", "lemon")
                solve, rival = best_of(
                    1 if first == "ortools" else 3, partial(netfix, "solve", path), partial(baseline, first, path)
                )
                other = baseline(second, path, patience=rival.seconds)
                agree(path, penalty(solve), rival, other)
                winner = (second, other.seconds) if other.output else (first, rival.seconds)
                self.row(f"solve, {name}", solve.seconds, *winner, 0.25 if damage == "local" else 1.5 if is_hard else 1)
                tenth = netfix("solve", self.file(network_csv, family, 10**5 // self.shrink, damage))
                self.row(f"peak memory, {name}", solve.megabytes, "a tenth of the arcs", tenth.megabytes, 12, "MB")

    def objectives(self):
        for family in FAMILIES:
            path = self.file(network_csv, family, 10**5 // self.shrink, "local")
            total, minimax, fair = best_of(
                2, *(partial(netfix, "solve", path, "--objective", name) for name in ("total", "minimax", "fair"))
            )
            self.row(f"minimax, {family}", minimax.seconds, "total", total.seconds, 5)
            self.row(f"fair, {family}", fair.seconds, "total", total.seconds, 20)
            fewest = netfix("solve", self.file(network_csv, family, 2000, "local"), "--objective", "fewest")
            self.row(f"fewest, {family}", fewest.seconds, "a limit of", 60, 1)

    def overload(self):
        for family in FAMILIES:
            path = self.file(network_csv, family, 10**4 // self.shrink, "global")
            total, fair = (netfix("solve", path, "--objective", name) for name in ("total", "fair"))
            self.row(f"fair, {family} global", fair.seconds, "total", total.seconds, None)

    def plain(self):
        for family in FAMILIES:
            for damage in ("local", "global"):
                path = self.file(network_csv, family, 10**4 if self.full else 3000, damage)
                solve, rival = best_of(
                    2, partial(netfix, "solve", path, "--engine", "networkx"), partial(baseline, "networkx", path)
                )
                agree(path, penalty(solve), rival)
                self.row(f"networkx engine, {family} {damage}", solve.seconds, "networkx", rival.seconds, 1.4)

    def trees(self):
        for shape in ("deep", "wide"):
            small, large = (
                netfix("solve", self.file(tree_csv, shape, size // self.shrink)) for size in (50_000, 500_000)
            )
            self.row(f"tree, {shape}", large.seconds, "a tenth of the nodes", small.seconds, 15)

    def small(self):
        copies = [self.folder / f"copy{index}.yaml" for index in range(200)]
        for copy in copies:
            copy.write_bytes(SAMPLE.read_bytes())
        one, many, importing = best_of(
            5,
            partial(timed, NETFIX, "solve", SAMPLE),
            partial(timed, NETFIX, "solve", *copies),
            partial(timed, sys.executable, "-c", "import networkx"),
        )
        self.row("one sample", one.seconds, "import networkx", importing.seconds, 2.5)
        self.row("200 samples", many.seconds, "one sample", one.seconds, 5)

    def overloaded(self):
        self.shapes([(shape, [300_000], 1.25) for shape in OVERLOADED_SHAPES])

    def shapes(self, targets=SHAPE_TARGETS):
        for shape, sizes, target in targets:
            for arcs in (size // self.shrink for size in sizes):
                path = self.file(shape_csv, shape, arcs)
                whole, lemon = netfix("solve", path), baseline("lemon", path, patience=40)
                ortools = baseline("ortools", path, patience=lemon.seconds if lemon.output else 900)
                agree(path, penalty(whole), lemon, ortools)
                name, rival = ("ortools", ortools) if ortools.output else ("lemon", lemon)
                quiet = timed(NETFIX, "solve", "-q", path)
                if rival.seconds < 5:
                    quiet, rival = best_of(
                        3, partial(timed, NETFIX, "solve", "-q", path), partial(baseline, name, path)
                    )
                self.row(f"{shape}, {arcs:,} arcs", quiet.seconds, name, rival.seconds, target)
                self.row("the same with --json", whole.seconds, name, rival.seconds, None)

    def growth(self):
        jobs = [
            (shape, {"pipeline": 500_000, "trunk": 100_000}.get(shape, 10**6), ["solve"]) for shape, *_ in SHAPE_TARGETS
        ]
        jobs += [("branches", 200_000, ["check", "--minimal"]), ("branches", 200_000, ["solve", "--objective", "fair"])]
        for shape, arcs, command in jobs:
            paths = [self.file(shape_csv, shape, size // self.shrink) for size in (arcs // 10, arcs)]
            tenth, whole = (timed(NETFIX, *command, "-q", path) for path in paths)
            job = f"{' '.join(command)}, {shape}, {arcs // self.shrink:,} arcs"
            self.row(job, whole.seconds, "a tenth of the arcs", tenth.seconds, 15)
            self.row("its peak memory", whole.megabytes, "a tenth of the arcs", tenth.megabytes, 12, "MB")

    def forms(self):
        clean = self.file(network_csv, "grid", 200_000 // self.shrink, "local")
        (table,) = best_of(2, partial(netfix, "solve", clean))
        for column in ("upper", "upper_penalty"):
            long = self.file(long_decimal_csv, "grid", 200_000 // self.shrink, column)
            (solve,) = best_of(2, partial(netfix, "solve", long))
            self.row(f"one long decimal as {column}", solve.seconds, "the clean CSV", table.seconds, 3)
        for suffix, target in ((".json", 3), (".yaml", 5)):
            timed(NETFIX, "convert", clean, clean.with_suffix(suffix))
            solve = netfix("solve", clean.with_suffix(suffix))
            if penalty(solve) != penalty(table):
                sys.exit(f"DISAGREEMENT between CSV and {suffix}")
            self.row(f"as {suffix[1:].upper()}", solve.seconds, "the clean CSV", table.seconds, target)

    def workbooks(self):
        small, large = (self.file(workbook, size // self.shrink, suffix=".xlsx") for size in (10_000, 100_000))
        tenth, solve = (netfix("solve", path, "-o", self.folder / "repaired.xlsx") for path in (small, large))
        self.row("workbook, solved and saved", solve.seconds, "read_excel", baseline("excel", large).seconds, 2)
        self.row("workbook, solved and saved", solve.seconds, "a tenth of the rows", tenth.seconds, 12)

    def periods(self):
        paths = [self.file(periods_csv, form, 3000, 365 // self.shrink) for form in ("folded", "plain")]
        folded, plain = (netfix("solve", path) for path in paths)
        if penalty(folded) != penalty(plain):
            sys.exit("DISAGREEMENT between periods and the same network as plain arcs")
        self.row("periods", folded.seconds, "plain arcs", plain.seconds, 1.5)

    def gains(self):
        for arcs in (36_000 // self.shrink, 360_000 // self.shrink):
            path = self.file(basin_csv, "basin", arcs)
            solve, rival = netfix("solve", path, "-o", self.folder / "repaired.csv"), baseline("highs", path)
            if abs(penalty(solve) - float(rival.output)) > 1e-4 * penalty(solve):
                sys.exit(f"DISAGREEMENT on {path.name}")
            self.row(f"gains, {arcs:,} arcs", solve.seconds, "HiGHS", rival.seconds, 2.5)
        self.row("gains, peak memory", solve.megabytes, "a limit of", 4000, 1, "MB")
        path = self.file(basin_csv, "basin", 36_000 // self.shrink)
        total, fair = (netfix("solve", path, "--objective", name) for name in ("total", "fair"))
        self.row("gains, fair", fair.seconds, "total", total.seconds, 20)

    def models(self):
        for kind, size, target in (("transport", 200_000, 0.5), ("chain", 200_000, 0.33), ("products", 10_000, 0.67)):
            path = self.file(model_lp, kind, size // self.shrink, suffix=".lp")
            script = partial(timed, sys.executable, "-m", "tests.bench.models")
            solve, elastic = best_of(3, partial(netfix, "solve", path), partial(script, "elastic", path))
            seconds = min(elastic.seconds, script("relax", path, patience=elastic.seconds).seconds)
            if abs(penalty(solve) - float(elastic.output)) > 1e-4 * penalty(solve):
                sys.exit(f"DISAGREEMENT on {path.name}")
            self.row(f"{kind}, {size // self.shrink:,} variables", solve.seconds, "HiGHS", seconds, target)
        for kind in ("transport", "chain"):
            paths = (self.file(model_lp, kind, size // self.shrink, suffix=".lp") for size in (10**5, 10**6))
            tenth, whole = (netfix("solve", path) for path in paths)
            self.row(f"{kind}, {10**6 // self.shrink:,} variables", whole.seconds, "a tenth", tenth.seconds, 15)
            self.row("its peak memory", whole.megabytes, "a limit of", 3000, 1, "MB")

    def solver(self):
        small, large = (self.file(solver_workbook, size, suffix=".xlsx") for size in (200, 20_000))
        solve, sample = best_of(
            5, partial(timed, NETFIX, "solve", small, "--solver"), partial(timed, NETFIX, "solve", SAMPLE)
        )
        self.row("Solver, 200 decisions", solve.seconds, "one sample", sample.seconds, 3)
        loading = partial(timed, sys.executable, "-m", "tests.bench.solver_sheets", large)
        solve, rival = best_of(3, partial(timed, NETFIX, "solve", large, "--solver"), loading)
        self.row("Solver, 20,000 decisions", solve.seconds, "openpyxl", rival.seconds, 2)

    def years(self):
        for arcs in (1, 100 // self.shrink):
            paths = [self.file(year, form, arcs, suffix=suffix) for form, suffix in YEAR_FORMS.items()]
            runs = (partial(netfix, "solve", path, "-o", self.folder / f"repaired{path.suffix}") for path in paths)
            plain, *others = best_of(3 if arcs == 1 else 1, *runs)
            for form, solve in zip(("CSV", "YAML"), others, strict=True):
                if penalty(solve) != penalty(plain):
                    sys.exit("DISAGREEMENT between periods and the same network as plain arcs")
                self.row(f"a year of hours, {arcs} arcs, {form}", solve.seconds, "plain arcs", plain.seconds, 1.5)

    def limits(self):
        refusal = timed(NETFIX, "check", self.file(too_long, "long", 3000), "-q", codes=(2,))
        self.row("a plan past the limit", refusal.seconds, "a limit of", 2, 1)
        solve = netfix("solve", self.file(sparse_matrix, "matrix", 3000 // self.shrink))
        self.row("a sparse matrix", solve.seconds, "a limit of", 5, 1)
        self.row("its peak memory", solve.megabytes, "a limit of", 400, 1, "MB")

    def first(self):
        """Against the first release, which comes from the repository's history."""
        tree = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=SAMPLE.parents[1], capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", self.folder], input=tree.stdout, check=True)
        compileall.compile_dir(self.folder / "netfix", quiet=1)
        first = partial(timed, "env", f"PYTHONPATH={self.folder}", NETFIX, "solve")
        jobs = {
            f"{family} local": (self.file(network_csv, family, 10**6 // self.shrink, "local"), "--json")
            for family in FAMILIES
        }
        for job, arguments in {**jobs, "one sample": (SAMPLE,)}.items():
            now, then = best_of(
                3 if job in jobs else 10, partial(timed, NETFIX, "solve", *arguments), partial(first, *arguments)
            )
            self.row(job, now.seconds, FIRST_RELEASE, then.seconds, 1)

    def dimacs(self):
        for family in FAMILIES:
            for damage in ("local", "global"):
                unit, priced = (
                    netfix("solve", self.file(network_csv, family, 10**6 // self.shrink, damage, suffix=s))
                    for s in (".min", ".csv")
                )
                self.row(f"DIMACS, {family} {damage}", unit.seconds, "its CSV", priced.seconds, None)

    def huge(self):
        huge, large = (
            netfix("solve", self.file(network_csv, "grid", size // self.shrink, "local")) for size in (10**7, 10**6)
        )
        self.row("huge grid", huge.seconds, "a tenth of the arcs", large.seconds, None)
        self.row("huge grid, peak memory", huge.megabytes, "a tenth of the arcs", large.megabytes, None, "MB")


def penalty(timing):
    # Changes have penalties too, but they come after the total.
    return timing.field("penalty")


def agree(path, answer, *rivals):
    for rival in rivals:
        if rival.output is not None and rival.output.strip() != str(answer).encode():
            sys.exit(f"DISAGREEMENT on {path.name}: netfix says {answer}, a baseline {rival.output.decode()}")


def main(*words):
    parts = [word for word in words if word not in ("quick", "full")] or USUAL_PARTS
    if "full" not in words:
        print("A quick run on smaller networks. The targets are set for SIZE=full, where start-up counts for less.\n")
    print("| Job | netfix | Against | Ratio | Target, at most |\n|---|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), "full" in words)
        for part in parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main(*sys.argv[1:])
