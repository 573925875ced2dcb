"""Where the nodes lie, and cuts through them into cells of equal size."""

from __future__ import annotations

import math

import numpy as np

from solvers.graph.instance import Instance
from solvers.runtime.arrays import Flags, Ints, Points, floats, ints, union

_TURN = math.pi * (3 - math.sqrt(5)) / 4
"""Each round's cuts are turned by this angle, a golden section of 90 degrees, so that none recurs."""
_CURVE_BITS = 20


def places(instance: Instance) -> Points:
    """Return two coordinates for each node, such that the ends of cheap edges are near each other."""
    network, geometry = instance.network, instance.network.geometry
    if geometry is not None and 2 * len(placed := geometry.placed) > network.nodes:
        points = geometry.points[placed]
        found = np.zeros((network.nodes, 2))
        found[placed] = (points - points.mean(axis=0))[:, np.argsort(np.ptp(points, axis=0))[1:]]
        return found
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    ends = network.ends(union(instance.candidates(), instance.bought))
    graph = coo_array(
        (np.ones(len(ends[0])), np.array(ends, dtype=np.int32)), shape=(network.nodes,) * 2
    ).tocsr()

    def hops(node: np.intp) -> Points:
        return floats(
            np.nan_to_num(dijkstra(graph, directed=False, indices=[int(node)], unweighted=True)[0], posinf=-1)
        )

    # Each axis runs between two nodes that are far from each other, and from those before.
    first = hops(np.argmax(hops(np.argmax(np.diff(graph.indptr)))))
    second = hops(np.argmax(first))
    third = hops(np.argmax(np.minimum(first, second)))
    fourth = hops(np.argmax(np.minimum(np.minimum(first, second), third)))
    return np.column_stack([first - second, third - fourth])


def cells(points: Points, size: int, turn: int) -> Ints:
    """Number the cells of about `size` nodes, so that each run of numbers that a cut parts is compact."""
    cosine, sine = math.cos(turn * _TURN), math.sin(turn * _TURN)
    x, y = points.T
    turned, label = np.array([cosine * x + sine * y, cosine * y - sine * x]), np.empty(len(points), np.int64)

    def cut(nodes: Ints, first: int, count: int) -> None:
        if count == 1:
            label[nodes] = first
            return
        at, half = turned[:, nodes], count // 2
        middle = len(nodes) * half // count
        nodes = nodes[np.argpartition(at[np.argmax(at.std(axis=1))], middle)]
        cut(nodes[:middle], first, half)
        cut(nodes[middle:], first + half, count - half)

    # An even number keeps two workers, or any power of two, about equally busy.
    cut(np.arange(len(points)), 0, min(2 * max(round(len(points) / (2 * size)), 1), len(points)))
    return label


def along_curve(points: Points) -> Ints:
    """Return the nodes in the order of a Hilbert curve."""
    side = 1 << _CURVE_BITS
    x, y = ints((points - points.min(axis=0)).T / (np.ptp(points, axis=0).max() or 1) * (side - 1))
    rank = np.zeros(len(points), dtype=np.int64)
    for bit in range(_CURVE_BITS - 1, -1, -1):
        right, up = x >> bit & 1, y >> bit & 1
        rank = 4 * rank + (3 * right ^ up)
        # In a lower quarter the curve is transposed, and in the right one of those turned round as well.
        mirror = (side - 1) * (right > up)
        x, y = np.where(up, x, y ^ mirror), np.where(up, y, x ^ mirror)
    return np.argsort(rank, kind="stable")


def first_half(label: Ints) -> Flags:
    """Tell which nodes lie on the first side of the last cut that holds their cells; -1 is no cell."""
    first, last = label[label >= 0].min(), label.max()
    half: Flags = (label >= 0) & (label < first + (last + 1 - first) // 2)
    return half


def grouped(label: Ints, count: int) -> list[Ints]:
    """Return the positions of each label from 0 to `count` - 1, in order."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.cumsum(np.bincount(label, minlength=count))[:-1])
