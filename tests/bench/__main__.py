"""Prints the benchmark as Markdown rows, and fails if netfix and a baseline disagree.

    python -m tests.bench [quick|full] [PART...]

Quick uses a tenth of the sizes that the targets are set for, so its ratios are a guide only.
"""

import sys
import tempfile
from pathlib import Path

from tests.bench import model_parts, network_parts
from tests.bench.rows import Bench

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
    "energy",
    "energy_year",
    "energy_short",
    "energy_cap",
    "whole",
    "hard_growth",
    "years",
)
ON_REQUEST = ("first", "overload", "dimacs", "huge")


def main(*words):
    parts = [word for word in words if word not in ("quick", "full")] or USUAL_PARTS
    if unknown := set(parts) - {*USUAL_PARTS, *ON_REQUEST}:
        sys.exit(f"there is no part {min(unknown)}; the parts are {', '.join(USUAL_PARTS + ON_REQUEST)}")
    if "full" not in words:
        print("A quick run on smaller networks. The targets are set for SIZE=full, where start-up counts for less.\n")
    print("| Job | netfix | Against | Ratio | Target, at most |\n|---|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), "full" in words)
        for part in parts:
            getattr(model_parts if hasattr(model_parts, part) else network_parts, part)(bench)


if __name__ == "__main__":
    main(*sys.argv[1:])
