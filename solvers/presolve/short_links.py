"""Edges that some cheapest tree holds: the nearest-vertex and short-link tests of Duin and Volgenant.

Both look at a set with one terminal. If the second cheapest edge that leaves it costs as much as a whole
path from that terminal to another over the cheapest, then that path can replace any other way out.
Ties go by position, so each exchange removes a later edge than it adds, and all findings hold together.
That needs every edge to cost something; otherwise the path must be strictly cheaper.
"""

from __future__ import annotations

import numpy as np

from solvers.presolve.nearest import nearest
from solvers.presolve.steiner import Change, SteinerGraph
from solvers.runtime.arrays import Floats, Ints, ints, union


def short_links(graph: SteinerGraph) -> Change:
    """Return edges of an undirected graph to contract."""
    mergeable, detour = ~graph.limited[graph.tail] & ~graph.limited[graph.head], graph.cost + graph.markup
    if (free := np.flatnonzero(mergeable & (detour == 0))).size:
        return Change(fixed=free)
    source, distance = nearest(graph.out, detour[graph.out.edge], graph.terminals, 2)
    beats = np.less_equal if graph.cost.all() else np.less
    ends = np.column_stack([graph.tail, graph.head])
    near, far, cost = ends.ravel(), ends[:, ::-1].ravel(), np.repeat(graph.cost, 2)

    def cheapest_exits(leaving: Ints) -> Ints:
        owner = source[near[leaving], 0]
        first, second = _two_cheapest(owner, cost[leaving], graph.nodes)
        u, v = near[leaving[first]], far[leaving[first]]
        onward = np.where(source[v, 0] == source[u, 0], distance[v, 1], distance[v, 0])
        edges = leaving[first] // 2
        length = distance[u, 0] + detour[edges] + onward
        return ints(edges[mergeable[edges] & np.isfinite(length) & beats(length, second)])

    alone, region = graph.terminal[near], (source[near, 0] != source[far, 0]) & (source[near, 0] >= 0)
    return Change(fixed=union(cheapest_exits(np.flatnonzero(alone)), cheapest_exits(np.flatnonzero(region))))


def _two_cheapest(owner: Ints, cost: Floats, owners: int) -> tuple[Ints, Floats]:
    """Return, for each owner that has any, the position of its first cheapest item and the next cost."""
    least, second = np.full((2, owners), np.inf)
    np.minimum.at(least, owner, cost)
    first, ties = np.full(owners, len(cost)), np.flatnonzero(cost == least[owner])
    np.minimum.at(first, owner[ties], ties)
    first, rest = first[first < len(cost)], cost.copy()
    rest[first] = np.inf
    np.minimum.at(second, owner, rest)
    return first, second[owner[first]]
