"""The cheapest k disjoint paths between two nodes, by successive shortest paths."""

from __future__ import annotations

import heapq

import numpy as np

from solvers.flows.kernels import UNIT, Split
from solvers.flows.max_flows import FlowGraph
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.compiled import kernel


@kernel
def _cheapest_flow(g: Split, cost: Floats, source: int, sink: int, paths: int) -> bool:
    halves = len(g.seen)
    potential, distance = np.zeros(halves), np.empty(halves)
    for _ in range(paths):
        for v in range(halves):
            distance[v] = np.inf
        distance[source] = 0.0
        heap = [(0.0, source)]
        while heap:
            reached, v = heapq.heappop(heap)
            if v == sink:
                break
            if reached > distance[v]:
                continue
            for a in range(g.start[v], g.start[v + 1]):
                if g.residual[a] > 0:
                    w = g.to[a]
                    # An edge's arcs leave out halves; those that leave in halves undo them.
                    price = 0.0 if g.edge[a] < 0 else cost[g.edge[a]] if v & 1 else -cost[g.edge[a]]
                    further = reached + max(0.0, price + potential[v] - potential[w])
                    if further < distance[w]:
                        distance[w], g.via[w] = further, a
                        heapq.heappush(heap, (further, w))
        if distance[sink] == np.inf:
            return False
        for v in range(halves):
            potential[v] += min(distance[v], distance[sink])
        v = sink
        while v != source:
            g.residual[g.via[v]] -= UNIT
            g.residual[g.mate[g.via[v]]] += UNIT
            v = g.to[g.mate[g.via[v]]]
    return True


def cheapest_flow(graph: FlowGraph, cost: Floats, u: int, v: int, k: int) -> Ints | None:
    """Return the graph's edges on the cheapest k paths from u to v that avoid infinite costs, if any."""
    g = graph.split
    found = _cheapest_flow(g, cost, 2 * u + 1, 2 * v, k)
    used = np.flatnonzero((g.residual[g.arc_of] < UNIT).reshape(-1, 2).any(axis=1))
    g.residual[:] = g.capacity
    return used if found else None
