"""Each node's nearest few among many sources."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.heap import pop, push
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.compiled import kernel


class Nearest(NamedTuple):
    """Row v holds distinct sources, nearest first, and then -1. No path passes a source."""

    source: Ints
    distance: Floats


@kernel
def _spread(
    arcs: Adjacency, length: Floats, sources: Ints, width: int, source: IntsOut, distance: FloatsOut
) -> None:
    start, to, _ = arcs
    room = width * len(to) + len(sources)
    keys, items, size = np.empty(room), np.empty(room, np.int64), 0
    for s in sources:
        size = push(keys, items, size, 0.0, s << 32 | s)
    while size:
        far, v, s = keys[0], items[0] >> 32, items[0] & 0xFFFFFFFF
        size = pop(keys, items, size)
        current = False
        for i in range(v * width, (v + 1) * width):
            current |= source[i] == s and distance[i] == far
        if not current:
            continue
        for a in range(start[v], start[v + 1]):
            w, reach = to[a], far + length[a]
            i, last = w * width, (w + 1) * width - 1
            if reach >= distance[last] or source[i] == w:
                continue
            while i < last and source[i] != s:
                i += 1
            if reach < distance[i]:
                while i > w * width and distance[i - 1] > reach:
                    source[i], distance[i] = source[i - 1], distance[i - 1]
                    i -= 1
                source[i], distance[i] = s, reach
                size = push(keys, items, size, reach, w << 32 | s)


def nearest(arcs: Adjacency, length: Floats, sources: Ints, width: int) -> Nearest:
    """Return the `width` nearest sources, given a length for each position of `arcs`."""
    shape = len(arcs.start) - 1, width
    source, distance = np.full(shape, -1), np.full(shape, np.inf)
    source[sources, 0], distance[sources, 0] = sources, 0.0
    _spread(arcs, length, sources, width, source.ravel(), distance.ravel())
    return Nearest(source, distance)
