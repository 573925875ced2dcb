"""A run's tasks on a cluster, followed on the client's event loop."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import logging
import pickle
import time
import uuid
from collections import Counter
from collections.abc import Callable, Coroutine, Sequence
from concurrent.futures import CancelledError
from typing import Any

import attrs
from distributed import Client, Future, KilledWorker

from pipeline.cluster import worker
from pipeline.cluster.access import Access, patience
from pipeline.cluster.backlog import Backlog
from pipeline.cluster.parcels import Parcel, pack, sealed, unpack
from pipeline.cluster.versions import other_dask, other_netbrace
from pipeline.fingerprint import release
from pipeline.scheduling import Answer, Job, Warn
from solvers.runtime.clock import Clock
from solvers.runtime.errors import ClusterError

_MOST_DEATHS = 4
"""As under Dask's default. It holds on a cluster that allows fewer, too."""
_TASKS_PER_THREAD = 3
_WATCH_SECONDS = 0.5
_GATHER_SECONDS = 0.01
"""Requests for a network that come this close together share one upload to the scheduler."""
_LATER = 6
"""Once a run is under way it has more to lose, and waits so many times longer."""
_RESUME = "with a checkpoint, the same command resumes"


@attrs.frozen(eq=False)
class _Task:
    jobs: Sequence[Job]
    parcel: Parcel
    future: Future[bytes]


class Session:
    """Turns jobs into tasks and their results into answers. All methods run on the event loop."""

    def __init__(
        self, access: Access, backend: str, clock: Clock, deliver: Callable[[Answer], None], warn: Warn
    ) -> None:
        self._warn, self._greeted = warn, set[str]()
        self._access, self._backend, self._clock, self._deliver = access, backend, clock, deliver
        self._token = uuid.uuid4().hex
        self._run = f"netbrace-{self._token}"
        self._silence = _LATER * patience("scheduler")
        self._client: Any = None
        self._backlog, self._feeding, self._numbers = Backlog(), asyncio.Event(), itertools.count()
        self._tasks: set[_Task] = set()
        self._deaths: Counter[int] = Counter()
        self._retried: set[int] = set()
        self._chores: set[asyncio.Task[None]] = set()
        self._wanted: dict[str, list[str]] = {}
        self._sending: set[tuple[str, str]] = set()
        self._ended = asyncio.Event()
        self._failure: Exception | None = None
        self._address, self._diagnosis = "", asyncio.Lock()
        self.threads = 0
        self.staffed = False
        """Whether the cluster has had a worker."""

    async def serve(self) -> None:
        """Run until `end` is called, or raise what went wrong with the cluster."""
        self._spawn(self._attend())
        try:
            await self._ended.wait()
        finally:
            self._ended.set()
            for chore in self._chores:
                chore.cancel()
            await asyncio.gather(*self._chores, return_exceptions=True)
        if self._failure is not None:
            raise self._failure

    def end(self) -> None:
        self._ended.set()

    def add(self, jobs: Sequence[Job]) -> None:
        self._backlog.add(jobs)
        self._feeding.set()

    def stop(self) -> None:
        """Ask the workers for their best so far."""
        self._feeding.set()
        if self._client is not None:
            self._spawn(self._broadcast(None, worker.stop, self._run))

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        if self._ended.is_set():
            work.close()
            return
        self._chores.add(chore := asyncio.create_task(work))
        chore.add_done_callback(self._settle)

    def _settle(self, chore: asyncio.Task[None]) -> None:
        self._chores.discard(chore)
        if not chore.cancelled() and isinstance(error := chore.exception(), Exception):
            if not self._ended.is_set():
                self._failure = self._lost() if self._client and self._client.status != "running" else error
            self._ended.set()

    def _lost(self) -> ClusterError:
        return ClusterError(f"lost the Dask scheduler at {self._address}; {_RESUME}")

    async def _attend(self) -> None:
        async with self._access.connect() as client:
            self._address = str(client.scheduler.address)  # type: ignore[union-attr]
            client.subscribe_topic(self._run, self._hear)  # type: ignore[no-untyped-call]
            self._client = client
            self._spawn(self._feed())
            self._spawn(self._watch(client))
            try:
                await self._ended.wait()
            finally:
                self._client = None
                # Workers notice that their tasks are released, and stop them.
                for task in self._tasks:
                    task.future.release()  # type: ignore[no-untyped-call]
                with contextlib.suppress(Exception):
                    client.unsubscribe_topic(self._run)  # type: ignore[no-untyped-call]

    async def _watch(self, client: Client) -> None:
        """Follow the cluster's size, and raise an error where Dask would wait for good."""
        seen, told = time.monotonic(), False
        while not self._ended.is_set():
            self._access.tend()
            self.threads = await self._count_threads(client)
            self.staffed |= self.threads > 0
            self._feeding.set()
            waited, most = time.monotonic() - seen, self._access.worker_patience
            most *= _LATER if self.staffed else 1
            if self.threads or not self._tasks:
                seen, told = time.monotonic(), False
            elif waited > most:
                advice = _RESUME if self.staffed else f"start some with: dask worker {self._address}"
                raise ClusterError(
                    f"the Dask scheduler at {self._address} has had no workers for {most:g} s; {advice}"
                )
            elif waited > 4 and not told:
                logging.getLogger("netbrace").info(f"waiting up to {most:g} s for a worker")
                told = True
            await asyncio.sleep(_WATCH_SECONDS if self.threads else _WATCH_SECONDS / 5)

    async def _count_threads(self, client: Any) -> int:
        if client.status != "running":
            raise self._lost()
        asking = asyncio.ensure_future(client.nthreads())
        try:
            # Counting turns, not seconds, forgives a client that was itself suspended.
            for _ in range(int(self._silence / _WATCH_SECONDS) + 1):
                await asyncio.wait([asking], timeout=_WATCH_SECONDS)
                if asking.done() or client.status != "running":
                    break
            if not asking.done() or asking.cancelled() or asking.exception():
                raise self._lost()
            if new := sorted(asking.result().keys() - self._greeted):
                self._greeted.update(new)
                self._spawn(self._greet(new))
            return sum(asking.result().values())
        finally:
            asking.cancel()

    async def _feed(self) -> None:
        """Keep a few tasks for each thread with Dask. The other jobs wait until their sizes are known."""
        while await self._feeding.wait() and not self._ended.is_set():
            self._feeding.clear()
            room = _TASKS_PER_THREAD * max(self.threads, 1) - len(self._tasks)
            bundles: list[list[Job]] = []
            while self._backlog and self._clock.stopped:
                for job in self._backlog.take(self.threads):
                    self._deliver(Answer(job.number, cut_short=True))
            while self._backlog and len(bundles) < room:
                bundles.append(self._backlog.take(self.threads))
            if bundles:
                self._submit(bundles)

    def _submit(self, bundles: Sequence[Sequence[Job]]) -> None:
        # Dask's dashboard names a task by its key, less the token.
        keys = [(f"{jobs[0].stage}-{self._token}", next(self._numbers)) for jobs in bundles]
        parcels = [pack(jobs) for jobs in bundles]
        calls = [sealed(worker.solve, release(), self._run, self._backend, each.content) for each in parcels]
        for task in map(_Task, bundles, parcels, self._client.map(pickle.loads, calls, key=keys)):
            self._tasks.add(task)
            self._spawn(self._follow(task))

    async def _follow(self, task: _Task) -> None:
        first, answers = task.jobs[0].number, []
        try:
            answers = unpack(await task.future, task.parcel.networks.__getitem__)
        except KilledWorker as error:
            self._deaths[first] += error.allowed_failures + 1
            if self._deaths[first] >= _MOST_DEATHS:
                await self._check_releases()
                answers = [
                    Answer(first, error=ChildProcessError(f"its worker died {self._deaths[first]} times"))
                ]
        except Exception as error:
            if self._client is None or self._client.status != "running":
                raise self._lost() from error
            if isinstance(error, CancelledError):
                raise ClusterError(f"the run's tasks were cancelled at {self._address}; {_RESUME}") from error
            await self._check_releases()
            if first in self._retried:
                answers = [Answer(first, error=error)]
            self._retried.add(first)
        self._tasks.remove(task)
        task.future.release()  # type: ignore[no-untyped-call]
        # A worker stops a task that Dask seems to have given up; Dask may then want it after all.
        answers = [answer for answer in answers if self._clock.stopped or not answer.cut_short]
        for answer in answers:
            self._backlog.note(task.jobs[0].stage, answer.seconds)
            self._deliver(answer)
        self._backlog.put_back(task.jobs[len(answers) :])
        self._feeding.set()

    async def _check_releases(self) -> None:
        """Raise ClusterError if a worker's software is not ours, the likeliest cause of a broken task."""
        async with self._diagnosis:
            for ask in (other_netbrace, other_dask):
                if complaints := await ask(self._client, None, self._silence):
                    raise ClusterError(complaints[0])

    async def _greet(self, addresses: list[str]) -> None:
        """Warn of new workers with another Dask. It often works, so only a failure makes it an error."""
        for complaint in (await other_dask(self._client, addresses, self._silence))[:1]:
            self._warn(complaint)

    def _hear(self, event: tuple[float, Sequence[Any]]) -> None:
        kind, *told = event[1]
        if kind == worker.FIGURES:
            self._clock.report(*told)
        elif (request := (told[0], told[1])) not in self._sending:
            self._sending.add(request)
            address, digest = request
            if digest not in self._wanted:
                self._spawn(self._send(digest))
            self._wanted.setdefault(digest, []).append(address)

    async def _send(self, digest: str) -> None:
        await asyncio.sleep(_GATHER_SECONDS)
        addresses = self._wanted.pop(digest)
        held = (task.parcel.networks.get(digest) for task in self._tasks)
        if network := next(filter(None, held), None):
            await self._broadcast(addresses, worker.receive, digest, pickle.dumps(network))
        self._sending -= {(address, digest) for address in addresses}

    async def _broadcast(
        self, addresses: list[str] | None, function: Callable[..., None], *args: Any
    ) -> None:
        # A worker that this misses is dead, asks again or is abandoned; a lost scheduler shows in `_watch`.
        with contextlib.suppress(OSError):
            await self._client.run(function, *args, workers=addresses, on_error="ignore")
