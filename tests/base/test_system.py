"""Child processes in awkward surroundings. Each case runs in an interpreter of its own."""

import os
import signal
import subprocess
import sys
import textwrap

import pytest

from tests.conftest import ROOT, needs_fast

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


def output_of(script):
    start = f"import sys; sys.path.append({str(ROOT)!r})\nfrom netfix.base import race, system\n"
    done = subprocess.run([sys.executable, "-c", start + textwrap.dedent(script)], capture_output=True, timeout=120)
    assert done.stderr == b""
    return done.stdout.decode().strip()


@pytest.mark.parametrize("may_fork", [True, False])
def test_a_race_runs_while_sigchld_is_ignored(may_fork):
    script = f"""
        import functools, signal, time
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        running = race.Race([functools.partial(time.sleep, 600), functools.partial(pow, 2, 5)], {may_fork})
        print(running.answer(lambda: None))
        running.close()
    """
    assert output_of(script) == "32"


def test_the_command_runs_while_sigchld_is_ignored():
    command = [sys.executable, "-m", "netfix", "check", ROOT / "samples/gas.yaml", "-q"]
    done = subprocess.run(command, preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN), stderr=-1)
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_child_imports_nothing_from_the_current_folder(write):
    for name in ("pickle", "random", "threading", "multiprocessing"):
        write(f"data/{name}.py", "raise SystemExit('imported from the data folder')")
    script = """
        import functools, os
        os.chdir("data")
        print(system.call_apart(functools.partial(pow, 2, 5), None))
    """
    assert output_of(script) == "32"


def test_a_spawned_worker_imports_nothing_from_the_current_folder(write):
    write("pickle.py", "raise SystemExit('imported from the data folder')")
    script = write(
        "bin/netfix",
        "import multiprocessing\nfrom netfix.cli import run\n"
        "if __name__ == '__main__':\n    multiprocessing.set_start_method('spawn')\n    run()\n",
    )
    done = subprocess.run([sys.executable, script, "check", ROOT / "samples/gas.yaml", "-q"], capture_output=True)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.fixture
def launcher(write):
    """As in a Windows venv, the interpreter is a child of the program that was started."""
    path = write("launcher", f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    path.chmod(0o755)
    return str(path.absolute())


def test_a_child_works_behind_a_launcher_and_can_be_stopped(launcher):
    script = f"""
        import functools, time
        sys.executable = {launcher!r}
        print(system.call_apart(functools.partial(time.sleep, 0.3), None))
        try:
            system.call_apart(functools.partial(time.sleep, 600), 0.1)
        except TimeoutError:
            print("stopped")
    """
    assert output_of(script).split() == ["None", "stopped"]


def test_a_child_behind_a_launcher_ends_with_its_parent(launcher):
    os.mkfifo("alive")
    script = f"""
        import functools, sys
        from netfix.base import system
        sys.executable = {launcher!r}
        system.call_apart(functools.partial(exec, "held = open('alive', 'w'); import time; time.sleep(60); held.write('late'); held.close()"), None)
    """  # noqa: E501
    parent = subprocess.Popen([sys.executable, "-c", textwrap.dedent(script)])
    with open("alive") as held:
        parent.kill()
        parent.wait()
        assert held.read() == ""


@needs_fast
def test_a_fork_can_use_highs_after_its_parent_has():
    script = """
        import highspy, os, random

        def solve():
            highs, rng = highspy.Highs(), random.Random(1)
            highs.setOptionValue("output_flag", False)
            highs.setOptionValue("threads", 4)
            items = [highs.addBinary() for _ in range(30)]
            for _ in range(3):
                highs.addConstr(sum(rng.randint(1, 99) * item for item in items) <= 500)
            highs.maximize(sum(rng.randint(1, 99) * item for item in items))
            return round(highs.getObjectiveValue())

        def tick(ticks=iter(range(300))):
            next(ticks)

        first, running = solve(), race.Race([solve], True)
        print(first == running.answer(tick) == solve())
        running.close()
    """
    assert output_of(script) == "True"
