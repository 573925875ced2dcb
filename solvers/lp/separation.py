"""Separation of the biset LP by max-flows on the support of x."""

from __future__ import annotations

import numpy as np

from solvers.flows.bisets import Bisets
from solvers.flows.kernels import Sweeps, closure, expire
from solvers.flows.max_flows import FlowGraph, capacities, empty_proofs
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Flags, Floats, Ints, floats, ints, without
from solvers.runtime.tolerances import ZERO

_NESTED_CUTS = 3
_TRICKLE, _LEAST_TRICKLE = 1e-3, 1e-7
_THINNING = 8
_LEAN = 0.35
_APPROACHES = 3
_SMALL = 500
_FAR_SHARE = 0.1
_FAR_EVERY = 4


def _has_relays(plan: Sweeps, nodes: int) -> bool:
    """Tell whether a cut can pass over some node without having to give it the largest need."""
    k = plan.need.max(initial=0)
    runs = np.split(plan.need, plan.start[1:-1])
    return not any(len(need) == nodes and np.sum(need < k) <= k for need in runs)


class Separator:
    """The `BisetFunction` of a plan of flows. It sends a flow again only where x fell below the last."""

    def __init__(self, directed: bool, shared: Flags, plan: Sweeps) -> None:
        self._directed, self._shared, self._plan = directed, shared, plan
        self._node, self._place = np.arange(len(shared)), np.arange(len(shared))
        self.gamma = int(plan.need.max(initial=1)) - 1
        self._relays = _has_relays(plan, len(shared))
        self._tail, self._head, self._calls = ints(), ints(), 0
        self._trickle = _TRICKLE
        self._ample = floats()
        """A point that meets every need. Columns beyond its end are 0."""
        sizes = np.diff(plan.start)
        far = np.arange(len(plan.node)) < np.repeat(
            plan.start[:-1] + _FAR_SHARE * sizes + 1 + self.gamma, sizes
        )
        self._near = np.where(far, np.minimum(plan.need, 0), plan.need)
        self._proofs = [empty_proofs(plan, len(shared)) for _ in range(1 + self._relays)]

    @classmethod
    def of(cls, requirement: Requirement) -> Separator:
        return cls(requirement.directed, requirement.shared, requirement.plan)

    def violated(self, tail: Ints, head: Ints, x: Floats, stop: Ints) -> Bisets:
        known = len(self._tail)
        if not (np.array_equal(tail[:known], self._tail) and np.array_equal(head[:known], self._head)):
            for proofs in self._proofs:
                proofs.first[:] = -1
            self._ample = floats()
        if not known:
            self._ample = np.ones(len(x))
        if not known and len(self._node) > _SMALL:
            self._renumber(tail, head)
        self._tail, self._head = tail, head
        if self._relays:
            return self._deep_cuts(x, stop)
        self._calls += 1
        # The first few nodes of a run are far apart, so their flows take half the time and seldom last.
        if len(self._node) > _SMALL and self._calls % _FAR_EVERY:
            found = self._cuts(x, 0, 0, stop, self._near)
            if found.size:
                return found
        return self._cuts(x, 0, 0, stop)

    def _deep_cuts(self, x: Floats, stop: Ints) -> Bisets:
        """Return cuts that fall short even at points above x.

        Those of x itself differ from the last by one relay a round. A trickle on every edge favours
        cuts of few edges. Leaning towards an ample point, which closes in as long as it stays ample,
        keeps the LP from swinging between routes. Nesting finds the layers behind a cut.
        """
        least = x + self._trickle * (1 - x)
        for _ in range(_APPROACHES):
            ample = np.append(self._ample, np.zeros(len(x) - len(self._ample)))
            point = np.maximum(x + _LEAN * (ample - x), least)
            if np.array_equal(point, least):
                break
            if (found := self._cuts(point, 1, 1, stop)).size:
                return found
            self._ample = point
        if (found := self._cuts(least, 1, _NESTED_CUTS, stop)).size:
            return found
        if (found := self._cuts(x, 0, 0, stop)).size:
            # Over a cut of many edges the trickle adds up to more than what x lacks.
            self._ample, self._trickle = least, max(self._trickle / _THINNING, _LEAST_TRICKLE)
        elif x.min(initial=1) < 1:
            # The LP has settled. Later changes are local, and leaning would only cost flows.
            self._ample, self._trickle = floats(), _TRICKLE
        return found

    def _renumber(self, tail: Ints, head: Ints) -> None:
        """Number the nodes in breadth-first order, so that a local search stays in the CPU's cache."""
        graph = FlowGraph(False, self._shared, tail, head)
        halves = closure(graph.split, ints([1]), False)
        reached = halves[halves % 2 == 1] // 2
        self._node = np.append(reached, without(self._node, reached))
        self._place[self._node] = np.arange(len(self._node))

    def _cuts(self, x: Floats, kind: int, nested: int, stop: Ints, need: Ints | None = None) -> Bisets:
        expire(self._proofs[kind], capacities(x))
        support, place = np.flatnonzero(x > ZERO / 100), self._place
        tail, head = place[self._tail[support]], place[self._head[support]]
        graph = FlowGraph(self._directed, self._shared[self._node], tail, head, x[support])
        plan = self._plan._replace(
            node=place[self._plan.node], need=self._plan.need if need is None else need
        )
        found = graph.cuts(plan, nested=nested, proofs=self._proofs[kind], names=support, stop=stop)
        return found._replace(member=2 * self._node[found.member >> 1] + (found.member & 1))
