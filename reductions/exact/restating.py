"""The rules that are reductions: hubs, required edges, and the site costs that every design pays.

Edges keep their ids, and the designs of the two instances correspond one to one.
"""

from __future__ import annotations

from collections.abc import Callable

import attrs
import numpy as np

from reductions.problems import Optimise, Subproblem
from reductions.solution import INFEASIBLE, Guarantee, Solution
from reductions.stage import Context, Stage, Steps
from solvers.graph.instance import Instance
from solvers.runtime.arrays import Ints, union, without


def _surely_opened(instance: Instance) -> Ints:
    """Return the nodes with a cost that need an edge, and have none yet."""
    if instance.site_cost is None or len(instance.hubs):
        return instance.bought[:0]
    bare = without(instance.requirement.terminals, union(*instance.network.ends(instance.bought)))
    return bare[instance.site_cost[bare] > 0]


@attrs.frozen(eq=False)
class Restatement:
    """`instance` asks for what a design of `original` has beyond the edges `kept` and the cost `offset`."""

    original: Instance
    instance: Instance
    kept: Ints
    offset: float

    @classmethod
    def rooted(cls, original: Instance) -> Restatement:
        """Put one root in the place of the hubs."""
        return cls(original, original.rooted(), original.required[:0], 0.0)

    @classmethod
    def of(cls, original: Instance) -> Restatement:
        """Put one root in the place of the hubs, and pay for all that every design has."""
        if original.plain:
            return cls.rooted(original)
        instance = original.rooted().keeping(original.required)
        sure, offset = _surely_opened(instance), original.cost(original.required)
        if instance.site_cost is not None:
            offset += float(instance.site_cost[sure].sum())
        return cls(original, instance.paid(sure), original.required, offset)

    def lowered(self, solution: Solution) -> Solution:
        """Return a solution of the original as one of the instance."""
        bound = max(solution.bound - self.offset, 0.0)
        return attrs.evolve(solution, edges=without(solution.edges, self.kept), bound=bound, guarantee=None)

    def lifted(self, solution: Solution) -> Solution:
        """Return a solution of the instance as one of the original."""
        if self.instance is self.original:
            return solution
        network, guarantee = self.original.network, solution.guarantee
        if guarantee is not None:
            limits = np.array([guarantee.max_degree, guarantee.max_in_degree])[:, : network.nodes]
            guarantee = Guarantee(guarantee.cost_factor, *(limits + np.array(network.degrees(self.kept))))
        edges = union(solution.edges, self.kept) if solution.found else ()
        return attrs.evolve(solution, edges=edges, bound=solution.bound + self.offset, guarantee=guarantee)

    def through(self, solve: Callable[[Instance], Steps]) -> Steps:
        """Solve the original by solving the instance."""
        return self.lifted((yield from solve(self.instance)))

    def optimised(self, problem: Optimise) -> Steps:
        emitted = Optimise(self.instance, self.lowered(problem.design), problem.offset + self.offset)
        return self.lifted(*(yield [emitted]))


class Hubs(Stage):
    name = "hubs"
    takes = "a problem whose routes may start at any of several hubs"
    emits = "the problem of one new root, which links that cost nothing and never fail tie to each hub"
    guarantees = "the same designs at the same costs"

    def refusal(self, problem: Subproblem) -> str | None:
        return None if isinstance(problem, Optimise) and len(problem.instance.hubs) else "there are no hubs"

    def reduce(self, problem: Optimise, context: Context) -> Steps:
        return Restatement.rooted(problem.instance).optimised(problem)


class FixedCosts(Stage):
    name = "fixed-costs"
    takes = "a problem with required links, or with opening costs at sites that must be joined"
    emits = "the problem in which those links exist, and those sites are open"
    guarantees = "the same designs, cheaper by what all of them pay"

    def refusal(self, problem: Subproblem) -> str | None:
        instance = problem.instance
        if isinstance(problem, Optimise) and (len(instance.required) or len(_surely_opened(instance))):
            return None
        return "no link is required, and no site with a cost is sure to be opened"

    def reduce(self, problem: Optimise, context: Context) -> Steps:
        if problem.instance.total_excess(problem.instance.required):
            return INFEASIBLE
        return (yield from Restatement.of(problem.instance).optimised(problem))
