"""Closing the gap by branch-and-cut, in rounds of subtrees.

A round deals the open nodes out to subproblems, each of which works for a fixed amount and hands back
what is left. Between rounds they share the best design, and the cuts that the first of them found.
Nothing here depends on the number of workers, and a checkpoint replays the finished subproblems.
"""

from __future__ import annotations

import itertools
import math

import attrs

from reductions.leaves import Subtrees
from reductions.problems import Optimise, Subproblem, design_so_far
from reductions.solution import Solution, better, measured, proven, within_bounds
from reductions.stage import Context, Stage, Steps, unless_whole
from solvers.runtime.cutoffs import raised_to_step
from solvers.runtime.effort import Effort
from solvers.search.tree import OpenNode

_CUT_ROUNDS = 30
_WORK = 4e6
_GROWTH = 1.5
"""A round has this many times the subproblems of the last, so a stop wastes a third of the work at most."""
_WIDEST = 512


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
            context.clock.report(instance.cost(best.edges) if best.found else math.inf, best.bound)
        best = attrs.evolve(best, notes=(f"rounds: {turn + 1:,}; nodes left open: {len(nodes):,}",))
        return measured(instance, best) if best.found else best
