"""The reductions for an instance that asks for one tree, which work hand in hand with the heuristics."""

from __future__ import annotations

import math

import attrs
import numpy as np

from reductions.solution import UNSOLVED, Solution, within_bounds
from reductions.stage import Context
from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.graph.requirement import Requirement
from solvers.heuristics.trees.narrowing import Narrowing, Plan
from solvers.heuristics.trees.solving import Trees, solve
from solvers.runtime.arrays import union
from solvers.runtime.cutoffs import raised_to_step

_DEFAULT, _PROVING = Plan(80, 3, 4), Plan(200, 3, 7)


@attrs.frozen(eq=False)
class Narrowed:
    """A finished loop on an instance, and the instance that it has left."""

    trees: Trees
    loop: Narrowing
    unit: float

    @classmethod
    def of(cls, instance: Instance, given: Solution, context: Context) -> Narrowed | None:
        """Run the loop; return None if it finds no tree within the degree bounds."""
        trees, random, clock = Trees.of(instance), np.random.default_rng(context.seed), context.clock
        if (tree := trees.tree(within_bounds(instance, given), random, clock)) is None:
            return None
        loop, unit = trees.narrowing(tree, random, clock, context.gap, clock.report)
        solve(loop, _PROVING if context.prove else _DEFAULT)
        return cls(trees, loop, unit) if math.isfinite(loop.upper) else None

    @property
    def solved(self) -> bool:
        return self.loop.lower >= self.loop.upper

    @property
    def fixed(self) -> float:
        """What a design costs beyond its edges in `rest`."""
        return self.loop.fixed * self.unit

    def rest(self) -> tuple[Instance, Solution]:
        """Return what is left to solve, and the design and bound that are known for it."""
        graph, tree = self.loop.graph, self.loop.tree
        network = Network(graph.nodes, graph.directed, graph.tail, graph.head, graph.cost * self.unit)
        shared = np.ones(graph.nodes, dtype=np.bool_)
        if graph.directed:
            requirement = Requirement.between(True, shared, graph.root, graph.terminals, 1)
        else:
            requirement = Requirement.among(False, shared, 1, graph.terminals)
        bound = max(self.loop.lower - self.loop.fixed, 0.0) * self.unit
        site_cost = graph.toll * self.unit if graph.toll.any() else None
        rest = Instance(network, requirement, np.flatnonzero(graph.free), graph.ports, site_cost=site_cost)
        return rest, Solution(tree[~graph.free[tree]], bound=bound)

    def back(self, solution: Solution = UNSOLVED) -> Solution:
        """Return the best design and bound, given a solution of `rest`."""
        loop = self.loop
        if solution.found:
            loop.offer(loop.search.within(union(solution.edges, np.flatnonzero(loop.graph.free))))
        loop.prove(round(min(raised_to_step(solution.bound, self.unit) / self.unit, loop.upper)))
        return Solution(self.trees.design(loop.best), bound=self.trees.bound(loop.lower, self.unit))
