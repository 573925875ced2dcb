"""What dives share. A dive buys the edges that the LP likes best, a few at a time, within the ports."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import numpy as np

from solvers.lp.pooled_lp import PooledLP
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Ints, component_labels, ints, ranks

_SHARE = 0.06
_APART = 2


@contextlib.contextmanager
def bounds_restored(lp: PooledLP) -> Iterator[None]:
    try:
        yield
    finally:
        lp.set_bounds(np.zeros(len(lp.x)), np.ones(len(lp.x)))


def next_batch(relaxation: Relaxation, columns: Ints, random: np.random.Generator) -> Ints:
    """From each patch of fractional columns pick those nearest to 1, cheap ones first, and apart."""
    x, cost = relaxation.x[columns], relaxation.cost[columns]
    columns = columns[np.lexsort((cost * random.uniform(1, 1.2, len(cost)), -np.round(x, 3)))]
    tail, head, nodes = relaxation.tail[columns], relaxation.head[columns], relaxation.network.nodes
    # A column is picked only if it is the best within _APART steps of both its ends.
    rank, best = np.arange(len(columns)), np.full(nodes, len(columns))
    for _ in range(_APART):
        np.minimum.at(best, tail, rank)
        np.minimum.at(best, head, rank)
        rank = np.minimum(best[tail], best[head])
    leading = np.flatnonzero(rank == np.arange(len(columns)))
    patch = component_labels(nodes, tail, head)[tail]
    quota = np.ceil(_SHARE * np.bincount(patch))[patch[leading]]
    return ints(columns[leading[ranks(patch[leading]) < quota]])
