"""Closing the gap by branch-and-cut, in rounds of subtrees.

A round deals the open nodes out to subproblems, each of which works for a fixed amount and hands back
what is left. Between rounds they share the best design, and the cuts that the first of them found.
Nothing here depends on the number of workers, and a checkpoint replays the finished subproblems.
"""

from __future__ import annotations

import itertools
import math

import attrs

from reductions.improving.local_improvement import one_round
from reductions.leaves import Subtrees
from reductions.problems import Optimise, Subproblem, design_so_far
from reductions.solution import Solution, better, measured, proven, within_bounds
from reductions.stage import Context, Stage, Steps, unless_whole
from solvers.graph.instance import Instance
from solvers.runtime.cutoffs import raised_to_step
from solvers.runtime.effort import Effort
from solvers.search.tree import OpenNode

_CUT_ROUNDS = 30
_WORK = 4e6
_GROWTH = 1.5
"""A round has this many times the subproblems of the last, so a stop wastes a third of the work at most."""
_WIDEST = 512
_REGIONS = (100, 100, 140, 140, 200, 200)
_NARROW_GAP = 4e-4
"""Below this gap, the tree finds the best design sooner than regions do."""


def _polished(instance: Instance, best: Solution, context: Context) -> Steps:
    """Re-solve large regions by the light of the finished root. A cheaper design shrinks the whole tree."""
    if best.guide is None or (design := within_bounds(instance, best)) is None:
        return best
    for turn, size in enumerate(_REGIONS):
        wide = instance.cost(design) > best.bound * (1 + _NARROW_GAP)
        if wide and 3 * size <= instance.network.nodes and not context.clock.stopped:
            design = yield from one_round(instance, design, best.guide, turn, size, context)
    return better(instance, best, Solution(design))


class Branch(Stage):
    name = "branch"
    takes = "any connectivity problem, with the best design so far"
    emits = "a batch of subtrees per round"
    guarantees = "under exact, a proof of optimality or infeasibility"

    def refusal(self, problem: Subproblem) -> str | None:
        return unless_whole(problem)

    def reduce(self, problem: Subproblem, context: Context) -> Steps:
        instance, best = problem.instance, design_so_far(problem)
        nodes, floor, root, width = [OpenNode(best.bound)], math.inf, best.root, 1.0
        goes_on = context.prove or not isinstance(problem, Optimise)
        for turn in itertools.count():
            effort, count = (
                Effort(0 if turn else _CUT_ROUNDS, _WORK, context.gap),
                min(round(width), len(nodes)),
            )
            start = within_bounds(instance, best)
            batch = [
                Subtrees(
                    instance,
                    effort,
                    context.seed + turn,
                    start,
                    root,
                    tuple(nodes[i::count]),
                    goes_on and not i,
                )
                for i in range(count)
            ]
            answers = yield batch
            nodes = []
            for part, answer in zip(batch, answers, strict=True):
                ran = answer.found or answer.bound > 0 or answer.nodes
                nodes += answer.nodes if ran else part.nodes
                floor = min(floor, answer.bound) if ran else floor
            nodes.sort(key=lambda node: node.bound)
            bound = raised_to_step(min([floor, *(node.bound for node in nodes[:1])]), instance.cost_step)
            designs = (Solution(answer.edges, found=answer.found) for answer in answers)
            best = better(instance, best, *designs, Solution(found=False, bound=bound))
            root, width = answers[0].root or root, min(width * _GROWTH, _WIDEST)
            if not (nodes and goes_on) or context.clock.stopped or proven(instance, best, context.gap):
                break
            if not turn and answers[0].guide:
                best = yield from _polished(instance, attrs.evolve(best, guide=answers[0].guide), context)
            context.clock.report(instance.cost(best.edges) if best.found else math.inf, best.bound)
        best = attrs.evolve(best, notes=(f"rounds: {turn + 1:,}; nodes left open: {len(nodes):,}",))
        return measured(instance, best) if best.found else best
