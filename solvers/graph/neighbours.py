"""The few edges at each node that a good design is likely to use."""

from __future__ import annotations

import numpy as np

from solvers.graph.network import Network
from solvers.runtime.arrays import Ints, ints, ranks, union

_FEW_NODES = 64


def cheapest_per_node(network: Network, edges: Ints, count: int) -> Ints:
    """Return those of `edges` that are among the `count` cheapest at one of their ends."""
    # Shuffled, or among equal costs every node would pick the same few neighbours.
    edges = np.random.default_rng(0).permutation(edges)
    edges = edges[np.argsort(network.costs(edges), kind="stable")]
    tail, head = network.ends(edges)
    node = np.column_stack([tail, head + network.nodes * network.directed]).ravel()
    return union(edges[np.flatnonzero(ranks(node) < count) // 2])


def near_pairs(network: Network, count: int) -> Ints:
    """Return the generated edges to each node's `count` nearest, and some that bridge clusters."""
    assert network.geometry is not None
    placed = network.geometry.placed
    if len(placed) <= max(_FEW_NODES, count):
        pairs = network.generated(np.repeat(placed, len(placed)), np.tile(placed, len(placed)))
        return cheapest_per_node(network, pairs, count)
    from scipy.spatial import Delaunay, KDTree, QhullError

    points = network.geometry.points[placed]
    near = ints(KDTree(points).query(points, count + 1)[1])
    tail, head = [np.repeat(np.arange(len(placed)), count + 1)], [near.ravel()]
    widest = np.argsort(np.ptp(points, axis=0))[1:]
    try:
        triangles = Delaunay(points[:, widest]).simplices
        tail.append(ints(triangles.ravel()))
        head.append(ints(np.roll(triangles, 1, axis=1).ravel()))
    except QhullError:
        pass  # All on one line: pricing finds the bridges.
    return network.generated(placed[np.concatenate(tail)], placed[np.concatenate(head)])
