"""A verified design within the degree bounds, and a first bound, before any LP is solved."""

from __future__ import annotations

import attrs

from reductions.leaves import Construction
from reductions.problems import Subproblem, design_so_far
from reductions.solution import better, measured, within_bounds
from reductions.stage import Context, Stage, Steps, unless_whole
from solvers.runtime.effort import Effort


class Construct(Stage):
    name = "construct"
    takes = "any connectivity problem"
    emits = "starts that are built greedily and improved by local search, with no LP"
    guarantees = "a design within the ports, unless they are hard to meet; afterwards its cost over its bound"

    def refusal(self, problem: Subproblem) -> str | None:
        return unless_whole(problem)

    def reduce(self, problem: Subproblem, context: Context) -> Steps:
        instance, given = problem.instance, design_so_far(problem)
        effort = Effort(gap=context.gap, polish=float(context.improve != 0))
        starts = yield [Construction(instance, effort, context.seed, within_bounds(instance, given))]
        best = better(instance, *starts, given)
        if not best.found:
            return attrs.evolve(best, notes=("no design within the ports",))
        note = f"a design at {instance.cost(best.edges):,.6g}, and a bound of {best.bound:,.6g}"
        return measured(instance, attrs.evolve(best, notes=(note,)))
