"""Exchanging single edges of a design for cheaper ones."""

from __future__ import annotations

import numpy as np

from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.pruning import prune
from solvers.heuristics.run import Run
from solvers.runtime.arrays import Ints, among, floats, id_set, ints, union, without
from solvers.runtime.clock import NEVER, Clock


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


def _applies(run: Run) -> bool:
    return run.effort.work > 0 and run.best is not None and run.whole_problem


def _attempt(run: Run) -> None:
    assert run.best is not None
    run.keep(exchange(run.instance, run.best, run.model.design(run.relaxation.edges), run.clock))


EXCHANGE = Heuristic("exchange", Moment.END, _applies, _attempt)
