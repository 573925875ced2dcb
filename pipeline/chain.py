"""The default method's chain of stages, for an instance that nothing reduces any further.

The best design and the best bound pass from stage to stage, so a stop at any moment returns them.
"""

from __future__ import annotations

import attrs

from reductions.improving.branch import Branch
from reductions.improving.construct import Construct
from reductions.improving.direct_rounding import DirectRounding
from reductions.problems import Improve, Optimise, Subproblem
from reductions.solution import INFEASIBLE, Solution, better, proven, within_bounds
from reductions.stage import SMALL, Context, Stage, Steps
from solvers.runtime.cutoffs import cutoff_for


@attrs.frozen
class Chain(Stage):
    """Constructs, bounds, improves and branches, until the bound says that no more is needed.

    The tree does not show it: its stages appear under whoever emitted the problem.
    """

    name = ""
    built: bool
    """Whether a stage of the user's stood in for `construct`."""
    must_improve: bool
    """Whether a stage of the user's waits for the design."""

    def refusal(self, problem: Subproblem) -> str | None:
        return None

    def reduce(self, problem: Optimise, context: Context) -> Steps:
        instance, best, clock = problem.instance, problem.design, context.clock
        small, first_only = instance.network.nodes <= SMALL, context.improve == 0
        clock.offset = problem.offset

        def unsettled() -> bool:
            return not (clock.stopped or proven(instance, best, context.gap))

        def closed() -> bool:
            """Tell whether nothing at all is left to gain. Beside one huge cost, a tiny share may be much."""
            if clock.stopped or best.infeasible or within_bounds(instance, best) is None:
                return clock.stopped or best.infeasible
            return best.bound >= cutoff_for(instance.cost(best.edges), 0.0, instance.cost_step)

        def after(step: Subproblem) -> Steps:
            clock.known = best.bound
            (found,) = yield [step]
            clock.known = 0.0
            merged = better(instance, attrs.evolve(found, notes=()), best)
            if within_bounds(instance, merged) is not None:
                clock.report(instance.cost(merged.edges), merged.bound)
            return merged

        def through(stage: str) -> Steps:
            return after(attrs.evolve(problem, design=best, route=stage))

        if instance.met_by():
            return Solution()
        if not closed() and not ((self.built or problem.built) and within_bounds(instance, best) is not None):
            best = yield from through(Construct.name)
        enough = first_only and best.firm and not context.prove and within_bounds(instance, best) is not None
        # Where the LP is quick, the result's bound reaches its value however wide a gap would do.
        if (not closed() if small else unsettled()) and not enough:
            best = yield from through(DirectRounding.name)
        if best.found and not (first_only or best.infeasible) and (self.must_improve or unsettled()):
            best = yield from after(Improve(instance, best, may_fail=True))
        if unsettled() and context.branches(instance):
            best = yield from through(Branch.name)
        return INFEASIBLE if best.infeasible else attrs.evolve(best, guide=None, root=None)
