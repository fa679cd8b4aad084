"""Times whole processes."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

NETFIX = str(Path(sys.executable).with_name("netfix"))


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    # The first line printed; None if the process was stopped.
    output: bytes | None

    def field(self, key):
        """A number near the start of netfix's JSON, without parsing a million flows here."""
        start = self.output.index(f'"{key}":'.encode()) + len(key) + 3
        return json.JSONDecoder().raw_decode(self.output[start : start + 99].decode())[0]


def timed(*command, patience=900, codes=(0, 1)):
    with tempfile.TemporaryFile() as printed:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=printed)
        timer = threading.Timer(patience, process.terminate)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in codes and seconds < patience:
            sys.exit(f"failed: {command}")
        printed.seek(0)
        output = printed.readline() if seconds < patience else None
    return Timing(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output)


def netfix(*arguments):
    return timed(NETFIX, *arguments, "--json")


def baseline(name, path, patience=900):
    return timed(sys.executable, "-m", "tests.bench.baselines", name, path, patience=patience)


def best_of(count, *runs):
    """The quickest of each run. They take turns, so that a slow spell of the machine hits all alike."""
    rounds = [[run() for run in runs] for _ in range(count)]
    return [min(timings, key=lambda timing: timing.seconds) for timings in zip(*rounds, strict=True)]
