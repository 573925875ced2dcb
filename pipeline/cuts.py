"""Cuts as a planner reads them: a pair, and the nodes and edges whose loss parts it."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.flows.bisets import ENTERING, Biset
from solvers.flows.max_flows import FlowGraph
from solvers.graph.instance import Instance
from solvers.graph.requirement import Requirement
from solvers.rules.checking import source_of
from solvers.runtime.arrays import Ints, union


@attrs.frozen(eq=False)
class Cut:
    """`source` has only as many paths to `target` as there are `nodes` and `edges` here."""

    source: int
    """ANY_HUB, if the paths may start at any hub."""
    target: int
    required: int
    nodes: Ints
    edges: Ints

    @property
    def paths(self) -> int:
        return len(self.nodes) + len(self.edges)


def _parted_pair(requirement: Requirement, biset: Biset) -> tuple[int, int, int]:
    """Return the pair with the highest requirement that the biset parts."""
    side = np.zeros(len(requirement.shared), dtype=np.int64) - 1
    side[biset.inner], side[biset.boundary] = 1, 0
    side *= -1 if biset.way == ENTERING else 1
    source, target, paths = requirement.pairs()
    parted = (
        (side[source] > 0) & (side[target] < 0) if requirement.directed else side[source] * side[target] < 0
    )
    best = int(np.argmax(paths * parted))
    return int(source[best]), int(target[best]), int(paths[best])


def pair_cut(instance: Instance, everything: Ints, graph: FlowGraph, u: int, v: int, required: int) -> Cut:
    """Return a minimum cut between u and v in the graph of the edges `everything`."""
    graph.paths(u, v, len(everything) + 1)
    inner, outer = graph.smallest_cut(u)
    tail, head = instance.network.ends(everything)
    crossing = inner[tail] & ~outer[head]
    if not instance.network.directed:
        crossing |= inner[head] & ~outer[tail]
    return Cut(source_of(instance, u), v, required, np.flatnonzero(outer & ~inner), everything[crossing])


def weakest_cuts(instance: Instance, edges: Ints, count: int, *, spare: int = 0) -> list[Cut]:
    """Return up to `count` cuts with fewer paths than their pair's need plus `spare`, worst first."""
    requirement = instance.requirement
    groups = tuple(attrs.evolve(group, k=group.k + spare) for group in requirement.groups)
    raised = attrs.evolve(requirement, groups=groups, paths=requirement.paths + spare)
    instance = instance.but(requirement=raised).rooted()
    raised, everything, graph = instance.requirement, union(instance.bought, edges), instance.graph(edges)
    bisets, found = graph.cuts(raised.plan, most=20 * count), {}
    for i in range(bisets.size):
        u, v, required = _parted_pair(raised, bisets.at(i))
        cut = pair_cut(instance, everything, graph, u, v, required - spare)
        found[cut.nodes.tobytes(), cut.edges.tobytes(), (u, v) if not cut.paths else None] = cut
    return sorted(found.values(), key=lambda cut: cut.paths - cut.required)[:count]


def deficient_cut(instance: Instance, edges: Ints) -> Cut | None:
    """Return a cut that shows that `edges` and the bought ones do not meet the requirement."""
    return next(iter(weakest_cuts(instance, edges, 1)), None)
