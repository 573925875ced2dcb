"""A folder of entries. What it gives back is checked, and a failure to write costs only the entry."""

from __future__ import annotations

import contextlib
import errno
import os
from pathlib import Path

import attrs

from pipeline.checkpoints.entries import Unreadable, decode, encode
from pipeline.scheduling import Warn
from pipeline.verification import fault
from reductions.solution import Solution
from solvers.graph.instance import Instance
from solvers.runtime.errors import InputError
from solvers.runtime.tolerances import GUARANTEE

SUFFIX = ".entry.gz"


def _make(folder: Path) -> None:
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


def credible(instance: Instance, solution: Solution) -> bool:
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
    cost = instance.cost(solution.edges)
    return instance.total_excess(solution.edges) > 0 or solution.bound <= cost * (1 + GUARANTEE) + GUARANTEE


class Folder:
    """The files with one `suffix` in a folder, each the solution under a key."""

    def __init__(self, path: Path, warn: Warn, suffix: str = SUFFIX) -> None:
        _make(path)
        self.path, self._warn, self._suffix = path, warn, suffix
        self.stored = self._rejected = 0

    def keys(self) -> list[str]:
        return sorted(path.name.removesuffix(self._suffix) for path in self.path.glob("*" + self._suffix))

    def read(self, key: str) -> Solution | None:
        """Return the solution under a key, unchecked, or None if there is no whole one."""
        with contextlib.suppress(OSError, Unreadable):
            return decode(key, (self.path / (key + self._suffix)).read_bytes())
        return None

    def load(self, key: str | None, instance: Instance) -> Solution | None:
        """Return the solution under a key, if there is one and it is credible for the instance."""
        if key is None or not os.path.isfile(self.path / (key + self._suffix)):
            return None
        if (solution := self.read(key)) and credible(instance, solution):
            return attrs.evolve(solution, simplex_seconds=0.0, tallies=())
        self._rejected += 1
        return None

    def store(self, key: str, solution: Solution) -> None:
        # There is no fsync: an entry that a power cut tears fails its checksum and is solved again.
        draft = self.path / f".{os.urandom(8).hex()}.tmp"
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(encode(key, solution))
            draft.replace(self.path / (key + self._suffix))
            self.stored += 1
        except OSError as error:
            with contextlib.suppress(OSError):
                draft.unlink()
            self._warn(
                f"cannot write to the checkpoint {self.path}: {_cause(error)}; "
                "the run goes on, and what is not stored will not resume"
            )

    def close(self) -> None:
        if self._rejected:
            self._warn(
                f"ignored damaged or foreign entries in the checkpoint {self.path}: {self._rejected:,}"
            )
