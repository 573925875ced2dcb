"""A bound for any instance, from the edges that each node needs and has ports for.

It is the dual of the fractional b-matching. An end with a positive potential is paid it for each edge
that it needs, one with a negative potential pays for each port, and an edge that costs less than its
ends' potentials takes the difference back.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.choices import (
    Choices,
    between,
    boxes,
    by_end,
    near,
    once_a_run,
    ports,
    usable,
)
from solvers.runtime.arrays import Floats, FloatsOut, Ints, among, ints, union
from solvers.runtime.compiled import kernel, step

_SWEEPS = 12
_ROUNDING = 1e-14


def safe_sum(terms: Floats, size: float) -> float:
    """Return a sum that rounding has not raised, of terms computed from numbers that add up to `size`."""
    return math.fsum(terms.tolist()) - _ROUNDING * size


@step
def _cheapest(
    graph: Adjacency, cost: Floats, potential: Floats, share: float, v: int, wanted: int, least: FloatsOut
) -> int:
    """Sort an end's `wanted` least values, and all negative ones, into `least`; return their number."""
    count = 0
    for a in range(graph.start[v], graph.start[v + 1]):
        value = cost[graph.edge[a]] - share * potential[graph.to[a]]
        if count < wanted or value < 0:
            count += 1
        elif value >= least[count - 1]:
            continue
        at = count - 1
        while at > 0 and least[at - 1] > value:
            least[at] = least[at - 1]
            at -= 1
        least[at] = value
    return count


@kernel
def _ascend(
    graph: Adjacency, cost: Floats, need: Ints, room: Ints, typical: float, potential: FloatsOut
) -> None:
    """Start from half of each end's last needed edge, then give each in turn its best potential."""
    least = np.empty(len(graph.to) + 2)
    for sweep in range(_SWEEPS + 1):
        for v in range(len(need)):
            count = _cheapest(graph, cost, potential, min(sweep, 1.0), v, need[v] + 1, least)
            potential[v] = 0.0
            last = min(need[v], count) - 1
            if last >= 0:
                # Any value up to the next edge's is as good, and the middle leaves others the most room.
                gap = least[min(last + 1, count - 1)] - least[last]
                best = least[last] + min(gap / 2, typical + abs(least[last]))
                potential[v] = max(best, 0.0) if sweep else least[last] / 2
            if 0 < room[v] < count and least[room[v]] < 0:
                potential[v] = (least[room[v] - 1] + least[room[v]]) / 2


def _needs(instance: Instance) -> Floats:
    present = by_end(instance, instance.network.degrees(instance.bought))
    return np.maximum(by_end(instance, instance.requirement.needs) - present, 0)


def potentials(instance: Instance, choices: Choices) -> Floats:
    """Return a potential for each end, such that its cheapest edges under them about meet its need."""
    need = _needs(instance)
    new, potential = ~among(choices.edges, instance.bought), np.zeros(len(need))
    graph = Adjacency.of(len(need), choices.tail[new], choices.head[new], directed=False)
    room = ints(np.minimum(ports(instance), len(new)))
    _ascend(graph, choices.cost[new], ints(need), room, choices.typical, potential)
    return potential


@once_a_run
def degree_potentials(run: Run) -> Floats:
    return potentials(run.instance, near(run))


def _attempt(run: Run) -> None:
    instance, potential = run.instance, degree_potentials(run).copy()
    nodes, edges = instance.network.nodes, usable(instance, instance.listed)
    if (placed := boxes(run)) is not None:
        at_tail, at_head = potential[:nodes], potential[-nodes:]
        found = placed.partners(2 * instance.requirement.k + 4, np.arange(nodes), at_head, at_tail)
        # Now no pair but those found costs less than its potentials.
        np.minimum(at_tail, found.beyond, out=at_tail)
        edges = union(edges, between(instance, found.node, found.partner))
    choices = Choices.of(instance, edges)
    paid = (
        np.where(potential < 0, np.minimum(ports(instance), len(edges) + nodes), _needs(instance)) * potential
    )
    at_tail, at_head = potential[choices.tail], potential[choices.head]
    reduced = choices.cost - at_tail - at_head
    size = np.abs(paid).sum() + (np.abs(at_tail) + np.abs(at_head))[reduced <= 0].sum()
    run.prove(safe_sum(np.append(paid, reduced[reduced < 0]), size))


def _applies(run: Run) -> bool:
    """Tell whether there is no bound yet, or so many nodes need edges that this one may be better."""
    return run.bound == 0 or 2 * len(run.instance.requirement.terminals) > run.instance.network.nodes


DEGREE_BOUND = Heuristic("degree bound", Moment.BOUND, _applies, _attempt)
