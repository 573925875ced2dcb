"""Applying the rules until they find nothing, and putting the solutions of what is left together."""

from __future__ import annotations

import math
from collections import Counter

import attrs
import numpy as np

from reductions.exact.blocks import split
from reductions.exact.chains import chains
from reductions.exact.dead_ends import dead_ends
from reductions.exact.parallels import parallels
from reductions.exact.reduction import Reduction
from reductions.exact.tight_cuts import tight_cuts
from reductions.solution import INFEASIBLE, Guarantee, Solution
from solvers.graph.instance import Instance
from solvers.presolve.steiner import asks_for_tree
from solvers.runtime.arrays import union
from solvers.runtime.clock import Clock
from solvers.runtime.cutoffs import raised_to_step

RULES = {"dead ends": dead_ends, "chains": chains, "parallel links": parallels, "tight cuts": tight_cuts}
_PASSES = 8
_WORTHWHILE = 0.01


def simplified(reduction: Reduction, removed: Counter[str], clock: Clock) -> Reduction:
    """Apply the rules in turn while they pay, and count the candidates that each removes."""
    for _ in range(_PASSES):
        size = len(reduction.smaller.listed)
        for name, rule in RULES.items():
            if not clock.stopped and (change := rule(reduction.smaller)):
                before, reduction = len(reduction.smaller.listed), reduction.changed(change)
                removed[name] += before - len(reduction.smaller.listed)
        if len(reduction.smaller.listed) >= (1 - _WORTHWHILE) * size:
            break
    return reduction


@attrs.frozen(eq=False)
class Parts:
    """An instance as independent smaller ones. Every design has the edges that `whole` or a part fixes."""

    whole: Reduction
    parts: list[Reduction]
    """Each from `whole.smaller`."""

    @classmethod
    def of(cls, instance: Instance, removed: Counter[str], clock: Clock) -> Parts:
        whole = Reduction.of(instance)
        if asks_for_tree(instance) and not instance.bounded and not instance.network.directed:
            # The tests for trees do all that these rules would.
            return cls(whole, [Reduction.of(whole.smaller)])
        whole = simplified(whole, removed, clock)
        blocks = [] if asks_for_tree(whole.smaller) else split(whole.smaller, clock)
        return cls(
            whole, [simplified(part, removed, clock) for part in blocks] or [Reduction.of(whole.smaller)]
        )

    def back(self, solutions: list[Solution]) -> Solution:
        """Return the solution that one of each part makes."""
        if any(solution.infeasible for solution in solutions):
            return INFEASIBLE
        source, pairs = self.whole.source, list(zip(self.parts, solutions, strict=True))
        # A sum that is rounded to the nearest float may lie above the exact one.
        bound = math.fsum([self.fixed_cost, *(solution.bound for solution in solutions)])
        bound = raised_to_step(bound * (1 - 2.0**-51 * bool(self.fixed_cost or pairs[1:])), source.cost_step)
        if not all(solution.found for solution in solutions):
            return Solution(found=False, bound=bound)
        edges = self.whole.back(union(*(part.back(solution.edges) for part, solution in pairs)))
        firm = all(
            solution.firm or solution.bound >= part.smaller.cost(solution.edges) for part, solution in pairs
        )
        return Solution(
            edges,
            self._guarantee(solutions),
            min(bound, source.cost(edges)) if not source.total_excess(edges) else bound,
            firm=firm,
        )

    @property
    def fixed_cost(self) -> float:
        return self.whole.source.cost(self.whole.back(union(*(part.fixed for part in self.parts))))

    def _guarantee(self, solutions: list[Solution]) -> Guarantee | None:
        """The worst factor holds for the sum. A node exceeds its bound by what its copies do."""
        source, factor = self.whole.source, 1.0
        limits = np.array([source.max_degree, source.max_in_degree])
        for part, solution in zip(self.parts, solutions, strict=True):
            if (guarantee := solution.guarantee) is None:
                return None
            factor = max(factor, guarantee.cost_factor)
            bounds = part.smaller.max_degree, part.smaller.max_in_degree
            for limit, bound, proven in zip(
                limits, bounds, (guarantee.max_degree, guarantee.max_in_degree), strict=True
            ):
                over = np.flatnonzero(proven > bound)
                np.add.at(limit, self.whole.nodes[part.nodes[over]], proven[over] - bound[over])
        return Guarantee(factor, limits[0], limits[1])
