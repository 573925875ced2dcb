"""The search of a neighbourhood, at a cost that hardly grows with the network around it."""

from __future__ import annotations

import attrs
import numpy as np

from reductions.improving.split.parts import part_of
from reductions.improving.split.sketches import sketch
from reductions.leaves import Search
from reductions.solution import Solution
from solvers.runtime.arrays import ints
from solvers.runtime.clock import Clock

_AROUND = 200


@attrs.frozen(eq=False)
class SketchedSearch(Search):
    """A search from `start` among few `allowed` edges. Its design holds in a sketch: verify it."""

    def _solve(self, backend: str, clock: Clock) -> Solution:
        instance, edges = self.instance, self.instance.listed
        inside = np.bincount(np.append(*instance.network.ends(edges)), minlength=instance.network.nodes) > 0
        more, needs = sketch(instance, instance.bought, inside, _AROUND)
        small = part_of(instance, np.flatnonzero(inside), edges, ints(), more, needs).instance
        start = None if self.start is None else np.searchsorted(edges, self.start)
        found = Search(small.but(allowed=small.listed), self.effort, self.seed, start).run(backend, clock)
        return attrs.evolve(found, edges=edges[found.edges])
