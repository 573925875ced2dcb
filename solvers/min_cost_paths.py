"""The cheapest k disjoint paths between two nodes, by successive shortest paths."""

from __future__ import annotations

import heapq

import numpy as np

from solvers.arrays import Floats, Ints, among, union, without
from solvers.compiled import kernel
from solvers.flow_kernels import UNIT, Split
from solvers.flows import FlowGraph
from solvers.instance import Instance
from solvers.pruning import prune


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


def cheapest_paths(instance: Instance) -> Ints | None:
    """Return a cheapest, inclusion-minimal set of listed edges for an instance of one pair.

    Degree bounds other than 0 are ignored. None means that the pair cannot get its paths.
    """
    (u,), (v,), (k,) = instance.requirement.pairs()
    tail, head = instance.network.ends(listed := instance.listed)
    at_head = instance.max_in_degree if instance.network.directed else instance.max_degree
    everything = union(instance.bought, listed[(instance.max_degree[tail] > 0) & (at_head[head] > 0)])
    cost = np.where(among(everything, instance.bought), 0.0, instance.network.costs(everything))
    used = cheapest_flow(instance.graph(everything), cost, int(u), int(v), int(k))
    return None if used is None else prune(instance, without(everything[used], instance.bought))
