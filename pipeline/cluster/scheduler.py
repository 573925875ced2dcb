"""The driver's scheduler for a cluster. It never blocks, so time limits hold whatever the cluster does."""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import math
import queue
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from pipeline.cluster.access import Access
from pipeline.cluster.session import Session
from pipeline.scheduling import Answer, Job, Warn, drain
from solvers.runtime.clock import Clock
from solvers.runtime.errors import ClusterError

_GRACE_SECONDS = 2.0
"""How long workers have, after the clock stops, to hand in their best so far."""
_CLOSE_SECONDS = 5.0
_JOBS_PER_THREAD = 512
"""Enough to bundle short jobs. Until it is in a task, a job costs no more here than in the driver."""


class Cluster:
    """See `Scheduler`. Jobs may be submitted while the cluster is still being started or reached."""

    def __init__(self, access: Access, backend: str, clock: Clock, warn: Warn) -> None:
        self._clock, self._warn = clock, warn
        self._answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self._session = Session(access, backend, clock, self._answers.put, warn)
        self._open: set[int] = set()
        self._stopped = math.inf
        self._loop = access.loop or asyncio.new_event_loop()
        self._serving = asyncio.run_coroutine_threadsafe(self._session.serve(), self._loop)
        self._thread = None
        if access.loop is None:
            self._thread = threading.Thread(target=self._turn, name="netbrace-cluster", daemon=True)
            self._thread.start()

    def _turn(self) -> None:
        # Dask leaves tasks behind when a connection breaks, and asyncio would print their errors.
        self._loop.set_exception_handler(lambda *_: None)
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner, contextlib.suppress(Exception):
            runner.run(asyncio.wait_for(asyncio.wrap_future(self._serving, loop=self._loop), None))

    @property
    def capacity(self) -> int:
        return _JOBS_PER_THREAD * max(self._session.threads, 1)

    def _tell(self, method: Callable[..., None], *arguments: Any) -> None:
        with contextlib.suppress(RuntimeError):  # The loop has closed, and `collect` will say why.
            self._loop.call_soon_threadsafe(method, *arguments)

    def submit(self, jobs: Sequence[Job]) -> None:
        self._open.update(job.number for job in jobs)
        self._tell(self._session.add, jobs)

    def collect(self, timeout: float) -> list[Answer]:
        if self._clock.stopped and self._stopped == math.inf:
            self._stopped = time.monotonic()
            self._tell(self._session.stop)
        over = self._serving.done() or self._loop.is_closed()
        found = [answer for answer in drain(self._answers, timeout) if answer.number in self._open]
        self._open.difference_update(answer.number for answer in found)
        if found or not self._open:
            return found
        if self._stopped < math.inf:
            waited = time.monotonic() - self._stopped
            return self._abandon() if over or not self._session.threads or waited > _GRACE_SECONDS else []
        if over:
            failure = (
                self._serving.exception() if self._serving.done() and not self._serving.cancelled() else None
            )
            if isinstance(failure, ClusterError):
                raise failure
            cause = f"{type(failure).__name__}: {failure}" if failure else "its client was closed"
            raise ClusterError(f"the Dask cluster failed: {cause}") from failure
        return []

    def _abandon(self) -> list[Answer]:
        if self._session.staffed:
            self._warn("the run stopped before every worker had answered; their best so far is not included")
        else:
            self._warn("the run stopped before the cluster had a worker")
        numbers, self._open = sorted(self._open), set()
        return [Answer(number, cut_short=True) for number in numbers]

    def close(self) -> None:
        self._tell(self._session.end)
        if self._thread is not None:
            self._thread.join(_CLOSE_SECONDS)
        elif self._loop.is_running():
            concurrent.futures.wait([self._serving], _CLOSE_SECONDS)
