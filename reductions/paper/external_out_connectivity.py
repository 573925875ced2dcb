"""k-connectivity through out-connectivity from a temporary root (Khuller and Raghavachari).

The root is tied to k nodes R. Once it has k paths to every node, and in a digraph from every node,
each deficient biset parts two nodes of R. Virtual edges between those would complete the design.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from reductions.combiner import Combiner
from reductions.paper.bidirect import Bidirect
from reductions.problems import Cover, Rebalance, Subproblem
from reductions.solution import Guarantee, Solution
from reductions.stage import Context, Stage, Steps, Yielding, first_unmet
from solvers.graph.instance import Instance
from solvers.runtime.arrays import Ints, ints, without


def _reversed(instance: Instance) -> Instance:
    turned = instance.network.turned
    allowed = None if instance.allowed is None else turned(instance.allowed)
    bounds = instance.max_in_degree, instance.max_degree
    return Instance(
        instance.network.reversed, instance.requirement, turned(instance.bought), *bounds, allowed
    )


def _outward(instance: Instance, anchors: Ints) -> Cover:
    """Return the problem of k paths to every node from a root tied to `anchors`."""
    requirement, everyone = instance.requirement, np.arange(instance.network.nodes)
    # A minimal solution has in-degree k, so in-degree bounds would only cost a factor.
    instance = instance.but(max_in_degree=np.where(instance.max_in_degree > 0, np.inf, 0))
    if requirement.shared[anchors[0]]:
        # No cut takes a shared node, so it can be the root itself.
        instance = Cover.between(instance, anchors[0], everyone, requirement.k).instance
    else:
        instance = instance.with_root(anchors, requirement.k, everyone)
    return Cover(instance, None if requirement.directed else Bidirect.name)


def external(instance: Instance, anchors: Ints) -> Yielding[list[Solution]]:
    """Procedure External k-Out-connectivity: return its solutions on the instance's own network."""
    if not instance.network.directed:
        return (yield [_outward(instance, anchors)])
    outward, inward = yield [_outward(instance, anchors), _outward(_reversed(instance), anchors)]
    proven = inward.guarantee
    proven = proven and Guarantee(proven.cost_factor, proven.max_in_degree, proven.max_degree)
    return [outward, Solution(instance.network.turned(inward.edges), proven, inward.bound)]


class ExternalOutConnectivity(Stage):
    name = "external-out-connectivity"
    takes = "k-connectivity of all sites, directed or not"
    emits = "out-connectivity from a temporary root, then its virtual edges F"
    guarantees = (
        "cost 4 + |F| with |F| < k, degree 2b + O(k sqrt k); "
        "directed: cost 3 + |F| with |F| < 2k, and 1 more with in-degree bounds"
    )

    def refusal(self, problem: Subproblem) -> str | None:
        shared = problem.instance.requirement.shared.any()
        return first_unmet(problem, "spanning", *(() if shared else ("room",)))

    def promise(self, problem: Cover, context: Context) -> float:
        instance = problem.instance
        k = 1 if instance.requirement.shared.any() else instance.requirement.k
        if not instance.network.directed:
            return 2 * context.directed_factor(instance) + k - 1
        sides = (_outward(side, ints([0])).instance for side in (instance, _reversed(instance)))
        return sum(map(context.directed_factor, sides)) + (2 * k - 1) * (k > 1)

    def reduce(self, problem: Cover, context: Context) -> Steps:
        instance, merged = problem.instance, Combiner(problem.instance)
        shared = np.flatnonzero(instance.requirement.shared)
        anchors = shared[:1] if len(shared) else neighbourhood(instance)
        merged.add(*(yield from external(instance, anchors)))
        if not len(shared):
            pairs = itertools.permutations if instance.network.directed else itertools.combinations
            tail, head = ints(list(pairs(anchors.tolist(), 2))).reshape(-1, 2).T
            merged.add(*(yield [Rebalance(merged.residual, ints(tail), ints(head))]))
        return merged.solution()


def neighbourhood(instance: Instance, avoided: Sequence[int] = ()) -> Ints:
    """Return k nodes outside `avoided`. Any would do; those near each other need the cheapest paths."""
    network = instance.network
    free = without(np.arange(network.nodes), avoided)
    edges = instance.listed
    if instance.generates and network.geometry and free[0] in (placed := network.geometry.placed):
        edges = np.append(edges, network.generated(np.full(len(placed), free[0]), placed))
    tail, head = network.ends(edges)
    distance = np.full(network.nodes, np.inf)
    at_first = (tail == free[0]) | (head == free[0])
    np.minimum.at(distance, (tail + head - free[0])[at_first], network.costs(edges[at_first]))
    distance[free[0]] = -1
    return ints(free[np.argsort(distance[free], kind="stable")[: instance.requirement.k]])
