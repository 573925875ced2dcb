"""The cheapest design for a single pair, which is a min-cost flow."""

from __future__ import annotations

import numpy as np

from solvers.flows.min_cost_paths import cheapest_flow
from solvers.graph.instance import Instance
from solvers.heuristics.pruning import prune
from solvers.runtime.arrays import Ints, among, union, without


def cheapest_paths(instance: Instance) -> Ints | None:
    """Return a cheapest, inclusion-minimal set of listed edges for an instance of one pair.

    Degree bounds other than 0 are ignored. None means that the pair cannot get its paths.
    """
    (u,), (v,), (k,) = instance.requirement.pairs()
    tail, head = instance.network.ends(listed := instance.listed)
    at_head = instance.max_in_degree if instance.network.directed else instance.max_degree
    everything = union(instance.bought, listed[(instance.max_degree[tail] > 0) & (at_head[head] > 0)])
    cost = np.where(among(everything, instance.bought), 0.0, instance.network.costs(everything))
    used = cheapest_flow(instance.graph(everything), cost, int(u), int(v), int(k))
    return None if used is None else prune(instance, without(everything[used], instance.bought))
