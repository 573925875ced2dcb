"""Local search for designs in which hubs, or a root, must reach every node within a hop limit."""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.graph.instance import Instance
from solvers.heuristics.ruled.lateness import HUB, Access
from solvers.rules.draft import FIXED, ON
from solvers.rules.terms import limits_of
from solvers.rules.terrain import Terrain
from solvers.runtime.arrays import Ints, among, ints, offsets, union


def _hazards(instance: Instance, edges: Ints) -> tuple[Ints, Ints]:
    """Return the failures of each part, less those of the source and those that a worse one covers."""
    terrain, fragile = Terrain.of(instance, edges, by_length=False), ~instance.requirement.shared
    part = np.repeat(np.arange(terrain.parts), np.diff(terrain.first_hazard))
    fragile[source := instance.requirement.source[0]] = False
    covered = terrain.nodes + np.flatnonzero(fragile[terrain.tail] & fragile[terrain.head])
    kept = ~among(terrain.hazard, union(covered, terrain.hazard[part == source]))
    return offsets(np.bincount(part[kept], minlength=terrain.parts)), terrain.hazard[kept]


def access_of(instance: Instance, edges: Ints, design: Ints) -> Access:
    """Return the tables of `edges`, which are sorted and hold the design and the real bought edges."""
    network, requirement, nodes = instance.network, instance.requirement, instance.network.nodes
    k = ints(requirement.needs[0]).copy()
    k[union(requirement.source[:1], network.head[instance.virtual])] = HUB
    (tail, head), cost = network.ends(edges), network.costs(edges)
    state = ints(among(edges, design) * ON + among(edges, instance.bought) * FIXED)
    start, to, edge = Adjacency.of(nodes, tail, head, directed=False)
    node = np.repeat(np.arange(nodes), np.diff(start))
    by_cost, by_state = np.lexsort((cost[edge], node)), np.lexsort((state[edge] == 0, node))
    degree = np.bincount(node[state[edge] > 0], minlength=nodes)
    most_degree = instance.max_degree + np.bincount(node[state[edge] == FIXED], minlength=nodes)
    first_hazard, hazard = _hazards(instance, edges)
    intact_hops, failed_hops = (int(min(hops, nodes)) for hops in limits_of(instance).hops)
    arcs = start, to[by_cost], edge[by_cost], to[by_state], edge[by_state], degree
    return Access(
        *arcs, tail, head, cost, state, most_degree, k, first_hazard, hazard, intact_hops, failed_hops, nodes
    )
