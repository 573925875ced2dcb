"""A folder of solved subproblems, in front of any scheduler."""

from __future__ import annotations

import functools
import logging
from collections.abc import Sequence

from pipeline.checkpoints.first_keys import first_key
from pipeline.checkpoints.folder import Folder
from pipeline.checkpoints.keys import leaf_key
from pipeline.scheduling import Answer, Job, Scheduler


class Checkpointed:
    """Answers a job from the folder if it can, and stores what `inner` solves."""

    def __init__(self, inner: Scheduler, folder: Folder, backend: str) -> None:
        self._inner, self._folder, self._backend = inner, folder, backend
        self._keys: dict[int, str] = {}
        self._found: list[Answer] = []
        self._reused = 0

    @property
    def capacity(self) -> int:
        return self._inner.capacity

    def submit(self, jobs: Sequence[Job]) -> None:
        unsolved = []
        for job in jobs:
            key = leaf_key(job.leaf, self._backend)
            load = functools.partial(self._folder.load, instance=job.leaf.instance)
            if solution := load(key) or load(first_key(job.leaf, self._backend)):
                self._found.append(Answer(job.number, solution, reused=True))
                continue
            unsolved.append(job)
            if key:
                self._keys[job.number] = key
        if unsolved:
            self._inner.submit(unsolved)

    def collect(self, timeout: float) -> list[Answer]:
        found, self._found = self._found, []
        self._reused += len(found)
        solved = self._inner.collect(0 if found else timeout)
        for answer in solved:
            key = self._keys.pop(answer.number, None)
            if key and answer.error is None and not answer.cut_short:
                self._folder.store(key, answer.solution)
        return found + solved

    def close(self) -> None:
        self._inner.close()
        self._folder.close()
        logging.getLogger("netbrace").info(
            f"checkpoint: {self._reused:,} subproblems reused, {self._folder.stored:,} stored"
        )
