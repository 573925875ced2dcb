"""A run's tasks on a cluster, followed on the client's event loop."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import pickle
import time
import uuid
from collections.abc import Callable, Coroutine, Sequence
from concurrent.futures import CancelledError
from typing import Any

import attrs
from distributed import Client, Future, KilledWorker

from pipeline.cluster import worker
from pipeline.cluster.access import Access, patience
from pipeline.cluster.parcels import Parcel, sealed, unpack
from pipeline.fingerprint import release
from pipeline.scheduling import Answer
from solvers.clock import Clock
from solvers.errors import ClusterError

_MOST_DEATHS = 4
"""As under Dask's default. It holds on a cluster that allows fewer, too."""
_WATCH_SECONDS = 0.25
_GATHER_SECONDS = 0.01
"""Requests for a network that come this close together share one upload to the scheduler."""
_LATER = 6
"""Once a run is under way it has more to lose, and waits so many times longer."""
_RESUME = "with a checkpoint, the same command resumes"


@attrs.define(eq=False)
class Order:
    """A packed job, and how it has fared."""

    number: int
    stage: str
    parcel: Parcel
    attempts: int = 0
    deaths: int = 0


class Session:
    """Turns orders into tasks and their results into answers. All methods run on the event loop."""

    def __init__(self, access: Access, backend: str, clock: Clock, deliver: Callable[[Answer], None]) -> None:
        self._access, self._backend, self._clock, self._deliver = access, backend, clock, deliver
        self._token = uuid.uuid4().hex
        self._run = f"netbrace-{self._token}"
        self._silence = _LATER * patience("scheduler")
        self._client: Any = None
        self._orders: dict[int, Order] = {}
        self._futures: dict[int, Future[bytes]] = {}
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

    def add(self, orders: Sequence[Order]) -> None:
        self._orders.update((order.number, order) for order in orders)
        if self._client is not None:
            self._spawn(self._submit(orders))

    def stop(self) -> None:
        """Ask the workers for their best so far."""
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
            self._spawn(self._submit(list(self._orders.values())))
            self._spawn(self._watch(client))
            try:
                await self._ended.wait()
            finally:
                self._client = None
                # Workers notice that their tasks are released, and stop them.
                for future in self._futures.values():
                    future.release()  # type: ignore[no-untyped-call]
                with contextlib.suppress(Exception):
                    client.unsubscribe_topic(self._run)  # type: ignore[no-untyped-call]

    async def _watch(self, client: Client) -> None:
        """Follow the cluster's size, and raise an error where Dask would wait for good."""
        seen, told = time.monotonic(), False
        while not self._ended.is_set():
            self._access.tend()
            self.threads = await self._count_threads(client)
            self.staffed |= self.threads > 0
            waited, most = (
                time.monotonic() - seen,
                self._access.worker_patience * (_LATER if self.staffed else 1),
            )
            if self.threads or not self._orders:
                seen, told = time.monotonic(), False
            elif waited > most:
                advice = _RESUME if self.staffed else f"start some with: dask worker {self._address}"
                raise ClusterError(
                    f"the Dask scheduler at {self._address} has had no workers for {most:g} s; {advice}"
                )
            elif waited > 4 and not told:
                logging.getLogger("netbrace").info(f"waiting up to {most:g} s for a worker")
                told = True
            await asyncio.sleep(_WATCH_SECONDS)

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
            return sum(asking.result().values())
        finally:
            asking.cancel()

    async def _submit(self, orders: Sequence[Order]) -> None:
        if not orders or self._ended.is_set():
            return
        # Dask's dashboard names a task by its key, less the token.
        keys = [(f"{order.stage}-{self._token}", order.number, order.attempts) for order in orders]
        calls = [
            sealed(worker.solve, release(), self._run, self._backend, order.number, order.parcel.content)
            for order in orders
        ]
        for order, future in zip(orders, self._client.map(pickle.loads, calls, key=keys), strict=True):
            order.attempts += 1
            self._futures[order.number] = future
            self._spawn(self._follow(order, future))

    async def _follow(self, order: Order, future: Future[bytes]) -> None:
        try:
            found = unpack(await future, order.parcel.networks.__getitem__)
        except KilledWorker as error:
            order.deaths += error.allowed_failures + 1
            crash = ChildProcessError(f"its worker died {order.deaths} times")
            found = Answer(order.number, error=crash) if order.deaths >= _MOST_DEATHS else None
        except Exception as error:
            if self._client is None or self._client.status != "running":
                raise self._lost() from error
            if isinstance(error, CancelledError):
                raise ClusterError(f"the run's tasks were cancelled at {self._address}; {_RESUME}") from error
            await self._check_releases()
            found = Answer(order.number, error=error) if order.attempts > 1 else None
        self._futures.pop(order.number).release()  # type: ignore[no-untyped-call]
        # A worker stops a task that Dask seems to have given up; Dask may then want it after all.
        if found is None or (found.cut_short and not self._clock.stopped):
            await self._submit([order])
        else:
            del self._orders[order.number]
            self._deliver(found)

    async def _check_releases(self) -> None:
        """Raise ClusterError if a worker's netbrace is not ours, the likeliest cause of a broken task."""
        async with self._diagnosis:
            try:
                asking = self._client.run(pickle.loads, sealed(release), on_error="return")
                found = await asyncio.wait_for(asking, self._silence)
            except OSError:
                return
            for address, theirs in sorted(found.items()):
                if theirs != release() and not isinstance(theirs, OSError):
                    has = (
                        f"has netbrace {theirs}"
                        if isinstance(theirs, str)
                        else f"cannot load netbrace ({theirs})"
                    )
                    raise ClusterError(
                        f"the worker {address} {has}; install netbrace {release()}, as the client has it, "
                        "on every worker and restart them"
                    )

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
        held = (order.parcel.networks.get(digest) for order in self._orders.values())
        if network := next(filter(None, held), None):
            await self._broadcast(addresses, worker.receive, digest, pickle.dumps(network))
        self._sending -= {(address, digest) for address in addresses}

    async def _broadcast(
        self, addresses: list[str] | None, function: Callable[..., None], *args: Any
    ) -> None:
        # A worker that this misses is dead, asks again or is abandoned; a lost scheduler shows in `_watch`.
        with contextlib.suppress(OSError):
            await self._client.run(function, *args, workers=addresses, on_error="ignore")
