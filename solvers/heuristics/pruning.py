"""Removing needless edges from a design."""

from __future__ import annotations

import numpy as np

from solvers.flows import kernels
from solvers.flows.kernels import UNIT
from solvers.flows.max_flows import empty_proofs
from solvers.graph.instance import Instance
from solvers.rules.workbench import pruned
from solvers.runtime.arrays import Floats, Ints, id_set, union
from solvers.runtime.clock import NEVER, Clock


def prune(instance: Instance, edges: Ints, keep: Floats | None = None, clock: Clock = NEVER) -> Ints:
    """Return an inclusion-minimal subset of the feasible `edges`.

    Edges go in the order of `keep`, lowest first, and then dearest first. If the clock stops, the
    result is still feasible.
    """
    if instance.rules:
        return pruned(instance, edges, keep, clock)
    network, requirement = instance.network, instance.requirement
    everything = union(instance.bought, edges)
    position = np.searchsorted(everything, edges)
    order = np.lexsort((-network.costs(edges), np.zeros(len(edges)) if keep is None else keep))
    out, into = np.subtract(network.degrees(everything), requirement.needs)
    spare, (tail, head) = np.column_stack([into, out]).ravel(), network.ends(everything)
    graph, plan, order = instance.graph(edges), requirement.plan, position[order]
    proofs, names, at = empty_proofs(plan, network.nodes), np.arange(len(everything)), -1
    while True:
        kind = requirement.directed, requirement.k, requirement.spanning
        at = kernels.drop_needless(graph.split, *kind, order, spare, at + 1, clock.flag)
        capacity = graph.split.capacity[graph.split.arc_of[::2]]
        if at == len(order):
            return id_set(edges[capacity[position] == UNIT])
        kernels.expire(proofs, capacity)
        if graph.cuts(plan, most=1, proofs=proofs, names=names, stop=clock.flag).size or clock.stopped:
            graph.switch(order[at], True)
        else:
            spare[2 * tail[order[at]] + 1] -= 1
            spare[2 * head[order[at]] + 1 - network.directed] -= 1
