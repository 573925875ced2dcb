"""What the driver asks of a scheduler, and the embedded one: Dask's own, on threads."""

from __future__ import annotations

import contextlib
import queue
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeAlias

import attrs

from reductions.leaves import Leaf
from reductions.solution import UNSOLVED, Solution
from solvers.runtime.clock import Clock

Warn: TypeAlias = Callable[[str], None]
"""Takes a warning for the user. It may be called from any thread."""


@attrs.frozen(eq=False)
class Job:
    """A leaf, with a number that is unique in the run and the name of the stage that emitted it."""

    number: int
    leaf: Leaf
    stage: str


@attrs.frozen(eq=False)
class Answer:
    """The outcome of a job: a solution, or the error that it kept ending in."""

    number: int
    solution: Solution = UNSOLVED
    seconds: float = 0.0
    error: BaseException | None = None
    cut_short: bool = False
    """Whether the clock had stopped, so that the solution is not the one a full run gives."""
    reused: bool = False
    """Whether the solution came from a checkpoint."""


class Scheduler(Protocol):
    """Runs jobs. Each gets exactly one answer, and soon once the run's clock has stopped."""

    @property
    def capacity(self) -> int:
        """How many jobs the driver should have under way."""

    def submit(self, jobs: Sequence[Job]) -> None: ...

    def collect(self, timeout: float) -> list[Answer]:
        """Return the answers that have arrived, waiting up to `timeout` seconds for the first."""

    def close(self) -> None:
        """End all outstanding work and whatever was started for it."""


def answer(job: Job, backend: str, clock: Clock) -> Answer:
    """Solve a job's leaf. A failure is tried once more before it becomes the answer."""
    began, failure = time.perf_counter(), None
    for _ in range(2):
        try:
            solution = UNSOLVED if clock.stopped else job.leaf.run(backend, clock)
            return Answer(job.number, solution, time.perf_counter() - began, cut_short=clock.stopped)
        except Exception as error:
            failure = error
    return Answer(job.number, error=failure)


def drain(answers: queue.SimpleQueue[Answer], timeout: float) -> list[Answer]:
    """Return all of a queue's answers, waiting up to `timeout` seconds for the first."""
    found = []
    with contextlib.suppress(queue.Empty):
        found.append(answers.get(timeout=timeout))
        while True:
            found.append(answers.get_nowait())
    return found


class Embedded:
    """Dask's local scheduler on a pool of threads, which needs no cluster and no `__main__` guard.

    Each submission is a graph of its own on the shared pool, so none waits for another. A lone
    job needs no scheduling, and loading Dask would take longer than many a small run.
    """

    def __init__(self, backend: str, clock: Clock) -> None:
        self._backend, self._clock = backend, clock
        self._threads, self._unanswered = 1, 0
        self._pool: ThreadPoolExecutor | None = None
        self._answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self._graphs: list[threading.Thread] = []

    @property
    def capacity(self) -> int:
        return 16 * self._threads

    def submit(self, jobs: Sequence[Job]) -> None:
        self._unanswered += len(jobs)
        if self._pool is None and self._unanswered > 1:
            import dask.system

            self._threads = int(dask.system.CPU_COUNT)
            self._pool = ThreadPoolExecutor(self._threads, thread_name_prefix="netbrace")
        self._graphs = [thread for thread in self._graphs if thread.is_alive()]
        self._graphs.append(threading.Thread(target=self._compute, args=(jobs, self._pool), daemon=True))
        self._graphs[-1].start()

    def _compute(self, jobs: Sequence[Job], pool: ThreadPoolExecutor | None) -> None:
        graph = {(job.stage, job.number): (self._run, job) for job in jobs}
        try:
            if pool is None:
                self._run(jobs[0])
            else:
                import dask.local

                dask.local.get_async(pool.submit, self._threads, graph, list(graph), callbacks=[])  # type: ignore[no-untyped-call]
        except BaseException as error:
            self._answers.put(Answer(jobs[0].number, error=error))

    def _run(self, job: Job) -> None:
        self._answers.put(answer(job, self._backend, self._clock))

    def collect(self, timeout: float) -> list[Answer]:
        found = drain(self._answers, timeout)
        self._unanswered -= len(found)
        return found

    def close(self) -> None:
        self._clock.stop()
        for thread in self._graphs:
            thread.join()
        if self._pool is not None:
            self._pool.shutdown()
