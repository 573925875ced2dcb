"""Dropping and contracting what provably changes no optimum."""

from __future__ import annotations

import math
from collections import Counter

import attrs
import numpy as np

from reductions.exact.blocks import block_forest
from reductions.exact.parallels import parallels
from reductions.exact.parts import Parts
from reductions.exact.trees import Narrowed
from reductions.leaves import Construction
from reductions.problems import Cover, Optimise, Subproblem, design_so_far
from reductions.solution import Guarantee, Solution, better, measured, within_bounds
from reductions.stage import Context, Stage, Steps, Yielding, unless_whole
from solvers.graph.instance import Instance
from solvers.presolve.steiner import asks_for_tree
from solvers.runtime.effort import Effort


class Presolve(Stage):
    name = "presolve"
    takes = "any connectivity problem without risk groups or route limits"
    emits = "one smaller instance, or its independent blocks"
    guarantees = "the same optimum; the worst cost factor of the blocks, and their excess of ports"

    def refusal(self, problem: Subproblem) -> str | None:
        if (refusal := unless_whole(problem)) is not None:
            return refusal
        instance = problem.instance
        if not instance.but(site_cost=None).plain:
            return "its tests do not hold under the planner's rules"
        if isinstance(problem, Optimise) and (instance.generates or _seamless(instance)):
            return "it would remove nothing"
        return None

    def reduce(self, problem: Cover | Optimise, context: Context) -> Steps:
        instance, given, removed = problem.instance, design_so_far(problem), Counter[str]()
        hasty = isinstance(problem, Optimise) and context.improve == 0 and not context.prove
        if instance.generates or (hasty and asks_for_tree(instance)):
            reason = "all pairs are candidates" if instance.generates else "a first tree needs no presolve"
            return attrs.evolve((yield [problem])[0], notes=(f"removed nothing: {reason}",))

        parts = Parts.of(instance, removed, context.clock)
        rests = [part.smaller for part in parts.parts]
        start = parts.whole.forward(given)
        best = [Solution() if part.smaller.met_by() else part.forward(start) for part in parts.parts]
        unmet = [i for i, solution in enumerate(best) if not solution.found or len(solution.edges)]
        offset = problem.offset + parts.fixed_cost if isinstance(problem, Optimise) else math.nan
        if len(unmet) > 1:
            offset = math.nan
            if isinstance(problem, Optimise):
                best = yield from _first_designs(rests, best, unmet, context)
                if within_bounds(instance, first := parts.back(best)) is not None:
                    context.clock.offset = problem.offset
                    context.clock.report(instance.cost(first.edges), first.bound)

        context.clock.offset, batch, narrowed = offset, dict[int, Subproblem](), dict[int, Narrowed]()
        for i in unmet:
            rest, design, beyond = rests[i], best[i], offset
            worthwhile = (
                not hasty and asks_for_tree(rest) and (isinstance(problem, Optimise) or _portless(rest))
            )
            if worthwhile and (loop := Narrowed.of(rest, design, context)):
                narrowed[i], beyond = loop, offset + loop.fixed
                removed.update(loop.loop.removed)
                if loop.solved:
                    continue
                rest, design = loop.rest()
            if isinstance(problem, Cover):
                batch[i] = Cover(rest, problem.route, may_fail=True)
            elif not (context.clock.stopped and design.found):
                batch[i] = Optimise(rest, design, beyond)
        answers = dict(zip(batch, (yield list(batch.values())), strict=True))

        for i, rest in enumerate(rests):
            best[i] = _answer(rest, best[i], answers.get(i), narrowed.get(i), isinstance(problem, Cover))
        fixed = parts.fixed_cost + sum(loop.fixed for loop in narrowed.values())
        solution = attrs.evolve(
            parts.back(best), notes=_notes(instance, removed, list(batch.values()), fixed)
        )
        if isinstance(problem, Cover):
            return solution
        solution = attrs.evolve(better(instance, solution, given), notes=solution.notes)
        return measured(instance, solution) if solution.found else solution


def _seamless(instance: Instance) -> bool:
    """Tell whether all nodes are terminals of one block, without surplus edges."""
    if not instance.requirement.spanning or instance.allowed is not None:
        return False
    if asks_for_tree(instance):
        return True
    return (
        not parallels(instance)
        and np.ptp(np.append(blocks := block_forest(instance).of_edge, blocks[:1])) == 0
    )


def _portless(instance: Instance) -> bool:
    return not np.isfinite([instance.max_degree, instance.max_in_degree]).any()


def _first_designs(
    rests: list[Instance], best: list[Solution], unmet: list[int], context: Context
) -> Yielding[list[Solution]]:
    """Give every part a design, before any one of them can use up the time."""
    lacking = [i for i in unmet if within_bounds(rests[i], best[i]) is None]
    built = yield [Construction(rests[i], Effort(gap=context.gap), context.seed) for i in lacking]
    found = dict(zip(lacking, built, strict=True))
    return [
        better(rests[i], found[i], solution) if i in found else solution for i, solution in enumerate(best)
    ]


def _answer(
    rest: Instance, known: Solution, answer: Solution | None, loop: Narrowed | None, cover: bool
) -> Solution:
    """Return the solution of a part, with a guarantee."""
    if loop is not None:
        solution = loop.back() if answer is None else loop.back(answer)
        if cover and answer is not None and answer.found and answer.guarantee is not None:
            return attrs.evolve(
                solution,
                guarantee=Guarantee(answer.guarantee.cost_factor, rest.max_degree, rest.max_in_degree),
            )
        answer = solution
    elif cover and answer is not None:
        return answer
    solution = known if answer is None else better(rest, answer, known)
    return measured(rest, solution) if solution.found else solution


def _notes(
    instance: Instance, removed: Counter[str], left: list[Subproblem], fixed: float
) -> tuple[str, ...]:
    links = sum(len(problem.instance.listed) for problem in left)
    sites = sum(problem.instance.network.nodes for problem in left)
    what = (
        f"left {links:,} of {len(instance.listed):,} links and {sites:,} of {instance.network.nodes:,} sites"
    )
    what += f", in {len(left):,} parts" if len(left) > 1 else "" if left else ": it found the design itself"
    what += f"; it fixed links that cost {fixed:,.10g}" if left and fixed else ""
    by_rule = ", ".join(f"{name} {count:,}" for name, count in removed.most_common() if count)
    return (what, f"links removed: {by_rule}") if by_rule else (what,)
