"""Runs jobs in worker processes.

A compiled solver cannot be interrupted from inside its process, but the process can be killed. So even one job
gets a worker: that is what makes Ctrl-C, --time-limit and the progress line prompt.
"""

import gc
import time
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from netfix.base.errors import Fault, blame
from netfix.base.system import start_worker
from netfix.base.watch import Watch, time_limit_message
from netfix.cli.job import Job, Outcome, failure

_TICK = 0.1
# A search that ends itself at the time limit then needs a little longer to finish and prove its best answer.
_GRACE = 10.0
# A run that knows its verdict may have an answer to hand in, and gets this long to notice that time is up.
_TO_NOTICE = 2.0


def _watch_for(job: Job, connection: Connection) -> Watch:
    """A watch that tells the main process each stage, and whether the run now minds the time limit itself."""

    def tell(stage: str, known: str) -> None:
        connection.send((stage, known, watch.may_answer))

    watch = Watch(job.file, job.time_limit, tell, connection.send, may_fork=True, has_second_core=job.has_second_core)
    watch.is_shown = job.shows_progress
    return watch


def _serve(connection: Connection) -> None:
    # Only workers load the solvers.
    from netfix.cli.work import carry_out

    while True:
        job: Job = connection.recv()
        outcome, bulk = carry_out(job, _watch_for(job, connection))
        try:
            connection.send(outcome)
        except MemoryError as error:
            connection.send(failure(job, blame(error, job.file)))
        del outcome, bulk
        gc.collect(0)


@dataclass(eq=False)
class _Worker:
    process: BaseProcess
    connection: Connection
    index: int = 0
    deadline: float | None = None
    has_grace: bool = False
    stage: tuple[str, str] = ("starting", "")

    def take(self, index: int, job: Job) -> None:
        self.has_grace = bool(job.goal and job.goal.objective == "fewest")
        self.index, self.stage = index, ("starting", "")
        self.deadline = None if job.time_limit is None else time.monotonic() + job.time_limit
        self.connection.send(job)

    def is_overdue(self) -> bool:
        _, known = self.stage
        extra = _GRACE if self.has_grace else _TO_NOTICE if known else 0
        return self.deadline is not None and time.monotonic() > self.deadline + extra

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def run_jobs(
    jobs: list[Job], most: int, tick: Callable[[int, str, str], None], warn: Callable[[str], None]
) -> Generator[Outcome]:
    """The outcomes in the order of the jobs. `tick` hears how many are done, the stage, and what is known."""
    waiting = deque(enumerate(jobs))
    done: dict[int, Outcome] = {}
    idle: list[_Worker] = []
    busy: list[_Worker] = []
    given = 0
    try:
        while given < len(jobs):
            while waiting and len(busy) < most:
                busy.append(idle.pop() if idle else _Worker(*start_worker(_serve)))
                busy[-1].take(*waiting.popleft())
            while given in done:
                yield done.pop(given)
                given += 1
            ready = wait([worker.connection for worker in busy], _TICK) if busy else []
            for worker in busy.copy():
                job = jobs[worker.index]
                outcome = _listen(worker, job, warn) if worker.connection in ready else None
                if outcome is None and job.time_limit and worker.is_overdue():
                    worker.stop()
                    outcome = failure(job, time_limit_message(job.file, job.time_limit, *worker.stage))
                if outcome:
                    done[worker.index] = outcome
                    busy.remove(worker)
                    if not worker.connection.closed:
                        idle.append(worker)
            stage, known = busy[0].stage if busy else ("", "")
            tick(given + len(done), stage, known)
    finally:
        for worker in busy + idle:
            worker.stop()


def _listen(worker: _Worker, job: Job, warn: Callable[[str], None]) -> Outcome | None:
    try:
        while worker.connection.poll():
            message = worker.connection.recv()
            if isinstance(message, Outcome):
                return message
            if isinstance(message, str):
                warn(message)
            else:
                worker.stage, worker.has_grace = message[:2], worker.has_grace or message[2]
    except (EOFError, OSError):
        worker.stop()
        hint = "the machine may be out of memory; if it is not, please report this"
        return failure(job, str(Fault(f"the worker died while {worker.stage[0]}", hint, job.file)))
    return None
