"""More edges between two nodes than any pair can use."""

from __future__ import annotations

import numpy as np

from solvers.graph.instance import Instance
from solvers.presolve.steiner import Change
from solvers.runtime.arrays import among, id_set, ranks, union


def parallels(instance: Instance) -> Change:
    """Keep the k cheapest of parallel edges, bought ones first, and only one at a relay that can fail.

    A design with a dearer one can swap it for a cheaper one that it lacks, at the same ports or fewer.
    """
    network, requirement = instance.network, instance.requirement
    pair = network.pair_ids(network.tail, network.head)
    order = np.argsort(pair)
    repeats = np.flatnonzero(np.diff(pair[order]) == 0)
    edges = np.sort(order[union(repeats, repeats + 1)])
    edges = edges[np.lexsort((network.cost[edges], ~among(edges, instance.bought)))]
    crossed_once = ~requirement.shared
    crossed_once[requirement.terminals] = False
    most = np.where(crossed_once[network.tail[edges]] | crossed_once[network.head[edges]], 1, requirement.k)
    return Change(edges[ranks(np.searchsorted(id_set(pair[edges]), pair[edges])) >= most])
