"""Which of the unused candidates are worth drawing."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from netbrace.model.topology import Topology
from netbrace.report.lines import Lines, pair_keys
from solvers.runtime.arrays import Ints, Points, ints, ranks

# With more unused candidates than this, in all or per site, they would only grey the map.
_MOST = 25_000
_MOST_PER_SITE = 8
_FEW_PER_SITE = 4
# Among more sites than this, even a few each would make up most of the file.
_MOST_SITES = 20_000


def unused_candidates(topology: Topology, drawn: Lines) -> tuple[Lines, str]:
    """Return candidates other than those `drawn`, and a note if they are not all."""
    shown, note = np.setdiff1d(np.arange(len(topology.source)), drawn.listed), ""
    if len(topology.sites) > _MOST_SITES and len(drawn) and (topology.all_pairs or len(shown) > _MOST):
        return Lines.between(ints(), ints()), "The unused candidates are too many to draw."
    if len(shown) > min(_MOST, _MOST_PER_SITE * len(topology.sites)):
        note = f"Of {len(shown):,} unused candidates, each site's {_FEW_PER_SITE} cheapest are drawn."
        shown = _cheapest_per_site(topology, shown)
    listed = Lines.listed_at(topology, shown)
    if not topology.all_pairs:
        return listed, note
    note = f"Every pair of placed sites is a candidate; each site's {_FEW_PER_SITE} nearest are drawn."
    taken = Lines.joined(drawn, listed, Lines.between(*topology.forbidden.T))
    return Lines.joined(listed, _nearest_pairs(topology, taken)), note


def points_in_space(topology: Topology) -> Points:
    """Return points that are the nearer to each other, the nearer their sites are."""
    if not topology.metric.spherical:
        return topology.coordinates
    lon, lat = np.radians(topology.coordinates[:, :2]).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _cheapest_per_site(topology: Topology, links: Ints) -> Ints:
    by_cost = np.repeat(links[np.argsort(topology.cost[links], kind="stable")], 2)
    ends = np.column_stack([topology.source[by_cost[::2]], topology.target[by_cost[::2]]]).ravel()
    return np.unique(by_cost[ranks(ends) < _FEW_PER_SITE])


def _nearest_pairs(topology: Topology, taken: Lines) -> Lines:
    """Return the pairs of near neighbours that none of the `taken` lines joins."""
    size, points = len(topology.sites), points_in_space(topology)
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    if len(placed) < 2:
        return Lines.between(ints(), ints())
    points = points[placed]
    _, near = KDTree(points).query(points, k=min(_FEW_PER_SITE + 1, len(placed)))
    u, v = np.broadcast_arrays(placed[:, None], placed[near])
    fresh = np.setdiff1d(pair_keys(u, v, size)[u != v], pair_keys(taken.source, taken.target, size))
    return Lines.between(fresh // size, fresh % size)
