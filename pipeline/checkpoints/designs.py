"""Designs of whole instances, which outlive the subproblems that led to them.

A release whose default method asks other subproblems cannot use the old entries. It starts from the
best design that the earlier release had found.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from pipeline.checkpoints.first_keys import first_design_keys
from pipeline.checkpoints.folder import Folder, credible
from pipeline.checkpoints.keys import PLAN, design_key
from pipeline.scheduling import Warn
from reductions.solution import UNSOLVED, Solution, better
from reductions.stage import Context
from solvers.graph.instance import Instance

SUFFIX = ".design.gz"


class StoredDesigns:
    """The best design of each instance under each plan of the default method."""

    def __init__(self, path: Path, backend: str, warn: Warn) -> None:
        self._designs, self._entries = Folder(path, warn, SUFFIX), Folder(path, warn)
        self._backend = backend

    def start(self, instance: Instance, context: Context) -> Solution:
        """Return the best design that an earlier plan left, verified and without its bound.

        This plan's own design is no start: the same run has to ask the same subproblems again.
        """
        later = (self._designs.load(design_key(instance, plan), instance) for plan in range(2, PLAN))
        found = [*later, *self._of_first_plan(instance, context)]
        return better(instance, UNSOLVED, *(Solution(each.edges) for each in found if each and each.found))

    def _of_first_plan(self, instance: Instance, context: Context) -> Iterator[Solution]:
        keys = first_design_keys(instance, self._backend, context.seed, context.gap)
        if not (first := [each for key in keys if (each := self._entries.load(key, instance))]):
            return
        yield from first
        # The key of its last search hashes a design that we cannot work out again. But only searches of
        # whole instances had guides, and none of that release's entries has tallies.
        for each in map(self._entries.read, self._entries.keys()):
            if each and each.guide and not each.tallies and credible(instance, each):
                yield each

    def keep(self, instance: Instance, solution: Solution) -> None:
        """Store the solution's design, unless one as good is there."""
        old = self._designs.load(key := design_key(instance), instance)
        best = better(instance, old or UNSOLVED, Solution(solution.edges, found=solution.found))
        if best.found and (old is None or best.edges.tolist() != old.edges.tolist()):
            self._designs.store(key, best)
