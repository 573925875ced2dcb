"""The jobs that wait for a task, and how many of them one task takes.

A Dask task costs several milliseconds in all, so short jobs travel in bundles.
"""

from __future__ import annotations

import statistics
from collections import defaultdict, deque
from collections.abc import Sequence

from pipeline.scheduling import Job

LONGEST_SECONDS = 1.0
"""A bundle should take no longer, and a worker starts no more of one that has."""
_SHORTEST_SECONDS = 0.03
_SAMPLES = 8


class Backlog:
    """First in, first out. Bundles shrink as it empties, so that the workers finish together."""

    def __init__(self) -> None:
        self._jobs: deque[Job] = deque()
        self._seconds: defaultdict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_SAMPLES))

    def __len__(self) -> int:
        return len(self._jobs)

    def add(self, jobs: Sequence[Job]) -> None:
        self._jobs.extend(jobs)

    def put_back(self, jobs: Sequence[Job]) -> None:
        self._jobs.extendleft(reversed(jobs))

    def note(self, stage: str, seconds: float) -> None:
        """Learn how long a job of the stage took."""
        self._seconds[stage].append(seconds)

    def take(self, threads: int) -> list[Job]:
        """Return the next jobs, all of one stage, for a cluster of so many threads."""
        bundle = [self._jobs.popleft()]
        stage, size = bundle[0].stage, 1.0
        if len(self._seconds[stage]) == _SAMPLES:
            each = max(statistics.fmean(self._seconds[stage]), 1e-4)
            share = len(self._jobs) / (2 * max(threads, 1))
            size = min(max(share, _SHORTEST_SECONDS / each), LONGEST_SECONDS / each)
        while len(bundle) + 1 <= size and self._jobs and self._jobs[0].stage == stage:
            bundle.append(self._jobs.popleft())
        return bundle
