"""The blocks of a graph: the pieces that its cut nodes hold together, directions aside."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.runtime.arrays import Flags, Ints, IntsOut
from solvers.runtime.compiled import kernel


class Blocks(NamedTuple):
    """A forest of blocks, numbered from its roots down.

    A block hangs from the node `top`, and is the `home` of its other nodes. A root has the top -1.
    """

    home: Ints
    top: Ints
    of_edge: Ints


@kernel
def _search(arcs: Adjacency, roots: Ints, may_cut: Flags, home: IntsOut, top: IntsOut) -> int:
    """Run the depth-first search of Hopcroft and Tarjan, and return the number of blocks."""
    start, to, _ = arcs
    nodes = len(home)
    number, low, parent = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    order, tried, count = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64), 0
    for v in roots:
        if number[v]:
            continue
        parent[v] = -1
        while v >= 0:
            if not number[v]:
                order[count], count = v, count + 1
                number[v] = low[v] = count
            if start[v] + tried[v] == start[v + 1]:
                if parent[v] >= 0:
                    low[parent[v]] = min(low[parent[v]], low[v])
                v = parent[v]
                continue
            w = to[start[v] + tried[v]]
            tried[v] += 1
            if number[w]:
                low[v] = min(low[v], number[w])
            else:
                parent[w], v = v, w
    count = 0
    for v in order:
        if parent[v] < 0 or (low[v] >= number[parent[v]] and may_cut[parent[v]]):
            home[v], top[count], count = count, parent[v], count + 1
        else:
            home[v] = home[parent[v]]
    return count


def blocks(tail: Ints, head: Ints, may_cut: Flags, first: Ints) -> Blocks:
    """Return the blocks, with those that meet in a node that `may_cut` excludes as one.

    A component that holds any of the nodes `first` is rooted at one.
    """
    nodes = len(may_cut)
    home, top = np.empty((2, nodes), dtype=np.int64)
    arcs = Adjacency.of(nodes, tail, head, directed=False)
    count = _search(arcs, np.append(first, np.arange(nodes)), may_cut, home, top)
    return Blocks(home, top[:count], np.maximum(home[tail], home[head]))
