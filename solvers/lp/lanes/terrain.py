"""The multipliers of one layer, from which a bound is read."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.lp.lanes.kernels import edge_values
from solvers.lp.lanes.program import Layer, Way
from solvers.runtime.arrays import Floats, Ints, Lanes


@attrs.frozen(eq=False)
class Terrain:
    """In each lane, flow earns what it descends in `heights`, and pays the `tolls` at an edge's ends."""

    layer: Layer
    heights: Lanes
    tolls: Lanes

    @property
    def earned(self) -> float:
        """The worth of the fixed supplies."""
        return float(np.sum(self.heights * self.layer.supply.astype(np.float64)))

    @property
    def paid(self) -> float:
        """The tolls that the limits on passage allow to be paid."""
        passage = self.layer.passage
        return float(np.sum(self.tolls[: len(passage)] * passage, dtype=np.float64))

    def values(self, tail: Ints, head: Ints) -> Floats:
        """Return what a unit of capacity on each edge is worth, in a row for each direction."""
        way, values = self.layer.way, np.empty((2, len(tail)))
        edge_values(tail, head, self.layer.sense, self.heights, self.tolls, values.ravel())
        if way is not Way.ORIENTED:
            values[:] = values.sum(axis=0) if way is Way.EITHER else values[0]
        return values
