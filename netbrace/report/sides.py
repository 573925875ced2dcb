"""The two sides of a cut through the candidates, and where a link could join them."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from netbrace.model.topology import Topology
from netbrace.report.candidates import points_in_space
from netbrace.report.lines import Lines, pair_keys
from solvers.runtime.arrays import Ints, ints

_NEIGHBOURS_TRIED = 4


def sides(topology: Topology, starts: Ints, end: int, lost: Ints, lines: Lines) -> tuple[Ints, Ints]:
    """Return the sites that `starts` reach without the lost sites and lines, and the others that are left.

    Both are empty if `end` is reached.
    """
    size = len(topology.sites)
    alive = np.ones(size, dtype=np.bool_)
    alive[lost] = False
    kept = alive[topology.source] & alive[topology.target]
    kept[lines.listed[lines.listed >= 0]] = False
    source, target = topology.source[kept], topology.target[kept]
    if topology.all_pairs:
        # A ring joins the placed sites just as their unlisted candidates do. A cut through such candidates
        # leaves it whole, and then the sides are not known.
        ring = np.flatnonzero(alive & np.isfinite(topology.coordinates).all(axis=1))
        source, target = np.r_[source, ring], np.r_[target, np.roll(ring, 1)]
    graph = csr_array((np.ones(len(source)), (source, target)), shape=(size, size))
    reached = np.isfinite(dijkstra(graph, topology.directed, starts, min_only=True))
    return (
        (ints(), ints())
        if reached[end]
        else (np.flatnonzero(alive & reached), np.flatnonzero(alive & ~reached))
    )


def shortest_crossing(topology: Topology, near: Ints, far: Ints) -> Lines:
    """Return a short line from one side to the other that is neither listed nor forbidden, or none."""
    points, size = points_in_space(topology), len(topology.sites)
    near, far = (side[np.isfinite(points[side]).all(axis=1)] for side in (near, far))
    if not len(near) or not len(far):
        return Lines.between(ints(), ints())
    distance, nearest = KDTree(points[near]).query(
        points[far], k=range(1, min(_NEIGHBOURS_TRIED, len(near)) + 1)
    )
    source, target = np.broadcast_arrays(near[nearest], far[:, None])
    barred = topology.forbidden.T
    taken = np.r_[pair_keys(topology.source, topology.target, size), pair_keys(barred[0], barred[1], size)]
    free = ~np.isin(pair_keys(source, target, size), taken)
    best = np.argsort(np.asarray(distance)[free], kind="stable")[:1]
    return Lines.between(source[free][best], target[free][best])
