"""Branching on the number of edges between two clusters of nodes.

Between far-apart clusters many edges cost about the same. Forbidding one of them only moves its
value to the next, so the tree first settles how many there are.
"""

from __future__ import annotations

import numpy as np

from solvers.flows.bisets import Biset
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Ints, component_labels
from solvers.runtime.tolerances import ZERO
from solvers.search.branching.protocol import LEAST_FRACTION, Branch, either_side

_APART = 2.0
"""Clusters are far apart if the edges between them cost this many times those that hold them together."""
_LEVELS = 8


class Bundles:
    """Single-linkage clusters at doubling lengths."""

    name = "branching on bundles"

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._levels: list[tuple[float, Ints]] = []
        cost, nodes = relaxation.cost, relaxation.network.nodes
        used = cost[(relaxation.x > ZERO) & (cost > 0)]
        length = max(float(np.median(used)), used.max() / 2**_LEVELS) if len(used) else np.inf
        while _APART * length <= used.max(initial=0):
            short = cost <= length
            self._levels.append(
                (length, component_labels(nodes, relaxation.tail[short], relaxation.head[short]))
            )
            length *= 2

    def split(self, columns: Ints, cutoff: float) -> list[Branch]:
        """Return two branches, the nearer first, if some bundle's fraction costs more than any edge's."""
        relaxation, nodes = self._relaxation, self._relaxation.network.nodes
        on = np.flatnonzero(relaxation.x > ZERO)
        x, cost, best, choice = relaxation.x[on], relaxation.cost[on], 0.0, None
        single = np.ones(len(on), dtype=np.bool_)
        for level, (length, label) in enumerate(self._levels):
            a, b = np.sort([label[relaxation.tail[on]], label[relaxation.head[on]]], axis=0)
            size = np.bincount(label)
            across = np.flatnonzero((a != b) & (size[a] * size[b] > 1))
            keys, bundle = np.unique(a[across] * nodes + b[across], return_inverse=True)
            count = np.bincount(bundle, x[across])
            price = np.bincount(bundle, x[across] * cost[across]) / count
            far = price >= _APART * length
            single[across[far[bundle]]] = False
            fraction = np.abs(count - np.rint(count))
            stake = np.where(far & (fraction >= LEAST_FRACTION), fraction * price, 0)
            if stake.max(initial=0) > 0 and stake.max() >= best:
                i = int(np.argmax(stake))
                first, second = divmod(int(keys[i]), nodes)
                best, choice, edges = float(stake[i]), (level, first, second), float(count[i])
        if choice is None or best < (np.minimum(x, 1 - x) * cost)[single].max(initial=0):
            return []
        a, b = (np.flatnonzero(self._levels[choice[0]][1] == cluster) for cluster in choice[1:])
        # The edges between A and B are half of cut(A) + cut(B) - cut(A and B).
        return either_side((Biset(a, (), 1), Biset(b, (), 1), Biset(np.append(a, b), (), -1)), edges)
