"""What comes back from a solver or a stage."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.lp.guide import Guide
from solvers.lp.snapshot import Snapshot
from solvers.rounding import Stall
from solvers.runtime.arrays import Floats, Ints, id_set
from solvers.runtime.cutoffs import enough_for
from solvers.runtime.effort import Tally
from solvers.search.tree import OpenNode


@attrs.frozen(eq=False)
class Guarantee:
    """Cost <= `cost_factor` x optimum, and limits on each node's new edges; infinite where unproven."""

    cost_factor: float
    max_degree: Floats
    max_in_degree: Floats


@attrs.frozen(eq=False)
class Solution:
    """The new edges for a problem."""

    edges: Ints = attrs.field(default=(), converter=id_set)
    guarantee: Guarantee | None = None
    bound: float = 0.0
    """No design within the degree bounds costs less; infinite if there is none."""
    found: bool = True
    """False if there is no design: none exists, or the run was stopped first."""
    notes: tuple[str, ...] = ()
    """Remarks that the result shows with the stage."""
    stall: Stall | None = None
    guide: Guide | None = None
    simplex_seconds: float = 0.0
    tallies: tuple[Tally, ...] = ()
    firm: bool = False
    """Whether the bound, though no LP gave it, is good enough for a first design."""
    root: Snapshot | None = None
    """The LP of the problem, for the next stage to go on from."""
    nodes: tuple[OpenNode, ...] = ()
    """What is left of a tree. `bound` then speaks only of the part that is done."""

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


UNSOLVED = Solution(found=False)
INFEASIBLE = Solution(found=False, bound=math.inf)


def better(instance: Instance, *solutions: Solution) -> Solution:
    """Return the design of least excess and then cost, the first in a tie, with the best of the bounds."""

    def merit(solution: Solution) -> tuple[bool, int, float]:
        return not solution.found, instance.total_excess(solution.edges), instance.cost(solution.edges)

    return attrs.evolve(
        min(solutions, key=merit),
        bound=max(solution.bound for solution in solutions),
        guide=next((solution.guide for solution in solutions if solution.guide), None),
        root=next((solution.root for solution in solutions if solution.root), None),
        firm=any(solution.firm for solution in solutions),
    )


def within_bounds(instance: Instance, solution: Solution) -> Ints | None:
    """Return the solution's edges if it has a design that exceeds no degree bound."""
    return solution.edges if solution.found and not instance.total_excess(solution.edges) else None


def proven(instance: Instance, solution: Solution, gap: float) -> bool:
    """Tell whether the solution's bound shows that there is no design, or that its own is within `gap`."""
    if solution.infeasible or within_bounds(instance, solution) is None:
        return solution.infeasible
    return solution.bound >= enough_for(instance.cost(solution.edges), gap, instance.cost_step)


def measured(instance: Instance, solution: Solution) -> Solution:
    """Return the solution with the guarantee that its own bound and degrees prove."""
    cost = instance.cost(solution.edges)
    factor = 1.0 if cost <= solution.bound else cost / solution.bound if solution.bound > 0 else math.inf
    limits = np.maximum(
        [instance.max_degree, instance.max_in_degree], instance.network.degrees(solution.edges)
    )
    return attrs.evolve(solution, guarantee=Guarantee(factor, limits[0], limits[1] * 1.0))
