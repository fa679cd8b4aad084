"""Races end with the first answer, leave no process behind, and on one core take turns."""

import os
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from netfix.base import race
from netfix.base.race import Race, WithdrawnError
from netfix.base.system import can_fork

FORKS = [pytest.param(True, marks=pytest.mark.skipif(not can_fork(), reason="needs fork")), False]


def withdraw():
    raise WithdrawnError


@pytest.mark.parametrize("may_fork", FORKS)
def test_the_first_answer_wins_and_the_others_end(may_fork):
    running = Race([partial(time.sleep, 600), withdraw, partial(os._exit, 3), os.getpid], may_fork)
    running.start(1)
    (slow,) = running.runners
    with closing(running):
        assert running.answer(lambda: None) not in (None, os.getpid())
    if may_fork:
        with pytest.raises(ProcessLookupError):
            os.kill(slow.child, 0)
    else:
        assert slow.process.wait() != 0


@pytest.mark.parametrize("may_fork", FORKS)
def test_when_all_fail_the_error_is_raised_here(may_fork):
    with closing(Race([partial(divmod, 1, 0), withdraw], may_fork)) as running, pytest.raises(ZeroDivisionError):
        running.answer(lambda: None)


def test_without_processes_the_first_method_runs_here(monkeypatch):
    def refuse(*given):
        raise BlockingIOError

    monkeypatch.setattr(race, "start_call", refuse)
    assert Race([os.getpid, withdraw], may_fork=False).answer(lambda: None) == os.getpid()


def test_a_time_limit_ends_a_race():
    def tick():
        raise TimeoutError

    with closing(Race([partial(time.sleep, 600)], may_fork=False)) as running:
        with pytest.raises(TimeoutError):
            running.answer(tick)
        assert running.runners[0].process.wait() != 0


@pytest.mark.parametrize("may_fork", FORKS)
def test_a_method_whose_turn_never_comes_gets_no_process(may_fork):
    with closing(Race([os.getpid, withdraw], may_fork, cores=1, turn=600)) as running:
        assert running.answer(lambda: None) != os.getpid()
        assert len(running.runners) == 1


@pytest.mark.parametrize("may_fork", FORKS)
def test_a_failure_ends_a_turn(may_fork):
    with closing(Race([partial(os._exit, 3), partial(pow, 2, 5)], may_fork, cores=1, turn=600)) as running:
        assert running.answer(lambda: None) == 32


def once_it_exists(path):
    while not path.exists():
        time.sleep(0.01)
    return "resumed"


def touch_once_stopped(path, running):
    status = Path(f"/proc/{running.runners[0].child}/status")
    while "stopped" not in status.read_text():
        time.sleep(0.01)
    path.touch()
    time.sleep(600)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_method_stands_still_between_its_turns(tmp_path):
    with closing(Race([], may_fork=True, cores=1)) as running:
        running.methods = [
            partial(once_it_exists, tmp_path / "go"),
            partial(touch_once_stopped, tmp_path / "go", running),
        ]
        assert running.answer(lambda: None) == "resumed"


@pytest.mark.parametrize(("turn", "started"), [(600, 2), (0, 3)])
def test_a_third_method_joins_only_after_a_turn(turn, started):
    second = os.getpid if turn else partial(time.sleep, 600)
    with closing(Race([partial(time.sleep, 600), second, os.getpid], can_fork(), turn=turn)) as running:
        assert running.answer(lambda: None) != os.getpid()
        assert len(running.runners) == started
