"""The bound of hop labels, with the plain cuts that its picks fall short of. See `solvers.rules.hop_labels`.

Near edges have prices of their own. A pass over all edges after each round makes the value a bound, and gives
such prices to the other edges that it picks.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.ruled.benches import nearby, origins
from solvers.heuristics.run import Run
from solvers.lp.rows import NO_ROWS, Rows, coefficients
from solvers.rules.hop_labels import FROM_HUB, SHARED, Edges, Prices, Stars, ascend
from solvers.rules.inspector import edge_count, every_edge
from solvers.rules.terms import limits_of
from solvers.runtime.arrays import Flags, Floats, among, offsets, without

_LEAST_NODES = 70
"""Below this the LP does better."""
_MOST_EDGES, _MOST_HOPS = 1.2e6, 25
_NEAR = 6
_ROUNDS, _CUT_ROUNDS = 6, 5
_STEPS, _WORK = 1800, 6e9
_FIRST_STEP, _LAST_STEP = 0.04, 0.001
"""As shares of the mean cost of a design's edge."""
_SHORT = 0.1


class _Ascent:
    """The prices, and the edges and cuts that they are for."""

    def __init__(self, run: Run) -> None:
        self.run, instance = run, run.instance
        network, requirement, hops = instance.network, instance.requirement, limits_of(instance).hops
        hub = np.zeros(network.nodes, dtype=np.bool_)
        hub[origins(instance)] = True
        self.edges = without(every_edge(network), instance.virtual)
        self.tail, self.head = network.ends(self.edges)
        self.bought = among(self.edges, instance.bought)
        self.cost = np.where(self.bought, 0.0, network.costs(self.edges))
        self.active = self.bought | among(self.edges, nearby(instance, _NEAR))
        self.inner, self.idle = ~hub[self.tail] & ~hub[self.head], hub[self.tail] & hub[self.head]
        self.arcs = Adjacency.of(network.nodes, self.tail, self.head, directed=False)
        self.node = np.repeat(np.arange(network.nodes), np.diff(self.arcs.start))
        self.width = int(hops[1] if hops[1] <= _MOST_HOPS else hops[0]) + 2
        free, k = self.width - 1, requirement.needs[0]
        self.first = np.where(hub, 0, np.where(k > 0, int(hops[0]), free))
        self.second = np.where(k > 1, int(min(hops[1], free)), 0)
        self.row, self.rows = np.full(len(self.edges), -1), network.nodes + network.nodes % 2
        self.tables, self.cut_tables, self.cuts = np.zeros((4, 0)), np.zeros((4, 0)), NO_ROWS

    def _stars(self, on: Flags) -> Stars:
        """Return the arcs of the edges `on`, which they name by their positions among those."""
        kept = np.flatnonzero(on[self.arcs.edge])
        to, edge = self.arcs.to[kept], self.arcs.edge[kept]
        own = np.where(self.row[edge] < 0, SHARED, self.row[edge] + (to == self.tail[edge]))
        start = offsets(np.bincount(self.node[kept], minlength=len(self.first)))
        own = np.where(self.inner[edge], own, FROM_HUB)
        return Stars(start, to, (np.cumsum(on) - 1)[edge], own, self.first, self.second)

    def _ascend(self, on: Flags, steps: Floats) -> tuple[float, Floats]:
        """Return the last value on the edges `on`, and their mean picks."""
        new = np.flatnonzero(self.active & self.inner & (self.row < 0))
        self.row[new], self.rows = self.rows + 2 * np.arange(len(new)), self.rows + 2 * len(new)
        size = self.rows * self.width
        tables = np.hstack([self.tables, np.zeros((4, size - self.tables.shape[1])), self.cut_tables])
        entries = coefficients(self.cuts, len(self.first), self.tail[on], self.head[on])
        edges = Edges(self.cost[on], entries.row, entries.column, self.cuts.rhs, *np.zeros((3, on.sum())))
        value = ascend(self._stars(on), Prices(self.width, *tables), edges, steps, self.run.clock.flag)
        self.run.clock.check()
        self.tables, self.cut_tables = tables[:, :size], tables[:, size:]
        return value + np.minimum(edges.reduced[self.idle[on]], 0).sum(), edges.total / len(steps)

    def climb(self, steps: Floats) -> None:
        """Take the steps on the near edges, and add the cuts that the mean picks leave short."""
        instance, on = self.run.instance, self.active
        x = np.where(self.bought[on], 1.0, np.minimum(self._ascend(on, steps)[1] * (1 + _SHORT / 2), 1))
        ties, used = instance.network.ends(instance.virtual), x > 0
        tail, head = np.append(ties[0], self.tail[on][used]), np.append(ties[1], self.head[on][used])
        graph = instance.requirement.graph(tail, head, np.append(np.ones(len(ties[0])), x[used]))
        found = Rows.of(graph.cuts(instance.requirement.plan, stop=self.run.clock.flag))
        kept = np.flatnonzero(self.cut_tables[0] > 0)
        self.cuts = self.cuts.take(kept).plus(found)
        self.cut_tables = np.hstack([self.cut_tables[:, kept], np.zeros((4, found.size))])

    def bound(self) -> float:
        """Return the value on all edges."""
        kept = np.flatnonzero(self.cut_tables[0] > 0)
        self.cuts, self.cut_tables = self.cuts.take(kept), self.cut_tables[:, kept]
        value, x = self._ascend(np.ones(len(self.edges), dtype=np.bool_), np.zeros(1))
        self.active |= x > 0
        # The margin is for the rounding of sums whose terms cancel.
        return value - 1e-9 * (abs(value) + float(np.abs(self.tables[0]).sum()))


def _applies(run: Run) -> bool:
    instance, network = run.instance, run.instance.network
    fit = not (network.directed or instance.lenient) and instance.requirement.root is not None
    sized = network.nodes >= _LEAST_NODES and edge_count(network) <= _MOST_EDGES
    return fit and sized and limits_of(instance).hops[0] <= _MOST_HOPS and run.best is not None


def _attempt(run: Run) -> None:
    assert run.best is not None
    ascent, typical = _Ascent(run), run.instance.network.total(run.best) / max(len(run.best), 1)
    count = min(_STEPS * (run.effort.polish or 0.2), _WORK / (ascent.active.sum() * 6 * ascent.width**2))
    count = math.ceil(count / (_ROUNDS * _CUT_ROUNDS)) * _ROUNDS * _CUT_ROUNDS
    for part in np.split(typical * np.geomspace(_FIRST_STEP, _LAST_STEP, count), _ROUNDS):
        for steps in np.split(part, _CUT_ROUNDS):
            ascent.climb(steps)
        run.prove(ascent.bound())
        if run.settled:
            return


LABEL_BOUND = Heuristic("bound of hop labels", Moment.BOUND, _applies, _attempt, knows_rules=True)
