"""A k-d tree of placed nodes, which finds the best partners among all pairs without listing them."""

from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np

from solvers.graph.geometry import Geometry, Tariff, cost_reach, pair_cost
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut, Points, floats, ints
from solvers.runtime.compiled import kernel, step

_LEAF = 8
_MIXED = -1


class Tree(NamedTuple):
    """Box 1 holds all, box b is parted into 2b and 2b + 1, and each leaf holds `size` of the points."""

    points: Points
    low: Points
    high: Points
    size: int


@step
def _apart(points: Points, low: Points, high: Points, i: int, box: int) -> float:
    """Return the square of the distance from a point to a box."""
    square = 0.0
    for axis in range(3):
        square += max(low[box, axis] - points[i, axis], points[i, axis] - high[box, axis], 0.0) ** 2
    return square


@kernel
def _partners(
    tree: Tree, tariff: Tariff, label: Ints, potential: Floats, count: int, found: IntsOut, value: FloatsOut
) -> None:
    """`value` comes filled with each point's limit."""
    points, low, high, size = tree
    leaves = len(low) // 2
    top, owner, stack = np.empty(len(low)), np.empty(len(low), np.int64), np.empty(64, np.int64)
    for box in range(len(low) - 1, 0, -1):
        if box < leaves:
            top[box] = max(top[2 * box], top[2 * box + 1])
            owner[box] = owner[2 * box] if owner[2 * box] == owner[2 * box + 1] else _MIXED
            continue
        first = (box - leaves) * size
        top[box], owner[box] = -np.inf, label[min(first, len(label) - 1)]
        for j in range(first, min(first + size, len(label))):
            top[box] = max(top[box], potential[j])
            owner[box] = owner[box] if owner[box] == label[j] else _MIXED
    for i in range(len(label)):
        last, depth, stack[0] = (i + 1) * count - 1, 1, 1
        while depth:
            depth -= 1
            box = stack[depth]
            # A pair that only ties is of no use, which keeps heaps of equal points quick.
            if owner[box] == label[i] or not value[last] + top[box] > tariff.fixed:
                continue
            if _apart(points, low, high, i, box) > cost_reach(tariff, value[last] + top[box]) ** 2:
                continue
            if box < leaves:
                right = _apart(points, low, high, i, 2 * box + 1) < _apart(points, low, high, i, 2 * box)
                stack[depth], stack[depth + 1] = 2 * box + 1 - right, 2 * box + right
                depth += 2
                continue
            for j in range((box - leaves) * size, min((box - leaves + 1) * size, len(label))):
                worth, at = pair_cost(points, tariff, i, j) - potential[j], last
                if worth < value[last] and label[j] != label[i]:
                    while at > i * count and value[at - 1] > worth:
                        found[at], value[at] = found[at - 1], value[at - 1]
                        at -= 1
                    found[at], value[at] = j, worth


class Partners(NamedTuple):
    """Pairs of a node and one of its partners."""

    node: Ints
    partner: Ints
    beyond: Floats
    """For every node, a value that none of its other pairs falls below; infinite if it has no place."""


@attrs.frozen(eq=False)
class Boxes:
    """Some placed `nodes`, in an order that keeps near ones together."""

    nodes: Ints
    tree: Tree
    tariff: Tariff

    @classmethod
    def of(cls, geometry: Geometry, nodes: Ints | None = None) -> Boxes:
        nodes = geometry.placed if nodes is None else nodes
        depth = (max(len(nodes) - 1, 0) // _LEAF).bit_length()
        size = max(-(-len(nodes) >> depth), 1)
        # Blanks fill the last leaves, since NaN sorts last.
        order, points = np.arange(size << depth), np.full((3, size << depth), np.nan)
        points[:, : len(nodes)] = geometry.points[nodes].T
        low, high = np.zeros((2, 2 << depth, 3))
        for level in range(depth + 1):
            rows, boxes = points.reshape(3, 1 << level, -1), np.arange(1 << level)
            least, most = np.fmin.reduce(rows, axis=2).T, np.fmax.reduce(rows, axis=2).T
            low[boxes + len(boxes)], high[boxes + len(boxes)] = least, most
            if level < depth:
                along, width = rows[np.argmax(most - least, axis=1), boxes], rows.shape[2]
                moved = (np.argpartition(along, width // 2, axis=1) + width * boxes[:, None]).ravel()
                order, points = order[moved], np.take(points, moved, axis=1)
        nodes = nodes[order[order < len(nodes)]]
        low[np.isnan(low)], high[np.isnan(high)] = np.inf, -np.inf
        return cls(nodes, Tree(floats(geometry.points[nodes]), low, high, size), geometry.tariff)

    def partners(self, count: int, label: Ints, potential: Floats, limit: Floats) -> Partners:
        """Return each node's `count` partners of least value, below its `limit` and of another label.

        A pair's value is its cost less the partner's potential. The arrays have an entry for every node
        of the network, and no label is negative.
        """
        nodes = self.nodes
        found, value = np.full(count * len(nodes), -1), np.repeat(floats(limit[nodes]), count)
        if len(nodes):
            _partners(
                self.tree, self.tariff, ints(label[nodes]), floats(potential[nodes]), count, found, value
            )
        beyond = np.full(len(label), np.inf)
        beyond[nodes] = value[count - 1 :: count]
        return Partners(np.repeat(nodes, count)[found >= 0], nodes[found[found >= 0]], beyond)
