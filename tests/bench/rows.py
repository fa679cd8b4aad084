"""What every part of the benchmark needs: its input files, its rows, and a check that the answers agree."""

import multiprocessing
import sys
from pathlib import Path

from tests.bench.networks import as_dimacs

SAMPLE = Path(__file__).parents[2] / "samples/gas.yaml"


def _save(path, make, arguments):
    if path.suffix == ".xlsx":
        return make(path, *arguments)
    path.write_text(as_dimacs(make(*arguments)) if path.suffix == ".min" else make(*arguments))


class Bench:
    def __init__(self, folder, full):
        self.folder, self.full, self.shrink = folder, full, 1 if full else 10

    def file(self, make, *arguments, suffix=".csv"):
        path = self.folder / ("-".join(map(str, (make.__name__, *arguments))) + suffix)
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


def penalty(timing):
    # Changes have penalties too, but they come after the total.
    return timing.field("penalty")


def agree(path, answer, *rivals):
    for rival in rivals:
        if rival.output is not None and rival.output.strip() != str(answer).encode():
            sys.exit(f"DISAGREEMENT on {path.name}: netfix says {answer}, a baseline {rival.output.decode()}")


def agree_roughly(path, solve, rival):
    """For a baseline that works in floats."""
    if abs(penalty(solve) - float(rival.output)) > 1e-4 * penalty(solve):
        sys.exit(f"DISAGREEMENT on {path.name}: netfix says {penalty(solve)}, a baseline {rival.output.decode()}")
