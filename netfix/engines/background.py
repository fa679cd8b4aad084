"""Computes something in a forked process, because the compiled solvers hold Python's lock while they run."""

import ctypes
import os
import pickle
import signal
import sys
from collections.abc import Callable
from typing import Generic, TypeVar

Answer = TypeVar("Answer")

_PR_SET_PDEATHSIG = 1


def can_run_beside() -> bool:
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


class Background(Generic[Answer]):
    def __init__(self, compute: Callable[[], Answer]) -> None:
        self.compute, parent = compute, os.getpid()
        reading, writing = os.pipe()
        self.child: int | None = os.fork()
        if not self.child:
            try:
                # The parent may be killed outright, and this must not outlive it.
                ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
                if os.getppid() == parent:
                    with open(writing, "wb") as stream:
                        pickle.dump(compute(), stream, protocol=5)
            finally:
                os._exit(0)
        os.close(writing)
        self.stream = open(reading, "rb")  # noqa: SIM115

    def answer(self) -> Answer:
        try:
            answer: Answer = pickle.load(self.stream)
        except (EOFError, pickle.UnpicklingError):
            # Whatever went wrong there will be raised properly here.
            return self.compute()
        return answer

    def stop(self) -> None:
        if self.child:
            os.kill(self.child, signal.SIGKILL)
            os.waitpid(self.child, 0)
            self.stream.close()
            self.child = None
