"""k-connected graphs of least degree whose edges join near positions of a ring."""

from __future__ import annotations

import numpy as np

from solvers.runtime.arrays import Ints


def _ring(nodes: Ints, reach: int) -> tuple[Ints, Ints]:
    """Tie each node to the next `reach`."""
    ahead = np.arange(len(nodes))[:, None] + np.arange(1, reach + 1)
    return np.repeat(nodes, reach), nodes[ahead.ravel() % len(nodes)]


def thickened(count: int, k: int, *, directed: bool) -> tuple[Ints, Ints]:
    """Return the edges of a k-node-connected graph on positions 0..count-1, for k below `count`.

    Every degree is k, except in a path (k = 1), and except that position 0 has one more if k and
    `count` are both odd.
    """
    every = np.arange(count)
    if directed:
        return _ring(every, k)
    if k == 1:
        return every[:-1], every[1:]
    if k % 2 == 0:
        return _ring(every, k // 2)
    if count >= 2 * k:
        # A ladder of two rings: unlike Harary's graph, it has no edge across the ring.
        rungs = np.arange(0, count, 2)
        across = np.where(rungs + 1 < count, rungs + 1, 1)
        parts = [_ring(every[::2], k // 2), _ring(every[1::2], k // 2), (rungs, across)]
        shift = count % 2
    else:
        half = np.arange((count + 1) // 2)
        parts, shift = [_ring(every, k // 2), (half, (half + (count + 1) // 2) % count)], 0
    tail, head = np.concatenate(parts, axis=1)
    return (tail - shift) % count, (head - shift) % count
