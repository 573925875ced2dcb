"""Undirected k-connectivity within a constant factor (Cheriyan and Vegh).

Rounding the k-connectivity LP can stall only if a rogue set, the inner part of a deficient biset
with fewer than k nodes, is left. Out-connectivity confines rogue sets to O(k^3) nodes, and a second
round of it from k nodes outside them removes the obstacle. Each stall reveals one rogue set.
"""

from __future__ import annotations

import attrs
import numpy as np

from reductions.combiner import Combiner
from reductions.leaves import Rounding
from reductions.paper.bidirect import bidirected, undirected
from reductions.paper.external_out_connectivity import ExternalOutConnectivity, external, neighbourhood
from reductions.problems import Cover, Subproblem
from reductions.solution import Guarantee, Solution
from reductions.stage import Context, Stage, Steps, batches, first_unmet, invariant
from solvers.graph.instance import Instance
from solvers.rounding import Rule
from solvers.runtime.arrays import union, without
from solvers.runtime.errors import SolverError

_TIGHT = 1e-5
"""A fractional flow this close to k is k."""


def enough_nodes(k: int, bounded: bool) -> float:
    """Return the number of nodes from which k of them are sure to lie outside all rogue sets."""
    return 2 * k * (k - 1) * (k - 0.5) + k if bounded else k * (k - 1) * (k - 1.5) + k


def _has_bounds(instance: Instance) -> bool:
    """Tell whether Auletta's start is ruled out. Even a bound of 0 does that."""
    return bool(np.isfinite(instance.max_degree).any())


def auletta(instance: Instance) -> Steps:
    """Return the cheapest design that is k-outconnected from some node of degree k."""
    k, nodes = instance.requirement.k, np.arange(instance.network.nodes)
    # Bought edges become free ones, which a root of degree k can leave out.
    network, free = instance.network.with_edges(*instance.network.ends(instance.bought))
    allowed = None if instance.allowed is None else union(instance.allowed, free)
    arcs = bidirected(instance.but(network=network, bought=(), allowed=allowed).unbounded())

    def from_root(root: int) -> Rounding:
        rooted = Cover.between(arcs.but(max_degree=np.where(nodes == root, k, np.inf)), root, nodes, k)
        return Rounding(rooted.instance, Rule.directed(k - 1), may_fail=True)

    best: Solution | None = None
    for batch in batches(map(from_root, nodes.tolist())):
        for solution in (yield batch):
            if solution.found and (best is None or solution.bound < best.bound):
                best = solution
    if best is None:
        return Solution(found=False)
    # The LP is a face of a whole polytope, so rounding lost nothing.
    whole = attrs.evolve(best, guarantee=Guarantee(1, np.full(len(nodes), np.inf), np.zeros(len(nodes))))
    whole = undirected(network, whole)
    return attrs.evolve(whole, edges=without(whole.edges, free))


def rogue_set(instance: Instance, stalled: Solution) -> list[int]:
    """Return a rogue set whose constraint is tight at the vertex where rounding stalled."""
    assert stalled.stall is not None
    network, k = instance.network, instance.requirement.k
    bought = union(instance.bought, stalled.edges)
    x = np.append(np.ones(len(bought)), stalled.stall.x)
    graph = instance.requirement.graph(*network.ends(np.append(bought, stalled.stall.edges)), x)
    (tail, head), (a, b) = network.ends(stalled.stall.edges), network.ends(bought)
    for u, v in zip(np.append(tail, head).tolist(), np.append(head, tail).tolist(), strict=True):
        if graph.value(u, v, k + 1) <= k + _TIGHT:
            inner, outer = graph.smallest_cut(u)
            crossing = np.sum(inner[a] & ~outer[b]) + np.sum(inner[b] & ~outer[a])
            if inner.sum() < k and np.sum(outer & ~inner) + crossing < k:
                return [int(node) for node in np.flatnonzero(inner)]
    raise SolverError("rounding stalled without a rogue set, which the theorems rule out")


class CheriyanVegh(Stage):
    name = "cheriyan-vegh"
    takes = "undirected k-connectivity of all sites"
    emits = "out-connectivity and k-connectivity rounding"
    guarantees = (
        "cost 12, degree 8b + 8k + 4 from 2k(k-1)(k-0.5) + k sites; "
        "without degree bounds cost 6 from k(k-1)(k-1.5) + k sites"
    )

    def refusal(self, problem: Subproblem) -> str | None:
        return first_unmet(problem, "undirected", "node", "spanning", "room")

    @staticmethod
    def _rule(instance: Instance, context: Context) -> Rule:
        return attrs.evolve(context, alpha=context.element_factor(instance), degrees_only=False).rule(
            instance
        )

    def promise(self, problem: Cover, context: Context) -> float:
        instance = problem.instance
        own = 4 * context.directed_factor(instance) + context.element_factor(instance)
        if instance.network.nodes >= enough_nodes(instance.requirement.k, _has_bounds(instance)):
            return own
        return max(own, ExternalOutConnectivity().promise(problem, context))

    def reduce(self, problem: Cover, context: Context) -> Steps:
        instance, k = problem.instance, problem.instance.requirement.k
        if bounded := _has_bounds(instance):
            (start,), share = (yield from external(instance, neighbourhood(instance))), 1
        else:
            start, share = (yield from auletta(instance)), 2
            context.clock.check()
            invariant(start.found, "a minimally k-connected graph has a node of degree k")
        rogue: set[int] = set()
        while instance.network.nodes - len(rogue) >= k:
            merged = Combiner(instance)
            merged.add(start, share=share)
            anchors = neighbourhood(instance, sorted(rogue))
            if rogue:
                merged.add(*(yield from external(merged.residual, anchors)))
            rest = merged.residual
            if not rest.met_by():
                (rounded,) = yield [Rounding(rest, self._rule(instance, context), may_stall=True)]
                if rounded.stall is not None:
                    found = set(rogue_set(rest, rounded))
                    fresh = (found - rogue) & set(anchors.tolist())
                    invariant(not rogue or fresh, "a later rogue set has a new node, in R")
                    rogue |= found
                    continue
                merged.add(rounded)
            return merged.solution(*[f"rounding stalled; avoided {len(rogue)} rogue sites"] * bool(rogue))
        invariant(instance.network.nodes < enough_nodes(k, bounded), "rogue sets leave room for R")
        merged = Combiner(instance)
        merged.add(*(yield [Cover(instance, ExternalOutConnectivity.name)]))
        return merged.solution("too few sites outside the rogue sets: passed to external-out-connectivity")
