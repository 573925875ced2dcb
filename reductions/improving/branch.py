"""Closing the gap by branch-and-cut."""

from __future__ import annotations

import math

from reductions.leaves import Search
from reductions.problems import Subproblem, design_so_far
from reductions.solution import within_bounds
from reductions.stage import Context, Stage, Steps, unless_whole
from solvers.runtime.effort import Effort

_CUT_ROUNDS = 50
_WORK = 4e6


class Branch(Stage):
    name = "branch"
    takes = "any connectivity problem, with the best design so far"
    emits = "subtrees of a branch-and-cut search"
    guarantees = "under exact, a proof of optimality or infeasibility"

    def refusal(self, problem: Subproblem) -> str | None:
        return unless_whole(problem)

    def reduce(self, problem: Subproblem, context: Context) -> Steps:
        instance, given = problem.instance, design_so_far(problem)
        effort = Effort(_CUT_ROUNDS, math.inf if context.prove else _WORK, context.gap)
        return (yield [Search(instance, effort, context.seed, within_bounds(instance, given))])[0]
