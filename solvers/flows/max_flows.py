"""Disjoint paths and minimum cuts: the typed face of the flow kernels."""

from __future__ import annotations

import numpy as np

from solvers.flows import kernels
from solvers.flows.bisets import Bisets
from solvers.flows.kernels import SHORT, UNIT, Proofs, Split, Sweeps
from solvers.runtime.arrays import Flags, Floats, Ints, id_set, ints
from solvers.runtime.clock import NEVER

_MEMBERS_PER_NODE = 64
"""Bounds the size of one batch of cuts."""
_NO_PROOFS = Proofs(ints(), ints(), ints(), ints(), ints([0]))


class FlowGraph:
    """Edges of capacity 1, or x, between nodes that only paths may share where `shared` says so.

    Edges are named by their position in `tail` and `head`. The last flow stays in the graph for
    `closure` and `routes` to read.
    """

    def __init__(
        self, directed: bool, shared: Flags, tail: Ints, head: Ints, x: Floats | None = None
    ) -> None:
        self.directed, self.nodes = directed, len(shared)
        halves, arcs = 2 * self.nodes, 2 * self.nodes + (2 if directed else 4) * len(tail)
        sizes = (halves + 1, arcs, arcs, arcs, 2 * len(tail), arcs, arcs, *[halves] * 4, arcs, 3)
        self.split = Split(*(np.zeros(size, dtype=np.int64) for size in sizes))
        capacity = np.full(len(tail), UNIT) if x is None else capacities(x)
        kernels.fill(self.split, directed, shared, tail, head, capacity)

    def paths(self, u: int, v: int, limit: int) -> int:
        """Return the number of disjoint paths from u to v, counting no further than `limit`."""
        return (kernels.flow(self.split, int(u), int(v), int(limit)) + SHORT) // UNIT

    def value(self, u: int, v: int, limit: int) -> float:
        """Return the fractional flow from u to v, up to `limit`."""
        return kernels.flow(self.split, int(u), int(v), int(limit)) / UNIT

    def closure(self, outs: Ints, ins: Ints | None = None, *, backward: bool = False) -> tuple[Flags, Flags]:
        """Return whose out and whose in half the given halves reach in the residual graph.

        After a maximum flow from u, `closure([u])` is the inner and the outer part of C(u, v).
        """
        seeds = id_set(np.concatenate([2 * ints(outs) + 1, 2 * ints(() if ins is None else ins)]))
        reached = np.zeros(2 * self.nodes, dtype=np.bool_)
        reached[kernels.closure(self.split, seeds, backward)] = True
        return reached[1::2], reached[::2]

    def smallest_cut(self, u: int) -> tuple[Flags, Flags]:
        """Return the inner and outer part of C(u, v), after a flow from u that fell short."""
        return self.closure(ints([u]))

    def routes(self, u: int, v: int) -> list[list[int]]:
        """Return the edges of each path of the last whole flow, which ran from u to v."""
        g = self.split
        forward, back = g.arc_of[::2], g.arc_of[1::2]
        sent = (g.capacity - g.residual) // UNIT
        net = sent[forward] - (0 if self.directed else sent[back])
        onward: dict[int, list[tuple[int, int]]] = {}
        for e in np.flatnonzero(net).tolist():
            arc = forward[e] if net[e] > 0 else back[e]
            onward.setdefault(int(g.to[g.mate[arc]]) // 2, []).append((e, int(g.to[arc]) // 2))
        found = []
        while onward.get(u):
            visited, edges = [u], []
            while visited[-1] != v and onward.get(visited[-1]):
                e, node = onward[visited[-1]].pop()
                edges.append(e)
                if node in visited:
                    del edges[visited.index(node) :], visited[visited.index(node) + 1 :]
                else:
                    visited.append(node)
            if edges:
                found.append(edges)
        return found

    def switch(self, edge: int, on: bool) -> None:
        """Give an edge a whole unit of capacity, or none. It voids the last flow."""
        arcs = self.split.arc_of[2 * edge : 2 * edge + 2]
        self.split.capacity[arcs] = self.split.residual[arcs] = UNIT * on

    def cuts(
        self,
        plan: Sweeps,
        *,
        most: int | None = None,
        nested: int = 0,
        proofs: Proofs = _NO_PROOFS,
        names: Ints = NEVER.flag,
        stop: Ints = NEVER.flag,
    ) -> Bisets:
        """Return bisets that fall short of the plan's needs.

        Entries that have a flow in `proofs` are skipped, and new flows are stored under `names`.
        """
        most = most or max(1, len(plan.node) * (nested + 1))
        found = np.empty(3 * most, dtype=np.int64)
        member = np.empty(self.nodes * min(most + 1, _MEMBERS_PER_NODE), dtype=np.int64)
        count = kernels.sweep(self.split, plan, self.directed, nested, found, member, proofs, names, stop)
        end, demand, way = found[: 3 * count].reshape(count, 3).T.copy()
        start = np.concatenate([[0], end])
        return Bisets(start, member[: start[-1]].copy(), demand, way)


def empty_proofs(plan: Sweeps, nodes: int) -> Proofs:
    """Return room for the flows of a plan."""
    entries, room = len(plan.node), 32 * (int(np.maximum(plan.need, 0).sum()) + nodes)
    edge, amount = np.empty((2, room), dtype=np.int64)
    return Proofs(np.full(entries, -1), np.zeros(entries, dtype=np.int64), edge, amount, ints([0]))


def capacities(x: Floats) -> Ints:
    return ints(np.rint(x * UNIT))
