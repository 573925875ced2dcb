"""Branching on the number of edges between two clusters of nodes, or into a root of a forest.

Between far-apart clusters many edges cost about the same. Forbidding one of them only moves its
value to the next, so the tree first settles how many there are.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.arrays import Ints, component_labels, floats
from solvers.bisets import ENTERING, Biset, Bisets
from solvers.forests import merging
from solvers.relaxation import Relaxation
from solvers.rows import LOCAL, Rows
from solvers.tolerances import ZERO

_APART = 2.0
"""Clusters are far apart if the edges between them cost this many times those that hold them together."""
_LEVELS = 8
_LEAST_FRACTION = 0.1
_NO_LIMIT = 1e7


Bundle = tuple[int, int, int] | int
"""A level and two of its clusters, or a root for the arcs that enter it."""


class Limit(NamedTuple):
    """At most, or at least, `edges` edges in a bundle."""

    bundle: Bundle
    edges: int
    at_most: bool


class Bundles:
    """Single-linkage clusters at doubling lengths, and two rows for each bundle that was branched on."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._numbers: dict[Bundle, int] = {}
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

    def split(self) -> list[Limit]:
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
            stake = np.where(far & (fraction >= _LEAST_FRACTION), fraction * price, 0)
            if stake.max(initial=0) > 0 and stake.max() >= best:
                i = int(np.argmax(stake))
                first, second = divmod(int(keys[i]), nodes)
                best, choice, edges = float(stake[i]), (level, first, second), float(count[i])
        if choice is None or best < (np.minimum(x, 1 - x) * cost)[single].max(initial=0):
            return []
        sides = [Limit(choice, math.ceil(edges), False), Limit(choice, math.floor(edges), True)]
        return sides if edges % 1 >= 0.4 else sides[::-1]

    def split_root(self) -> list[Limit]:
        """Return two branches, the nearer first, if x leaves open whether a class starts its own tree."""
        for j, z in merging(self._relaxation).items():
            if min(z, 1 - z) >= _LEAST_FRACTION:
                root = int(self._relaxation.model.roots[j])
                return [Limit(root, 1, False), Limit(root, 0, True)][:: 1 if z >= 0.4 else -1]
        return []

    def _number(self, key: Bundle) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self._numbers)
            if isinstance(key, int):
                parts = [Biset([key], (), 2, ENTERING)]
            else:
                a, b = (np.flatnonzero(self._levels[key[0]][1] == cluster) for cluster in key[1:])
                # The edges between A and B are half of cut(A) + cut(B) - cut(A and B).
                parts = [Biset(a, (), 1), Biset(b, (), 1), Biset(np.append(a, b), (), -1)]
            bisets = Bisets.of(part._replace(demand=sign * part.demand) for sign in (1, -1) for part in parts)
            rows = Rows.sums(floats([-_NO_LIMIT] * 2), 2, len(parts) * np.arange(3), bisets)
            self._relaxation.add_idle(rows._replace(tag=np.full(2, LOCAL)))
        return self._numbers[key]

    def impose(self, limits: list[Limit]) -> None:
        """Put `limits` in force, and lift all others."""
        numbers = [self._number(limit.bundle) for limit in limits]
        if self._numbers:
            rows = self._relaxation.lp.rows
            rhs, local = rows.rhs.copy(), np.flatnonzero(rows.tag <= LOCAL)
            rhs[local] = -_NO_LIMIT
            for number, limit in zip(numbers, limits, strict=True):
                row = local[2 * number + limit.at_most]
                rhs[row] = max(rhs[row], -limit.edges if limit.at_most else limit.edges)
            self._relaxation.lp.set_rhs(rhs)
