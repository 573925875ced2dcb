"""What comes back from a solver or a stage."""

from __future__ import annotations

import math

import attrs

from solvers.lp.guide import Guide
from solvers.rounding import Stall
from solvers.runtime.arrays import Floats, Ints, id_set
from solvers.runtime.effort import Tally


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

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


UNSOLVED = Solution(found=False)
INFEASIBLE = Solution(found=False, bound=math.inf)
