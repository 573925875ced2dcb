"""Special distances: the longest stretch between terminals on the best walk between two nodes.

Whenever a tree falls apart with the two nodes on different sides, one stretch of that walk rejoins it.
The tables here give upper bounds: plain distances between near nodes, and walks that go to one of the
nearest terminals, along a spanning tree of the terminals, and back.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.heap import pop, push
from solvers.presolve.nearest import nearest
from solvers.presolve.steiner import SteinerGraph
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step
from solvers.runtime.clock import Clock
from solvers.runtime.compiled import kernel

_TERMINALS = 3


class Walks(NamedTuple):
    """Each node's `width` near nodes and its nearest terminals, and the order in which terminals merge."""

    width: int
    near: Ints
    near_distance: Floats
    terminal: Ints
    terminal_distance: Floats
    merged_into: Ints
    merged_at: Floats


@kernel
def _merge(tail: Ints, head: Ints, length: Floats, into: IntsOut, at: FloatsOut) -> None:
    """Run Kruskal's algorithm on sorted edges. Union by size keeps every path in `into` short."""
    size = np.zeros(len(into), np.int64)
    for e in range(len(tail)):
        u, v = tail[e], head[e]
        while into[u] != u:
            u = into[u]
        while into[v] != v:
            v = into[v]
        if u != v:
            if size[u] > size[v]:
                u, v = v, u
            into[u], at[u] = v, length[e]
            size[v] += size[u] + 1


@kernel
def _look_around(
    arcs: Adjacency, cost: Floats, width: int, near: IntsOut, far: FloatsOut, stop: Ints
) -> None:
    start, to, edge = arcs
    nodes, most = len(start) - 1, 8 * width
    seen, best = np.zeros(nodes, np.int64), np.empty(nodes)
    keys, items = np.empty(most + 1), np.empty(most + 1, np.int64)
    for u in range(nodes):
        if stop[0]:
            return
        seen[u], best[u], count, left = u + 1, 0.0, 0, most
        size = push(keys, items, nodes - nodes, 0.0, u)
        while size and count < width:
            length, v = keys[0], items[0]
            size = pop(keys, items, size)
            if length > best[v]:
                continue
            near[u * width + count], far[u * width + count] = v, length
            count += 1
            for a in range(start[v], min(start[v + 1], start[v] + left)):
                w, reach = to[a], length + cost[edge[a]]
                if seen[w] != u + 1 or reach < best[w]:
                    seen[w], best[w] = u + 1, reach
                    size = push(keys, items, size, reach, w)
                    left -= 1


@bare_step
def over_terminals(
    terminal: Ints, distance: Floats, into: Ints, at: Floats, u: int, v: int, best: float
) -> float:
    """Return the least of `best` and the special distances of the walks over terminals."""
    for i in range(_TERMINALS * u, _TERMINALS * (u + 1)):
        for j in range(_TERMINALS * v, _TERMINALS * (v + 1)):
            s, t, longest = terminal[i], terminal[j], max(distance[i], distance[j])
            if longest >= best:
                break
            while s != t and longest < best:
                if at[s] > at[t]:
                    s, t = t, s
                longest, s = max(longest, at[s]), into[s]
            best = min(best, longest)
    return best


def walks(graph: SteinerGraph, cost: Floats, width: int, clock: Clock) -> Walks:
    """Return the tables for an undirected graph with the given costs, which may be infinite."""
    source, distance = nearest(graph.out, cost[graph.out.edge], graph.terminals, _TERMINALS)
    tail, head = source[graph.tail, 0], source[graph.head, 0]
    length = distance[graph.tail, 0] + cost + distance[graph.head, 0]
    crossing = np.flatnonzero((tail != head) & np.isfinite(length))
    crossing = crossing[np.argsort(length[crossing])]
    into, at = np.arange(graph.nodes), np.full(graph.nodes, np.inf)
    _merge(tail[crossing], head[crossing], length[crossing], into, at)
    near, far = np.zeros(graph.nodes * width, dtype=np.int64), np.full(graph.nodes * width, np.inf)
    if width:
        _look_around(graph.out, cost, width, near, far, clock.flag)
    return Walks(width, near, far, source.ravel(), distance.ravel(), into, at)
