"""The primal-dual method of Chambolle and Pock on a flow formulation.

It converges slowly, but a step costs a nanosecond for each edge and lane. The bound does not rest on
convergence: it is the Lagrangian value of the multipliers, over all edges and in double precision.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.graph.instance import Instance
from solvers.lp.lanes.bid import Bid
from solvers.lp.lanes.flows import LayerFlows, carried
from solvers.lp.lanes.kernels import RELAXATION
from solvers.lp.lanes.program import Edges, Program
from solvers.lp.lanes.triangles import TriangleFlows, Triangles
from solvers.runtime.arrays import Flags, Floats, floats, ints, positions

_MEMORY = 20
"""The mean of the multipliers is over about the last twentieth of the steps."""
_FIRST_STRIDE, _STRIDES, _ADAPTION = 0.13, (0.06, 3.0), 0.07
"""The flows' step on a typical edge. The multipliers' steps are inverse to it."""
_SHORT, _LONG = 0.2, 30.0
"""Between these multiples of the typical cost, dearer edges take shorter steps."""
_NEARLY, _EARLY = 0.35, 100
"""An unused edge stays in the working set if it is too dear by less than this share, or early on by more."""
_DEAREST_TYPICAL = 1e3
_DEAREST = 1e6
"""In the steps, no edge costs more than this many typical ones."""
_ROUNDING = 1e-12
"""More than the relative error of the bound's sums."""


class Descent:
    """Steps on a working set of the edges, at first those that are `near`. `check` renews the set.

    The edges of some design are `kept` in it, as the multipliers would soar if it admitted no solution.
    """

    def __init__(
        self,
        instance: Instance,
        edges: Edges,
        program: Program,
        triangles: Triangles | None,
        near: Flags,
        kept: Flags,
    ) -> None:
        self.edges, self._program, nodes = edges, program, instance.network.nodes
        paid = edges.cost[near & (edges.cost > 0)]
        # A power of two rounds nothing. The mean leaves out the few links that are priced never to be used.
        typical = np.minimum(paid, _DEAREST_TYPICAL * np.median(paid)).mean() if len(paid) else 1.0
        self._unit = 2.0 ** round(math.log2(typical))
        self._cost = np.minimum(edges.cost, 1e30 * self._unit) / self._unit
        self._stride, self._kept = _FIRST_STRIDE, kept
        # The last port has no bound. Bought edges draw on it.
        bounds = np.concatenate([instance.max_degree, instance.max_in_degree, [np.inf]])
        ends = np.array([edges.tail, edges.head + nodes * instance.network.directed])
        self._ports, self._limited = np.where(edges.bought, 2 * nodes, ends), np.isfinite(bounds)
        self._bounds = np.where(self._limited, bounds, 0.0)
        self._layers = [LayerFlows(layer) for layer in program.layers]
        self._triangles = None if triangles is None else TriangleFlows(triangles)
        self._port_price, self._mean_port_price = np.zeros((2, len(bounds)))
        self._row_price, self._mean_row_price = np.zeros((2, len(program.rhs)))
        self._shares, self._rent = np.zeros(program.shares), np.zeros((2, 0))
        self._working, self._most = ints(), int(near.sum())
        self.steps = self.work = 0
        self.check_work = sum(layer.lanes + 32 for layer in program.layers) * len(edges.ids)
        self.doubt = math.inf
        """About how much more the bound could gain."""
        self.slack = np.zeros(len(edges.ids))
        """By how much each edge was too dear at the last check, in the network's units."""
        self._move_to(near)

    @property
    def x(self) -> Floats:
        """How much of each edge the last step took."""
        x = np.zeros(len(self._cost))
        x[self._working] = sum(layer.amount(layer.capacity) for layer in self._paying)
        return x

    @property
    def _paying(self) -> list[LayerFlows]:
        """A first layer that lends is counted in the second, which must have half of it each way."""
        return self._layers[self._program.lends :]

    def _move_to(self, chosen: Flags) -> None:
        program, edges, working = self._program, self.edges, np.flatnonzero(chosen)
        source, self._working = positions(self._working, len(chosen))[working], working
        self._price, self._port = np.minimum(self._cost[working], _DEAREST), self._ports[:, working].copy()
        self._step = self._stride / np.sqrt(np.clip(self._price, _SHORT, _LONG))
        self._rent = carried(self._rent, source)
        matrices = [program.rows, *(layer.supplied for layer in program.layers)]
        weight = self._stride * floats(sum(np.bincount(m.column, minlength=program.shares) for m in matrices))
        self._row_step = 1 / np.bincount(program.rows.row, weight[program.rows.column], len(program.rhs))
        drawn = np.bincount(self._port.ravel(), np.tile(self._step, 2), len(self._bounds))
        self._port_step = self._limited / (6 * len(self._paying) * np.maximum(drawn, self._stride))
        for layer in self._layers:
            layer.move_to(source, edges.tail[working], edges.head[working], self._step, weight)
        if self._triangles:
            self._triangles.move_to(chosen, self._step, self._stride, 1 + 2 * program.lends)

    def advance(self) -> None:
        """Make one step."""
        self.steps += 1
        weight, ports = min(1.0, _MEMORY / self.steps), len(self._bounds)
        price = self._price + self._port_price[self._port].sum(axis=0)
        if self._triangles:
            price -= self._triangles.rent
        if self._program.lends:
            rings = self._layers[0].push(self._rent.sum(axis=0) / 2)[0]
            ahead = self._layers[1].push(price - self._rent)
            rent = np.maximum(self._rent + (rings / 2 - ahead) / (3 * self._step), 0)
            self._rent += RELAXATION * (rent - self._rent)
            taken = ahead.sum(axis=0)
        else:
            taken = sum(layer.amount(layer.push(price)) for layer in self._layers)
        if self._triangles:
            self._triangles.advance(taken, weight)
            self.work += self._triangles.work
        degree = np.bincount(self._port[0], taken, ports) + np.bincount(self._port[1], taken, ports)
        _raise(self._port_price, self._mean_port_price, self._port_step * (degree - self._bounds), weight)
        shares = self._move_shares(weight) if self._program.shares else self._shares
        for layer in self._layers:
            layer.answer(shares, weight)
            self.work += (layer.layer.lanes + 32) * (len(self._working) + len(layer.layer.supply)) + 40_000

    def _move_shares(self, weight: float) -> Floats:
        rows, rhs = self._program.rows, self._program.rhs
        price = sum(layer.share_prices(len(self._shares)) for layer in self._layers)
        price = price - rows.transposed().times(self._row_price, len(self._shares))
        change = np.clip(self._shares - self._stride * price, 0, 1) - self._shares
        ahead = self._shares + 2 * change
        self._shares += RELAXATION * change
        _raise(
            self._row_price,
            self._mean_row_price,
            self._row_step * (rhs - rows.times(ahead, len(rhs))),
            weight,
        )
        return ahead

    def check(self) -> float:
        """Return a bound on every design's cost, and go on with the edges that are nearly worth theirs."""
        bid, x = self.bid(), self.x
        slack = self._cost - bid.prices
        self.slack = slack * self._unit
        # The duality gap has a part that longer steps of the flows close, and one that the multipliers do.
        waste = float(slack @ x - np.minimum(slack, 0).sum())
        shortfall = abs(bid.worth - float(bid.prices @ x))
        balance = np.clip((waste + _ROUNDING) / (shortfall + _ROUNDING), 0.25, 4) ** _ADAPTION
        self._stride = float(np.clip(self._stride * balance, *_STRIDES))
        self.doubt = (waste + shortfall) * self._unit
        dearness = np.where((x > 0) | self._kept, -np.inf, slack / np.maximum(self._cost, _SHORT))
        most = min(self._most, len(slack) - 1)
        nearly = min(max(_NEARLY, _EARLY / max(self.steps, 1)), np.partition(dearness, most)[most])
        self._move_to(dearness <= max(nearly, dearness.min()))
        self.work += self.check_work
        return bid.bound(self._cost) * self._unit

    def bid(self) -> Bid:
        """Return what the mean multipliers prove, in units of a typical cost."""
        program, row_price = self._program, self._mean_row_price
        terrains = [layer.terrain() for layer in self._layers]
        values = [terrain.values(self.edges.tail, self.edges.head) for terrain in terrains]
        if program.lends:
            values[0] += values[1].mean(axis=0)
        value = np.max([each.max(axis=0) for each in values], axis=0)
        gain = sum(terrain.earned for terrain in terrains) + row_price @ program.rhs
        if self._triangles:
            earned, rent = self._triangles.bid(len(value))
            gain, value = gain + earned, value + rent
        shares = sum(terrain.layer.share_prices(terrain.heights, program.shares) for terrain in terrains)
        shares = shares - program.rows.transposed().times(row_price, program.shares)
        loss = sum(terrain.paid for terrain in terrains) + self._mean_port_price @ self._bounds
        loss -= np.minimum(shares, 0).sum()
        error = _ROUNDING * (gain + loss + value.sum() + row_price.sum())
        return Bid(float(gain - loss - error), value - self._mean_port_price[self._ports].sum(axis=0))


def _raise(price: Floats, mean: Floats, change: Floats, weight: float) -> None:
    new = np.maximum(price + change, 0)
    mean += weight * (new - mean)
    price += RELAXATION * (new - price)
