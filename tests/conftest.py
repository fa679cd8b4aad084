import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from netfix.base import system
from netfix.cli.commands import main
from netfix.engines import fast_installed

ROOT = Path(__file__).parent.parent
FAULTS = ROOT / "tests/faults"
# The networks among the samples.
SAMPLES = [path for path in sorted((ROOT / "samples").iterdir()) if path.stem not in ("bakery", "solver")]
TEXT_SAMPLES = [path for path in SAMPLES if path.suffix != ".xlsx"]
needs_fast = pytest.mark.skipif(not fast_installed(), reason="needs the fast extra")


def pytest_collection_modifyitems(items):
    """The objective `fewest` needs HiGHS, whichever test names it."""
    for item in items:
        if "fewest" in item.name and "without_highs" not in item.name:
            item.add_marker(needs_fast)


@pytest.fixture(params=["networkx", pytest.param("fast", marks=needs_fast)])
def engine(request):
    return request.param


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a fresh working folder."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, content):
        path = Path(name)
        path.parent.mkdir(exist_ok=True, parents=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch, tmp_path_factory):
    """Starts workers as on Linux, then as on macOS, both here and in the processes that a test runs."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "sitecustomize.py").write_text(
        f"import multiprocessing\nmultiprocessing.set_start_method({request.param!r})\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(folder))
    monkeypatch.setattr(system, "start_method", lambda: request.param)
    return request.param


def cli(*arguments, stdin=None):
    # Loaded here so that each forked worker need not import them again.
    import netfix.cli.work
    import netfix.engines.networkx_engine  # noqa: F401

    if stdin is not None:
        done = process(*arguments, input=stdin)
        done.exit_code = done.returncode
        return done
    return CliRunner().invoke(main, list(map(str, arguments)), env={"COLUMNS": "80"}, catch_exceptions=False)


def process(*arguments, **settings):
    command = [sys.executable, "-m", "netfix", *map(str, arguments)]
    return subprocess.run(command, **{"capture_output": True, "text": True, **settings})
