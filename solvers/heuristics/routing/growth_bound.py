"""A quick bound among relays: grow a moat around each terminal, all at one speed, and merge those that meet.

No two moats overlap, and a design crosses each as often as the terminals inside need paths to the outside.
"""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.kinds import listable, suits
from solvers.heuristics.run import Run
from solvers.lp.lanes.program import Edges
from solvers.presolve.nearest import nearest
from solvers.runtime.arrays import Floats, Ints, IntsOut, ints, union
from solvers.runtime.compiled import kernel

_ROUNDING = 1e-9
"""More than the relative error of a distance."""


@kernel
def _widths(tail: Ints, head: Ints, meeting: Floats, charge: IntsOut) -> float:
    """Merge moats in the order of their `meeting`, and add up the widths of those that have a charge."""
    into, size = np.arange(len(charge)), np.zeros(len(charge), np.int64)
    charged, now, total = np.count_nonzero(charge), 0.0, 0.0
    for e in range(len(tail)):
        u, v = tail[e], head[e]
        while into[u] != u or into[v] != v:
            u, v = into[u], into[v]
        if u != v:
            total, now = total + charged * (meeting[e] - now), meeting[e]
            small, large = (u, v) if size[u] < size[v] else (v, u)
            charged += int(charge[u] + charge[v] != 0) - int(charge[u] != 0) - int(charge[v] != 0)
            into[small], size[large], charge[large] = large, size[u] + size[v] + 1, charge[u] + charge[v]
    return total


def _charges(nodes: int, classes: list[Ints]) -> Ints:
    """Return random numbers that add up to 0 in each class, so that a set with a charge splits one."""
    charge, random = np.zeros(nodes, dtype=np.int64), np.random.default_rng(0)
    for members in classes:
        drawn = random.integers(1 << 40, size=len(members))
        charge[members] = drawn - np.roll(drawn, 1)
    return charge


def _attempt(run: Run) -> None:
    requirement, nodes, edges = run.instance.requirement, run.instance.network.nodes, Edges.of(run.instance)
    arcs = Adjacency.of(nodes, edges.tail, edges.head, directed=False)
    owner, distance = (
        column[:, 0] for column in nearest(arcs, edges.cost[arcs.edge], requirement.terminals, 1)
    )
    between = np.flatnonzero(owner[edges.tail] != owner[edges.head])
    meeting = (distance[edges.tail] + edges.cost + distance[edges.head]) / 2
    between = between[np.argsort(meeting[between])]
    moats = ints(owner[edges.tail[between]]), ints(owner[edges.head[between]]), meeting[between]
    levels = union([0], requirement.paths, [group.k for group in requirement.groups])
    widths = [_widths(*moats, _charges(nodes, requirement.classes(level))) for level in levels[1:].tolist()]
    both_ways = requirement.directed and not len(requirement.paths)
    run.prove(float(np.diff(levels) @ widths) * (1 + both_ways) * (1 - _ROUNDING))


def _applies(run: Run) -> bool:
    return suits(run) and listable(run.instance)


GROWTH_BOUND = Heuristic("growth bound", Moment.BOUND, _applies, _attempt)
