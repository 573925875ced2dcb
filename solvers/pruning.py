"""Removing needless edges from a design, and exchanging single edges for cheaper ones."""

from __future__ import annotations

import numpy as np

from solvers import flow_kernels
from solvers.arrays import Floats, Ints, among, floats, id_set, ints, union, without
from solvers.clock import NEVER, Clock
from solvers.flow_kernels import UNIT
from solvers.flows import empty_proofs
from solvers.instance import Instance


def prune(instance: Instance, edges: Ints, keep: Floats | None = None, clock: Clock = NEVER) -> Ints:
    """Return an inclusion-minimal subset of the feasible `edges`.

    Edges go in the order of `keep`, lowest first, and then dearest first. If the clock stops, the
    result is still feasible.
    """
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
        at = flow_kernels.drop_needless(graph.split, *kind, order, spare, at + 1, clock.flag)
        capacity = graph.split.capacity[graph.split.arc_of[::2]]
        if at == len(order):
            return id_set(edges[capacity[position] == UNIT])
        flow_kernels.expire(proofs, capacity)
        if graph.cuts(plan, most=1, proofs=proofs, names=names, stop=clock.flag).size or clock.stopped:
            graph.switch(order[at], True)
        else:
            spare[2 * tail[order[at]] + 1] -= 1
            spare[2 * head[order[at]] + 1 - network.directed] -= 1


def exchange(instance: Instance, edges: Ints, candidates: Ints, clock: Clock = NEVER) -> Ints:
    """Replace edges of a minimal design, dearest first, by cheaper `candidates` within the bounds.

    It compares costs directly, so it sees savings too small for the LP beside a huge cost.
    """
    network, requirement = instance.network, instance.requirement
    everything = union(instance.bought, edges, candidates)
    tail, head = network.ends(everything)
    cost, chosen = network.costs(everything), among(everything, id_set(edges))
    unused = ~chosen & ~among(everything, instance.bought)
    graph = requirement.graph(tail, head, floats(~unused))
    room = np.subtract([instance.max_degree, instance.max_in_degree], network.degrees(edges))
    at_tail, at_head = room[0], room[int(network.directed)]
    for e in np.flatnonzero(chosen)[np.argsort(-cost[chosen], kind="stable")].tolist():
        if clock.stopped:
            break
        u, v, best = tail[e], head[e], e
        graph.switch(e, False)
        at_tail[u] += 1
        at_head[v] += 1
        if graph.paths(u, v, requirement.k) < requirement.k:
            # A substitute has to cross every minimum cut between the ends.
            near, far = graph.smallest_cut(u)[0], graph.closure(ints(), ints([v]), backward=True)[1]
            crossing = near[tail] & far[head]
            if not network.directed:
                crossing |= near[head] & far[tail]
            options = np.flatnonzero(crossing & unused & (cost < cost[e]))
            options = options[(at_tail[tail[options]] >= 1) & (at_head[head[options]] >= 1)]
            best = int(options[np.argmin(cost[options])]) if len(options) else e
        graph.switch(best, True)
        if best != e and not requirement.spanning and graph.cuts(requirement.plan, most=1).size:
            graph.switch(best, False)
            graph.switch(best := e, True)
        chosen[e], unused[e] = False, True
        chosen[best], unused[best] = True, False
        at_tail[tail[best]] -= 1
        at_head[head[best]] -= 1
    return prune(instance, without(everything[chosen], instance.bought), clock=clock)
