"""The flow formulation of a requirement's plan: each node sends its need to the earlier nodes of its run.

Most fans are local. So each is confined to a ball, outside of which every node counts as a sink. That
only relaxes it, and fans whose balls do not touch can share a lane.

Where some terminals need only one path, the design is split in two layers. Edges on cycles form the
first, and carry all fans of several paths. The bridges form the second, directed towards a root. A set
that lacks the root is left by a bridge or by two edges of the first layer, so these lend half each way.
"""

from __future__ import annotations

import numpy as np

from solvers.flows.kernels import ROOT, Sweeps
from solvers.graph.requirement import Requirement, sweeps_of
from solvers.lp.lanes.program import Layer, Program, Way
from solvers.lp.lanes.reach import Reach
from solvers.runtime.arrays import Flags, Ints, among, ints
from solvers.runtime.clock import Clock

_SINKS, _SINKS_PER_PATH = 4, 4
"""A fan's ball holds this many earlier nodes."""


def fan_program(requirement: Requirement, reach: Reach, most_lanes: int, clock: Clock) -> Program | None:
    """Return the formulation, unless it needs more than `most_lanes`."""
    plan, least = requirement.plan, requirement.needs[0]
    if requirement.directed or not (least == 1).any() or len(requirement.classes(1)) > 1:
        way = Way.FORWARD if requirement.directed else Way.EITHER
        layer = _layer(way, plan, requirement.shared, reach, most_lanes, clock)
        return None if layer is None else Program((layer,))
    several = plan._replace(need=np.where(plan.need == 1, 0, plan.need))
    if (rings := _layer(Way.EITHER, several, requirement.shared, reach, most_lanes, clock)) is None:
        return None
    core = max(requirement.classes(2), key=len)
    others = np.random.default_rng(0).permutation(requirement.terminals[~among(requirement.terminals, core)])
    single = sweeps_of([(False, np.append(core, others), np.repeat([0, 1], [len(core), len(others)]))])
    bridges = _layer(Way.ORIENTED, single, requirement.shared, reach, most_lanes - rings.lanes, clock)
    return None if bridges is None else Program((rings, bridges), lends=True)


def _layer(
    way: Way, plan: Sweeps, shared: Flags, reach: Reach, most_lanes: int, clock: Clock
) -> Layer | None:
    nodes, limited = len(shared), bool(plan.need.max() > 1 and not shared.all())
    taken, senses = np.zeros((nodes, max(most_lanes, 1)), dtype=np.bool_), np.zeros(max(most_lanes, 1))
    fans: list[tuple[int, int, Ints, Flags, int]] = []
    for run, backward in enumerate(plan.backward.tolist()):
        first, earlier = int(plan.start[run]), np.zeros(nodes, dtype=np.bool_)
        sense = -1 if backward and way is Way.FORWARD else 1
        for entry in range(first, plan.start[run + 1]):
            v, need = int(plan.node[entry]), int(plan.need[entry])
            if need > 0:
                clock.check()
                ball, touched, _ = reach.ball(v, earlier, _SINKS + _SINKS_PER_PATH * need)
                lane = int(np.argmin(barred := taken[touched].any(axis=0) | (senses == -sense)))
                if barred[lane]:
                    return None
                taken[ball, lane], senses[lane] = True, sense
                fans.append((entry, lane, ball, earlier[ball], first))
            earlier[v] = True
    layer = Layer.empty(way, nodes, int(np.count_nonzero(senses)), limited=limited)
    layer.sense[0, np.flatnonzero(senses < 0)] = -1
    for entry, lane, ball, sinks, first in fans:
        layer.supply[ball[0], lane], layer.conserves[ball, lane] = plan.need[entry], ~sinks
        if limited and plan.need[entry] > 1:
            # A path takes two edges of a node that it passes, and one of the node at which it ends.
            layer.passage[ball, lane] = np.where(shared[ball], 0, 2 - sinks)
            unlimited = [ball[0], plan.node[first]] if plan.need[first] == ROOT else [ball[0]]
            layer.passage[np.intersect1d(ints(unlimited), ball), lane] = 0
    return layer
