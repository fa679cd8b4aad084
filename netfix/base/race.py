"""Runs several methods for one answer, and takes whichever ends first."""

import pickle
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from netfix.base.system import Runner, start_call

Answer = TypeVar("Answer")

_TICK = 0.1


class WithdrawnError(Exception):
    """Raised by a method that finds that it does not suit the problem, to leave the race."""


class Race(Generic[Answer]):
    """Runs each method in a process of its own. Close it, to leave no process behind.

    The methods must be picklable, and the first must never withdraw. One starts on each of the `cores`, and one more
    after each `turn` of that many seconds. On a single core only one runs at a time, and the others stand still.
    """

    def __init__(
        self, methods: Sequence[Callable[[], Answer]], may_fork: bool, cores: int = 2, turn: float = 0
    ) -> None:
        self.methods, self.may_fork, self.cores, self.turn = methods, may_fork, cores, turn
        # How many start at once.
        self.starters = cores
        self.runners: list[Runner] = []
        self._readers: list[threading.Thread] = []
        self._outcomes: SimpleQueue[tuple[Runner, Answer | Exception]] = SimpleQueue()

    def start(self, count: int) -> None:
        """Sees to it that the first `count` methods have started, if the system has processes to give."""
        with suppress(OSError):
            for method in self.methods[len(self.runners) : count]:
                self.runners.append(start_call(method, self.may_fork))

    def answer(self, tick: Callable[[], None]) -> Answer:
        """The first answer to come. `tick` is called while waiting, and may raise to end the race."""
        try:
            self.start(self.starters)
            # On a single core, the first is the one that runs.
            running, since = self.runners.copy(), time.monotonic()
            while running:
                self._listen()
                with suppress(Empty):
                    runner, outcome = self._outcomes.get(timeout=_TICK)
                    if not isinstance(outcome, Exception):
                        return outcome
                    running.remove(runner)
                    since = -float("inf")
                tick()
                if time.monotonic() > since + self.turn:
                    running, since = self._next_turn(running), time.monotonic()
        finally:
            # Large processes take a while to end, and the caller can work in the meantime.
            self._kill()
        # Whatever went wrong there will be raised properly here.
        return self.methods[0]()

    def _next_turn(self, running: list[Runner]) -> list[Runner]:
        """Starts the next method, or hands a single core on. Returns the runners in their new order."""
        started = len(self.runners)
        if self.cores == 1 and running:
            running[0].pause()
        self.start(started + 1)
        running = self.runners[started:] + running[1:] + running[:1]
        if self.cores == 1 and running:
            running[0].resume()
        return running

    def _listen(self) -> None:
        """Gives each runner a thread that waits for its outcome."""

        def read(runner: Runner) -> None:
            try:
                self._outcomes.put((runner, pickle.load(runner.answers)))
            except Exception as error:
                self._outcomes.put((runner, error))

        for runner in self.runners[len(self._readers) :]:
            self._readers.append(threading.Thread(target=read, args=(runner,), daemon=True))
            self._readers[-1].start()

    def _kill(self) -> None:
        for runner in self.runners:
            runner.kill()

    def close(self) -> None:
        self._kill()
        for reader in self._readers:
            reader.join()
        for runner in self.runners:
            runner.wait()
            runner.answers.close()
        self.runners, self._readers = [], []
