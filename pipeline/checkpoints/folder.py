"""A folder of solved subproblems, in front of any scheduler."""

from __future__ import annotations

import contextlib
import errno
import logging
import os
from collections.abc import Sequence
from pathlib import Path

import attrs

from pipeline.checkpoints.entries import Unreadable, decode, encode
from pipeline.checkpoints.keys import leaf_key
from pipeline.scheduling import Answer, Job, Scheduler, Warn
from pipeline.verification import fault
from reductions.solution import Solution
from solvers.graph.instance import Instance
from solvers.runtime.errors import InputError
from solvers.runtime.tolerances import GUARANTEE

SUFFIX = ".entry.gz"


def make_folder(folder: Path) -> None:
    """Create the folder, or raise InputError. A full disk is no mistake of the user's, and passes."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"cannot keep a checkpoint in {folder}: it is no folder") from None
    except (OSError, ValueError) as error:
        if getattr(error, "errno", None) not in (errno.ENOSPC, errno.EDQUOT):
            raise InputError(f"cannot keep a checkpoint in {folder}: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _credible(instance: Instance, solution: Solution) -> bool:
    """Check all that can be checked without solving. A bound below the design's cost cannot be."""
    if not solution.bound >= 0:
        return False
    if not solution.found or solution.stall is not None:
        return instance.network.holds(solution.edges)
    try:
        if fault(instance, solution):
            return False
    except ValueError:  # Its limits are for another number of nodes.
        return False
    cost = instance.network.total(solution.edges)
    return instance.total_excess(solution.edges) > 0 or solution.bound <= cost * (1 + GUARANTEE) + GUARANTEE


class Checkpointed:
    """Answers a job from the folder if it can, and stores what `inner` solves."""

    def __init__(self, inner: Scheduler, folder: Path, backend: str, warn: Warn) -> None:
        self._inner, self._folder, self._backend, self._warn = inner, folder, backend, warn
        self._keys: dict[int, str] = {}
        self._found: list[Answer] = []
        self._reused = self._stored = self._rejected = self._unwritten = 0

    @property
    def capacity(self) -> int:
        return self._inner.capacity

    def submit(self, jobs: Sequence[Job]) -> None:
        unsolved = []
        for job in jobs:
            key = leaf_key(job.leaf, self._backend)
            if key and (solution := self._load(key, job.leaf.instance)):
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
                self._store(key, answer.solution)
        return found + solved

    def close(self) -> None:
        self._inner.close()
        if self._rejected:
            self._warn(
                f"ignored damaged or foreign entries in the checkpoint {self._folder}: {self._rejected:,}"
            )
        logging.getLogger("netbrace").info(
            f"checkpoint: {self._reused:,} subproblems reused, {self._stored:,} stored"
        )

    def _load(self, key: str, instance: Instance) -> Solution | None:
        path = self._folder / (key + SUFFIX)
        if not os.path.isfile(path):
            return None
        with contextlib.suppress(OSError, Unreadable):
            if _credible(instance, solution := decode(key, path.read_bytes())):
                return attrs.evolve(solution, simplex_seconds=0.0, tallies=())
        self._rejected += 1
        return None

    def _store(self, key: str, solution: Solution) -> None:
        # There is no fsync: an entry that a power cut tears fails its checksum and is solved again.
        draft = self._folder / f".{os.urandom(8).hex()}.tmp"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(encode(key, solution))
            draft.replace(self._folder / (key + SUFFIX))
            self._stored += 1
        except OSError as error:
            with contextlib.suppress(OSError):
                draft.unlink()
            self._unwritten += 1
            if self._unwritten == 1:
                self._warn(
                    f"cannot write to the checkpoint {self._folder}: {_cause(error)}; "
                    "the run goes on, and what is not stored will not resume"
                )
