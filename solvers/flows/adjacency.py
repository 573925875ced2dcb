"""Each node's edges in compressed rows, for kernels that walk a graph."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.runtime.arrays import Ints, offsets


class Adjacency(NamedTuple):
    """The arcs out of v are `start[v]` to `start[v + 1]`. Each leads `to` a node, along an `edge`."""

    start: Ints
    to: Ints
    edge: Ints
    """A position in the tails and heads that it was made from."""

    @classmethod
    def of(cls, nodes: int, tail: Ints, head: Ints, *, directed: bool) -> Adjacency:
        """Return the adjacency of the edges. An undirected edge is an arc each way."""
        origin, end = (tail, head) if directed else (np.append(tail, head), np.append(head, tail))
        # Several times faster than a stable argsort.
        order = np.sort(origin << 32 | np.arange(len(origin))) & 0xFFFFFFFF
        return cls(offsets(np.bincount(origin, minlength=nodes)), end[order], order % max(len(tail), 1))
