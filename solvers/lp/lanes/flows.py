"""The state of one layer in the first-order method: its capacities, flows and multipliers."""

from __future__ import annotations

import numpy as np

from solvers.lp.lanes.kernels import RELAXATION, Multipliers, push_flows, raise_multipliers
from solvers.lp.lanes.program import Layer, Way
from solvers.lp.lanes.terrain import Terrain
from solvers.runtime.arrays import Floats, Ints, Lanes, floats


def _multipliers(limit: Lanes) -> Multipliers:
    value, mean, step, level = (np.zeros_like(limit) for _ in range(4))
    return Multipliers(value, mean, step, limit, level)


def carried(values: Floats, source: Ints) -> Floats:
    """Return the columns at `source`, and zeros where that is -1."""
    return np.ascontiguousarray(np.append(values, np.zeros((len(values), 1)), axis=1)[:, source])


class LayerFlows:
    """Works on the edges last given to `move_to`. Capacities and prices have a row for each direction."""

    def __init__(self, layer: Layer) -> None:
        self.layer = layer
        self._height, self._toll = _multipliers(layer.supply), _multipliers(layer.passage)
        self._flow = np.zeros((0, layer.lanes), dtype=np.float32)
        self.capacity, self._relaxed = np.zeros((2, 0)), np.zeros((2, 0))
        self._cells, self._cell_of = np.unique(layer.supplied.row, return_inverse=True)

    def move_to(self, source: Ints, tail: Ints, head: Ints, step: Floats, share_weight: Floats) -> None:
        """Take other edges, which had the positions `source` so far, and size the multipliers' steps."""
        layer, self._edges = self.layer, (tail, head, step)
        self._flow = np.append(self._flow, np.zeros((1, layer.lanes), dtype=np.float32), axis=0)[source]
        self.capacity, self._relaxed = carried(self.capacity, source), carried(self._relaxed, source)
        # Each constraint's step is the inverse of what its variables' steps add up to (Pock and Chambolle).
        spread = 2 * np.bincount(np.append(tail, head), np.tile(step, 2), len(layer.supply))[:, None]
        spread = np.maximum(spread, 2 * step.min())
        shared = layer.supplied._replace(value=np.abs(layer.supplied.value)).times(
            share_weight, layer.supply.size
        )
        self._height.step[:] = layer.conserves / (spread + shared.reshape(layer.supply.shape))
        self._toll.step[:] = (layer.passage > 0) / (-2 * spread[: len(layer.passage)])

    def push(self, price: Floats) -> Floats:
        """Move the flows and capacities; return the capacities as far again ahead."""
        tail, head, step = self._edges
        wanted, before = self._relaxed - step * price, self._relaxed
        state = self.layer.sense, self._height, self._toll, self._flow
        push_flows(self.layer.way.value, tail, head, step, *state, wanted.ravel(), self.capacity.ravel())
        change = self.capacity - before
        self._relaxed = before + RELAXATION * change
        return self.capacity + change

    def answer(self, shares: Floats, weight: float) -> None:
        """Move the multipliers in answer to the last push, and to the `shares` as far ahead."""
        if len(self._cells):
            supplied = self.layer.supplied._replace(row=self._cell_of)
            self._height.level.ravel()[self._cells] -= supplied.times(shares, len(self._cells))
        raise_multipliers(self._height, weight)
        raise_multipliers(self._toll, weight)

    def share_prices(self, count: int) -> Floats:
        return self.layer.share_prices(self._height.value, count)

    def terrain(self) -> Terrain:
        """Return a copy of the mean multipliers."""
        layer, tolls = self.layer, np.zeros_like(self.layer.supply)
        tolls[: len(layer.passage)] = self._toll.mean * (layer.passage > 0)
        return Terrain(layer, self._height.mean * layer.conserves, tolls)

    def amount(self, capacity: Floats) -> Floats:
        """Return how much of each edge these capacities take."""
        return floats(capacity[0] + capacity[1] if self.layer.way is Way.ORIENTED else capacity[0])
