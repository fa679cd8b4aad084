"""Processes and signals: all that depends on the operating system, files aside."""

import ctypes
import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from types import FrameType
from typing import IO, TypeVar

from netfix.base.errors import refusal

Answer = TypeVar("Answer")

_PR_SET_PDEATHSIG = 1
# The caller may use scipy, which carries a HiGHS of its own.
_HIGHS_MODULES = ("highspy._core", "scipy.optimize._highspy._core")
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class _Stopped(BaseException):
    """Its argument is the signal."""


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """Let a signal run the clean-ups, then die by it: only so does a shell know to stop its loop."""

    def unwind(number: int, frame: FrameType | None) -> None:
        raise _Stopped(number)

    _keep_ended_children()
    for number in _STOP_SIGNALS:
        # Under nohup, or in a background job, the caller has chosen to ignore some.
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, unwind)
    try:
        yield
    except _Stopped as stop:
        if os.name == "posix":
            signal.signal(stop.args[0], signal.SIG_DFL)
            signal.raise_signal(stop.args[0])
        sys.exit(128 + stop.args[0])


@contextmanager
def signals_deferred() -> Iterator[None]:
    """A signal to stop takes effect only after this. Python lets the main thread alone arrange that."""
    received: list[int] = []
    handlers = {}
    try:
        if threading.current_thread() is threading.main_thread():
            # A handler that Python did not set could not be put back.
            for number in _STOP_SIGNALS:
                if signal.getsignal(number) is not None:
                    handlers[number] = signal.signal(number, lambda number, frame: received.append(number))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in received:
            signal.raise_signal(number)


def _keep_ended_children() -> None:
    """Undo an inherited choice to ignore SIGCHLD, under which a child's id may pass to another process at any time."""
    if hasattr(signal, "SIGCHLD"):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)


def _exit_with(parent: int) -> None:
    """Wait for that process to end, then end this one. A launcher may stand between the two."""
    if sys.platform == "win32":
        import _winapi

        with suppress(OSError):
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        launcher = os.getppid()
        with suppress(OSError):
            while os.getppid() == launcher:
                # Signal 0 only asks whether the process exists.
                os.kill(parent, 0)
                time.sleep(0.2)
    os._exit(0)


def _become_child(parent: int) -> None:
    """Leave signals to the parent, and end when it does, even if it is killed outright."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    _keep_ended_children()
    # No linear algebra is done, and its thread pool is slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A compiled solver holds Python's lock, so where the kernel can do the watching, it does.
    prctl = getattr(ctypes.CDLL(None), "prctl", None) if os.name == "posix" else None
    if not prctl or prctl(_PR_SET_PDEATHSIG, signal.SIGKILL) or os.getppid() != parent:
        threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def release_freed_memory() -> None:
    """glibc keeps what a thread has freed for that thread alone, where Python's own objects cannot use it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _stop_highs_threads() -> None:
    """Ends HiGHS's threads, for which a forked copy would wait in vain. HiGHS starts new ones at need."""
    for module in filter(None, map(sys.modules.get, _HIGHS_MODULES)):
        with suppress(AttributeError):
            module._Highs.resetGlobalScheduler(True)


@contextmanager
def _safe_imports() -> Iterator[None]:
    """An interpreter started within this does not import from the current folder, which may hold anything."""
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = before


def _import_path() -> list[str]:
    """Where a child finds netfix and its libraries: this process's path, without the current folder."""
    folders = [folder for folder in sys.path if isinstance(folder, str) and os.path.isabs(folder)]
    # Python puts the current folder first for `-m`, and for a script that lies in it.
    with suppress(OSError):
        if folders and folders[0] == sys.path[0] and os.path.samefile(folders[0], os.curdir):
            del folders[0]
    home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    return folders if home in folders else [home, *folders]


def start_method() -> str:
    return multiprocessing.get_start_method(allow_none=True) or ("fork" if sys.platform == "linux" else "spawn")


def start_worker(serve: Callable[[Connection], None]) -> tuple[BaseProcess, Connection]:
    """A process of the command line that runs `serve` on its end of a pipe."""
    context = multiprocessing.get_context("fork") if start_method() == "fork" else multiprocessing.get_context("spawn")
    main_end, worker_end = context.Pipe()
    process = context.Process(target=_work, args=(serve, worker_end, main_end, os.getpid()), daemon=True)
    _stop_highs_threads()
    with _safe_imports():
        process.start()
    worker_end.close()
    return process, main_end


def _work(serve: Callable[[Connection], None], connection: Connection, main_end: Connection, parent: int) -> None:
    main_end.close()
    _become_child(parent)
    # Millions of long-lived objects would make each automatic collection slower than the last.
    gc.disable()
    # The readers have their own limits on digits.
    sys.set_int_max_str_digits(0)
    with suppress(EOFError, OSError):
        serve(connection)
    os._exit(0)


def can_fork() -> bool:
    return sys.platform == "linux"


def usable_cores() -> int:
    """How many cores this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Runner(ABC):
    """A call that is under way in another process. Its outcome comes as one pickle."""

    answers: IO[bytes]

    @abstractmethod
    def send_signal(self, number: int) -> None: ...
    @abstractmethod
    def kill(self) -> None: ...
    @abstractmethod
    def wait(self) -> None: ...

    def pause(self) -> None:
        """Stops the process until `resume`. On Windows it runs on."""
        if sys.platform != "win32":
            self.send_signal(signal.SIGSTOP)

    def resume(self) -> None:
        if sys.platform != "win32":
            self.send_signal(signal.SIGCONT)


class _Fork(Runner):
    """A copy of this process that makes one call. It starts at once, and needs nothing pickled for it."""

    def __init__(self, compute: Callable[[], object]) -> None:
        _stop_highs_threads()
        parent = os.getpid()
        reading, writing = os.pipe()
        self.child = os.fork()
        if not self.child:
            try:
                _become_child(parent)
                with open(writing, "wb") as stream:
                    pickle.dump(compute(), stream, protocol=5)
            finally:
                os._exit(0)
        os.close(writing)
        self.answers: IO[bytes] = open(reading, "rb")  # noqa: SIM115

    def send_signal(self, number: int) -> None:
        # Where SIGCHLD is ignored, a child that has ended is gone at once.
        with suppress(ProcessLookupError):
            os.kill(self.child, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    def wait(self) -> None:
        with suppress(ChildProcessError):
            os.waitpid(self.child, 0)


class _Helper(Runner):
    """A fresh interpreter that runs pickled calls. It is no fork, so a library may start one from any thread."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        script = (
            f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as system; system.serve_calls({self.owner})"
        )
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", script, *_import_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert self.process.stdin and self.process.stdout
        self.calls, self.answers = self.process.stdin, self.process.stdout

    def ask(self, compute: Callable[[], object]) -> None:
        """Hands over a call. A thread does the sending, which waits until the interpreter has started."""

        def send(call: bytes) -> None:
            # If the process has died, whoever reads its answer finds that out.
            with suppress(OSError, ValueError):
                self.calls.write(call)
                self.calls.flush()

        threading.Thread(target=send, args=(pickle.dumps(compute, protocol=5),), daemon=True).start()

    def is_usable(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def send_signal(self, number: int) -> None:
        self.process.send_signal(number)

    def kill(self) -> None:
        self.process.kill()

    def wait(self) -> None:
        self.process.wait()

    def __del__(self) -> None:
        if self.owner == os.getpid() and hasattr(self, "process"):
            self.process.kill()
            with suppress(OSError, ValueError):
                self.process.communicate()


def start_call(compute: Callable[[], object], may_fork: bool) -> Runner:
    """Starts a call in another process. A thread would not do: the compiled solvers hold Python's lock."""
    if may_fork:
        return _Fork(compute)
    helper = _Helper()
    helper.ask(compute)
    return helper


_helpers = threading.local()


def call_apart(compute: Callable[[], Answer], seconds: float | None) -> Answer:
    """Run a picklable call where its output goes nowhere. After `seconds` it is killed, with a TimeoutError."""
    helper: _Helper | None = vars(_helpers).pop("idle", None)
    if helper is None or not helper.is_usable():
        helper = _Helper()
    process, started = helper.process, time.monotonic()
    timer = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), process.kill)
    try:
        if seconds is not None:
            timer.start()
        helper.ask(compute)
        outcome: Answer | Exception = pickle.load(helper.answers)
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        if seconds is not None and time.monotonic() - started >= seconds:
            raise TimeoutError from error
        raise refusal("a solver's process died", "the machine may be out of memory") from error
    except BaseException:
        process.kill()
        raise
    finally:
        timer.cancel()
    _helpers.idle = helper
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def serve_calls(parent: int) -> None:
    _become_child(parent)
    with open(os.dup(1), "wb") as answers, suppress(EOFError):
        os.dup2(2, 1)
        while True:
            compute = pickle.load(sys.stdin.buffer)
            try:
                outcome = compute()
            except Exception as error:
                outcome = error
            pickle.dump(outcome, answers)
            answers.flush()
