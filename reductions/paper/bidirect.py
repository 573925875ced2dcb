"""Undirected k-out-connectivity through the directed problem.

Both arcs of every edge cost what the edge does, so the directed optimum is at most twice ours. A
node's edges are its outgoing arcs, which the bound limits, and at most k incoming ones.
"""

from __future__ import annotations

import attrs
import numpy as np

from reductions.combiner import Combiner
from reductions.problems import Cover, Subproblem
from reductions.solution import Guarantee, Solution
from reductions.stage import Context, Stage, Steps, first_unmet
from solvers.graph.instance import Instance
from solvers.graph.network import Network


def bidirected(instance: Instance) -> Instance:
    """Return the instance with two arcs for each edge, and its bounds on the out-degrees."""
    network = instance.network
    return Instance(
        network.bidirected,
        attrs.evolve(instance.requirement, directed=True),
        network.arcs_of(instance.bought),
        instance.max_degree,
        np.where(instance.max_degree > 0, np.inf, 0),
        None if instance.allowed is None else network.arcs_of(instance.allowed),
    )


def undirected(network: Network, solution: Solution) -> Solution:
    """Return a solution on `network.bidirected` with its directions forgotten."""
    guarantee = solution.guarantee
    if guarantee is not None:
        degree = guarantee.max_degree + guarantee.max_in_degree
        guarantee = Guarantee(guarantee.cost_factor, degree, np.zeros(len(degree)))
    return Solution(network.edges_of(solution.edges), guarantee, solution.bound)


class Bidirect(Stage):
    name = "bidirect"
    takes = "undirected k-out-connectivity"
    emits = "one directed instance"
    guarantees = "cost 4, degree 2b + 3k - 1; cost 2 without degree bounds"

    def refusal(self, problem: Subproblem) -> str | None:
        return first_unmet(problem, "undirected", "root", "everyone")

    def promise(self, problem: Cover, context: Context) -> float:
        return 2 * context.directed_factor(problem.instance)

    def reduce(self, problem: Cover, context: Context) -> Steps:
        (arcs,) = yield [Cover(bidirected(problem.instance))]
        merged = Combiner(problem.instance)
        merged.add(undirected(problem.instance.network, arcs), share=2)
        return merged.solution()
