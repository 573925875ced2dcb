"""The candidates on which the rules' heuristics work, and how they are widened where they fall short."""

from __future__ import annotations

import numpy as np

from solvers.graph.instance import Instance
from solvers.graph.neighbours import cheapest_per_node
from solvers.heuristics.run import Run
from solvers.rules.checking import spokes
from solvers.rules.inspector import every_edge, stand_ins
from solvers.rules.terms import limits_of
from solvers.rules.workbench import Workbench
from solvers.runtime.arrays import Ints, among, id_set, ranks, union, without

_NEAR, _NEAR_UNDER_LIMITS = 6, 12
_WIDENINGS = 8


def first_candidates(instance: Instance) -> Ints:
    """Return the edges that a bench starts with."""
    more = _NEAR_UNDER_LIMITS if limits_of(instance).any else _NEAR
    return nearby(instance, instance.requirement.k + more)


def nearby(instance: Instance, per_node: int, spare_hubs: int = 0) -> Ints:
    """Return each node's cheapest edges and, under limits, those to its nearest hubs or to the root."""
    network, k, edges = instance.network, instance.requirement.k, instance.candidates(per_node)
    if len(edges) > per_node * network.nodes:
        edges = cheapest_per_node(network, edges, per_node)
    if limits_of(instance).any and (root := instance.requirement.root) is not None:
        hubs = id_set(network.head[instance.virtual]) if len(instance.virtual) else id_set([root])
        direct = _at(instance, hubs)
        direct = direct[np.argsort(network.costs(direct), kind="stable")]
        tail, head = network.ends(direct)
        edges = union(edges, direct[ranks(np.where(among(tail, hubs), head, tail)) <= k + spare_hubs])
    return edges


def _at(instance: Instance, nodes: Ints) -> Ints:
    """Return all edges at `nodes` that may be bought."""
    tail, head = instance.network.ends(listed := instance.listed)
    generated = spokes(instance, nodes) if instance.generates else ()
    return without(union(listed[among(tail, nodes) | among(head, nodes)], generated), instance.bought)


def mended(run: Run, design: Ints, candidates: Ints) -> Workbench | None:
    """Return a bench with the design mended and pruned; None if no edges can mend it."""
    instance = run.instance
    for turn in range(_WIDENINGS + 1):
        bench = Workbench(instance, union(candidates, design), int(run.random.integers(1 << 30)), run.clock)
        bench.load(design)
        if bench.mend():
            bench.prune()
            return bench
        design, stuck = bench.design, bench.stuck
        candidates = union(candidates, _at(instance, id_set(stuck.target[: 4 << 2 * turn])))
        if turn:
            candidates = union(candidates, stand_ins(instance))
        if turn == _WIDENINGS - 1 and instance.generates:
            candidates = without(every_edge(instance.network), instance.bought)
    return None


def origins(instance: Instance) -> Ints:
    """Return the nodes from which hops are counted: the root, and any hubs that are tied to it."""
    return union(instance.requirement.source[:1], instance.network.head[instance.virtual])
