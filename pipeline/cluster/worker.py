"""What runs on a worker: jobs, under a clock of their own, on networks that the worker keeps.

The worker speaks to the client through Dask's events, on the run's topic. The client answers with
`Client.run`, which needs no free thread.
"""

from __future__ import annotations

import contextlib
import math
import pickle
import threading
import time
from collections import OrderedDict, deque

import attrs
from distributed import Worker, get_worker

from pipeline.cluster.backlog import LONGEST_SECONDS
from pipeline.cluster.parcels import pack, unpack
from pipeline.fingerprint import release
from pipeline.scheduling import Answer, answer
from solvers.graph.network import Network
from solvers.runtime.clock import Clock, Stopped
from solvers.runtime.errors import ClusterError, InputError
from solvers.warm_up import warm_up

WANT, FIGURES = "want", "figures"
"""The events: a worker's address and a network's digest; the best cost and bound."""

_KEPT_BYTES = 1 << 28
_KEPT_ANYWAY = 8
"""So many networks are kept however large they are. A run alternates between a few."""
_ASK_SECONDS = 5.0
_REPORT_SECONDS = 0.25
_WATCH_SECONDS = 0.2

_CHANGE = threading.Condition()
"""Guards the three collections below, and tells of a new network or a stop."""
_NETWORKS: OrderedDict[str, tuple[Network, int]] = OrderedDict()
_TASKS: set[_Task] = set()
_STOPPED_RUNS: deque[str] = deque(maxlen=256)


class _Task:
    """A bundle of jobs while it runs."""

    def __init__(self, run: str) -> None:
        self.run, self.clock = run, Clock(None, self._report)
        self._worker: Worker = get_worker()
        self._key = self._worker.get_current_task()
        self._reported = -math.inf

    def __enter__(self) -> _Task:
        with _CHANGE:
            _TASKS.add(self)
            if self.run in _STOPPED_RUNS:
                self.clock.stop()
        self._worker.loop.add_callback(self._watch)
        return self

    def __exit__(self, *_: object) -> None:
        with _CHANGE:
            _TASKS.remove(self)

    def _watch(self) -> None:
        """Dask cannot end a running task, so one whose client died would hold its thread for good."""
        state = self._worker.state.tasks.get(self._key)
        if state is None or state.state == "cancelled" or self._worker.status.name in ("closing", "closed"):
            self.clock.stop()
        elif self in _TASKS:
            self._worker.loop.call_later(_WATCH_SECONDS, self._watch)

    def _report(self, cost: float, bound: float) -> None:
        if time.monotonic() - self._reported >= _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._worker.log_event(self.run, (FIGURES, float(cost), float(bound)))

    def network(self, digest: str) -> Network:
        """Return the network, after asking the client for it if it is not here."""
        asked = -math.inf
        with _CHANGE:
            while digest not in _NETWORKS:
                self.clock.check()
                if time.monotonic() - asked >= _ASK_SECONDS:
                    asked = time.monotonic()
                    self._worker.log_event(self.run, (WANT, self._worker.address, digest))
                _CHANGE.wait(_WATCH_SECONDS)
            _NETWORKS.move_to_end(digest)
            return _NETWORKS[digest][0]


def solve(expected: str, run: str, backend: str, bundle: bytes) -> bytes:
    """Return the packed answers to the first few jobs of a bundle; the client sends the rest again."""
    if release() != expected:
        raise ClusterError(f"this worker has netbrace {release()}, and the client {expected}")
    answers: list[Answer] = []
    with _Task(run) as task, contextlib.suppress(Stopped):
        jobs = unpack(bundle, task.network)
        warm_up()
        began = time.monotonic()
        for job in jobs:
            found = answer(job, backend, task.clock)
            answers.append(attrs.evolve(found, error=found.error and _portable(found.error)))
            if task.clock.stopped or time.monotonic() - began > LONGEST_SECONDS:
                break
    return pack(answers).content


def _portable(error: BaseException) -> BaseException:
    """Return an error that the client is sure to be able to rebuild."""
    if isinstance(error, InputError):
        return InputError(str(error))
    try:
        rebuilt: BaseException = pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return rebuilt


def receive(digest: str, network: bytes) -> None:
    """Keep a pickled network, and drop those unused for longest if they take too much room."""
    kept = pickle.loads(network), len(network)
    with _CHANGE:
        _NETWORKS.setdefault(digest, kept)
        while len(_NETWORKS) > _KEPT_ANYWAY and sum(size for _, size in _NETWORKS.values()) > _KEPT_BYTES:
            _NETWORKS.popitem(last=False)
        _CHANGE.notify_all()


def stop(run: str) -> None:
    """Make the run's jobs return what they have, and those yet to start return at once."""
    with _CHANGE:
        _STOPPED_RUNS.append(run)
        for task in _TASKS:
            if task.run == run:
                task.clock.stop()
        _CHANGE.notify_all()
