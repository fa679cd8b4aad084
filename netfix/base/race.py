"""Runs several methods for one answer side by side, and takes whichever ends first."""

import pickle
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from netfix.base.system import Runner, start_call

Answer = TypeVar("Answer")

_TICK = 0.1


class WithdrawnError(Exception):
    """A method that sees that it does not suit the problem leaves the race."""


class Race(Generic[Answer]):
    """Runs each of `methods`, the methods, in a process of its own. Close it, to leave no process behind.

    They must be picklable, and the first must never withdraw.
    """

    def __init__(self, methods: Sequence[Callable[[], Answer]], may_fork: bool) -> None:
        self.methods, self.may_fork = methods, may_fork
        self.runners: list[Runner] = []
        self.readers: list[threading.Thread] = []

    def start(self, count: int) -> None:
        """Sees to it that the first `count` methods are under method, if the system has processes to give."""
        with suppress(OSError):
            for method in self.methods[len(self.runners) : count]:
                self.runners.append(start_call(method, self.may_fork))

    def answer(self, tick: Callable[[], None]) -> Answer:
        """The first answer to come. `tick` is called while waiting, and may raise to end the race."""
        outcomes: SimpleQueue[Answer | Exception] = SimpleQueue()

        def read(runner: Runner) -> None:
            try:
                outcomes.put(pickle.load(runner.answers))
            except Exception as error:
                outcomes.put(error)

        try:
            self.start(len(self.methods))
            for runner in self.runners:
                self.readers.append(threading.Thread(target=read, args=(runner,), daemon=True))
                self.readers[-1].start()
            running = len(self.runners)
            while running:
                with suppress(Empty):
                    if not isinstance(outcome := outcomes.get(timeout=_TICK), Exception):
                        return outcome
                    running -= 1
                tick()
        finally:
            # Large processes take a while to end, and the caller can work in the meantime.
            self._kill()
        # Whatever went wrong there will be raised properly here.
        return self.methods[0]()

    def _kill(self) -> None:
        for runner in self.runners:
            runner.kill()

    def close(self) -> None:
        self._kill()
        for reader in self.readers:
            reader.join()
        for runner in self.runners:
            runner.wait()
            runner.answers.close()
        self.runners, self.readers = [], []
