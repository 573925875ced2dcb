"""What lies near a node: Dijkstra's search, stopped early."""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.heap import pop, push
from solvers.lp.lanes.program import Edges
from solvers.runtime.arrays import Flags, Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.compiled import kernel


@kernel
def _grow(
    graph: Adjacency, cost: Floats, source: int, goal: Flags, goals: int, distance: FloatsOut, found: IntsOut
) -> tuple[int, int, float]:
    """Write the settled nodes to the front of `found`. Return their number, and with the nodes
    next to them, which follow, and the radius. `distance` is infinite before and after."""
    keys, items = np.empty(len(graph.to) + 1), np.empty(len(graph.to) + 1, np.int64)
    size, count, radius = push(keys, items, 0, 0.0, source), 0, 0.0
    while size and goals:
        reached, u = keys[0], items[0]
        size = pop(keys, items, size)
        if distance[u] >= 0:
            distance[u], found[count], radius = -1.0, u, reached
            count += 1
            goals -= goal[u]
            for a in range(graph.start[u], graph.start[u + 1]):
                if reached + cost[graph.edge[a]] < distance[graph.to[a]]:
                    distance[graph.to[a]] = reached + cost[graph.edge[a]]
                    size = push(keys, items, size, distance[graph.to[a]], graph.to[a])
    settled = count
    for i in range(size):
        if distance[items[i]] >= 0:
            distance[items[i]], found[count] = -1.0, items[i]
            count += 1
    for i in range(count):
        distance[found[i]] = np.inf
    return settled, count, radius


class Reach:
    """Searches over edges, regardless of their direction."""

    def __init__(self, nodes: int, edges: Edges) -> None:
        self.graph = Adjacency.of(nodes, edges.tail, edges.head, directed=False)
        self._cost, self._distance = edges.cost, np.full(nodes, np.inf)
        self._found = np.empty(nodes, dtype=np.int64)

    def ball(self, source: int, goal: Flags, goals: int) -> tuple[Ints, Ints, float]:
        """Return the smallest ball with that many `goal` nodes, that with its neighbours, and the radius."""
        inner, outer, radius = _grow(self.graph, self._cost, source, goal, goals, self._distance, self._found)
        found = self._found[:outer].copy()
        return found[:inner], found, radius
