"""Any problem, by rounding its own LP with the degree bounds kept hard.

No theorem covers this in advance. What the run proves is the ratio of its cost to its bound.
"""

from __future__ import annotations

import attrs

from reductions.leaves import Construction, Search
from reductions.problems import Optimise, Subproblem, design_so_far
from reductions.solution import better, measured, within_bounds
from reductions.stage import Context, Stage, Steps, unless_whole
from solvers.graph.instance import Instance
from solvers.heuristics.run import FEW_CUT_ROUNDS
from solvers.runtime.effort import Effort

_CUT_ROUNDS = 30
_TREE_WORK = 5e5
_MANY = 2000
"""With more terminals, late rounds of cuts are slow and gain little, and so does a small tree."""


def first_design(instance: Instance, context: Context) -> Steps:
    """Return a design and the LP's bound, with the least effort."""
    (built,) = yield [Construction(instance, Effort(), context.seed)]
    (searched,) = yield [Search(instance, Effort(), context.seed, within_bounds(instance, built))]
    return better(instance, searched, built)


def least_excess(instance: Instance, context: Context) -> Steps:
    """Return a design that exceeds the degree bounds as little as the search can manage."""
    free = yield from first_design(instance.unbounded(), context)
    if not free.found or not instance.total_excess(free.edges):
        return free
    effort = Effort(work=2 * _TREE_WORK)
    (best,) = yield [Search(instance, effort, context.seed, free.edges, elastic=True)]
    return attrs.evolve(best if best.found else free, bound=free.bound, guide=free.guide)


def _effort(instance: Instance, context: Context) -> Effort:
    if context.improve == 0:
        return Effort(gap=context.gap)
    terminals = len(instance.requirement.terminals)
    if instance.requirement.k == 1 or terminals <= _MANY or context.prove:
        return Effort(_CUT_ROUNDS, _TREE_WORK, context.gap, polish=1)
    return Effort(max(_CUT_ROUNDS * _MANY // terminals, FEW_CUT_ROUNDS), 0.0, context.gap, polish=1)


class DirectRounding(Stage):
    name = "direct-rounding"
    takes = "any connectivity problem"
    emits = "a dive on the problem's own LP, with stronger cuts and some branching"
    guarantees = "none in advance; afterwards its cost over its bound"

    def refusal(self, problem: Subproblem) -> str | None:
        return unless_whole(problem)

    def reduce(self, problem: Subproblem, context: Context) -> Steps:
        instance, given = problem.instance, design_so_far(problem)
        effort = _effort(instance, context)
        keep_root = isinstance(problem, Optimise) and context.branches(instance)
        start = within_bounds(instance, given)
        (solution,) = yield [Search(instance, effort, context.seed, start, keep_root=keep_root)]
        # A parent that scaled the bounds needs an answer even if no whole solution meets them.
        if (
            not solution.found
            and not (solution.infeasible and problem.may_fail)
            and not context.clock.stopped
        ):
            bound = 0.0 if solution.infeasible else solution.bound
            relaxed = yield from least_excess(instance, context)
            solution = attrs.evolve(
                relaxed, bound=max(bound, relaxed.bound), guide=solution.guide or relaxed.guide
            )
        return measured(instance, solution) if solution.found else solution
