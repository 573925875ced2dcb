"""The shortest-path heuristic of Takahashi and Matsuyama: join the nearest terminal until none is left."""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.heap import pop, push
from solvers.presolve.steiner import SteinerGraph
from solvers.runtime.arrays import Flags, Floats, Ints, IntsOut
from solvers.runtime.compiled import kernel


@kernel
def _grow(
    out: Adjacency, weight: Floats, terminal: Flags, left: int, up: IntsOut, via: IntsOut, root: int
) -> int:
    """Return how many terminals are out of reach. One search serves all: a new path only lowers distances."""
    start, to, edge = out
    nodes, room = len(up), len(to) + 5 * len(up)
    distance, before, over = np.empty(nodes), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    for v in range(nodes):
        distance[v] = np.inf
    keys, items = np.empty(room), np.empty(room, np.int64)
    distance[root], up[root] = 0.0, root
    size = push(keys, items, nodes - nodes, 0.0, root)
    while size and left:
        far, v = keys[0], items[0]
        size = pop(keys, items, size)
        if far > distance[v]:
            continue
        if size + 2 * nodes > room:
            # The heap is full of outdated entries: keep the others, at most two of a node.
            old, size = size, 0
            for i in range(old):
                if keys[i] <= distance[items[i]]:
                    size = push(keys, items, size, keys[i], items[i])
        if terminal[v] and up[v] < 0:
            left -= 1
            while up[v] < 0:
                up[v], via[v], distance[v] = before[v], over[v], 0.0
                size = push(keys, items, size, 0.0, v)
                v = before[v]
            continue
        for a in range(start[v], start[v + 1]):
            w, reach = to[a], far + weight[a]
            if reach < distance[w]:
                distance[w], before[w], over[w] = reach, v, edge[a]
                size = push(keys, items, size, reach, w)
    return left


def grow(graph: SteinerGraph, weight: Floats, root: int) -> tuple[Ints, Ints] | None:
    """Return each node's parent and the edge to it, both -1 outside the tree, or None if there is no tree.

    `weight` is by position in `graph.out`. The root is its own parent. Degree bounds are ignored.
    """
    up, via = np.full((2, graph.nodes), -1)
    return (
        None
        if _grow(graph.out, weight, graph.terminal, len(graph.terminals) - 1, up, via, root)
        else (up, via)
    )
