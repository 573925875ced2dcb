"""The methods paper, auto and exact, each written as a generator like a stage."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from typing import TypeAlias, TypeVar

import attrs
import numpy as np

from pipeline.catalogue import BUILT_IN
from pipeline.chain import Chain
from pipeline.routing import NoRoute, Router
from reductions.exact.restating import Restatement
from reductions.improving.branch import Branch
from reductions.improving.direct_rounding import DirectRounding, least_excess
from reductions.leaves import Bound, Leaf
from reductions.problems import Cover, Improve, Optimise, Subproblem
from reductions.solution import UNSOLVED, Solution, better, measured, proven
from reductions.stage import Stage, Steps
from solvers.graph.instance import Instance
from solvers.rules.checking import refuse_endless
from solvers.runtime.arrays import Ints
from solvers.runtime.errors import InputError, SolverError
from solvers.runtime.tolerances import GUARANTEE

Result = TypeVar("Result")
Returning: TypeAlias = Generator[Sequence[Subproblem], list[Solution], Result]
METHODS = ("auto", "paper", "exact")


def paper(instance: Instance, router: Router) -> Steps:
    """Solve by the stage with the best guarantee, and check that against the instance's own LP."""
    return Restatement.of(instance).through(lambda restated: _paper(restated, router))


def _paper(instance: Instance, router: Router) -> Steps:
    problem = Cover(instance, may_fail=True)
    taker = router.route(problem)
    if isinstance(taker, Leaf) and not router.context.degrees_only:
        return (yield [problem])[0]
    (relaxed,) = yield [Bound(instance)]
    if relaxed.infeasible or router.context.clock.stopped:
        return relaxed
    router.context.clock.report(math.inf, relaxed.bound)
    (solution,) = yield [problem]
    # Only a bound that our own LP proved for this very instance is reported.
    own = isinstance(taker, Leaf) or taker in (BUILT_IN[DirectRounding.name], BUILT_IN[Branch.name])
    if isinstance(taker, Stage) and not (own or solution.found or router.context.clock.stopped):
        raise SolverError(f"the stage {taker.name} returned no design, although the LP is feasible")
    guarantee, cost = solution.guarantee, instance.cost(solution.edges)
    # A stage's factor may rest on a better bound than the LP; what we state rests on the LP.
    if guarantee is not None and cost > guarantee.cost_factor * relaxed.bound * (1 + GUARANTEE):
        factor = cost / relaxed.bound if relaxed.bound else math.inf
        if isinstance(taker, Stage) and not own:
            router.notes[taker.name] = (
                f"its proven factor of {guarantee.cost_factor:.4g} does not hold against the LP's value, "
                f"so the result states {factor:.4g}"
            )
        guarantee = attrs.evolve(guarantee, cost_factor=factor)
    return attrs.evolve(solution, bound=max(relaxed.bound, solution.bound if own else 0), guarantee=guarantee)


def _users_design(instance: Instance, router: Router) -> Steps:
    """Return the design that the user's stages make on the paper's route, if they have a part in that."""
    restated = Restatement.of(instance).instance
    if router.preferred(Cover(restated, may_fail=True)) or (
        # A stage for subproblems alone can only act on the paper's route.
        any(not stage.accepts(Improve(restated, Solution())) for stage in router.unused())
        and _routable(instance, router)
    ):
        router.built = True
        return (yield from paper(instance, router))
    return UNSOLVED


def _routable(instance: Instance, router: Router) -> bool:
    try:
        router.route(Cover(Restatement.of(instance).instance))
    except NoRoute:
        return False
    return not instance.rules


def optimise(instance: Instance, router: Router, start: Solution) -> Steps:
    """Find the cheapest design within the degree bounds, or else the one of least excess."""
    solution = better(instance, (yield from _users_design(instance, router)), start)
    if not solution.infeasible:
        solution = better(instance, *(yield [Optimise(instance, solution, offset=0.0)]), solution)
    if router.prepared_by_user and not proven(instance, solution, router.context.gap):
        # Nothing vouches for a bound on what such a stage left, so the bound is sought on the whole.
        whole = Restatement.of(instance)
        (found,) = yield [Optimise(whole.instance, whole.lowered(solution), whole.offset, Chain.name)]
        solution = better(instance, whole.lifted(found), solution)
    router.context.clock.offset = 0.0
    if solution.infeasible or not solution.found:
        return solution
    if (
        instance.total_excess(solution.edges)
        and not router.context.clock.stopped
        and _routable(instance, router)
    ):
        rounded = yield from paper(instance, router)
        degrees = np.array(instance.network.degrees(solution.edges))
        if (
            rounded.guarantee
            and (degrees > [rounded.guarantee.max_degree, rounded.guarantee.max_in_degree]).any()
        ):
            solution = attrs.evolve(rounded, bound=solution.bound)
        solution = better(instance, solution, rounded)
    return measured(instance, solution)


def refuse_unfit(method: str, instance: Instance) -> None:
    """Raise an error if the method does not take the instance's rules, or checking them would never end."""
    names = [rule.name for rule in instance.rules] + ["site_cost"] * (instance.site_cost is not None)
    if method == "paper" and names:
        raise InputError(
            f"the paper's theorems do not cover {' or '.join(names)}; use the method auto or exact"
        )
    refuse_endless(instance)


def by_cost(method: str, instance: Instance, router: Router, start: Solution) -> Steps:
    """Run the named method. `auto` and `exact` differ only in their context's `prove`."""
    return (yield from paper(instance, router) if method == "paper" else optimise(instance, router, start))


def enough_ports(instance: Instance, router: Router) -> Returning[Ints | None]:
    """For an instance that only its degree bounds make infeasible, return a design of little excess."""
    bounds = np.maximum([instance.max_degree, instance.max_in_degree], 0)
    restated = Restatement.of(instance.but(max_degree=bounds[0], max_in_degree=bounds[1]))
    solution = yield from restated.through(lambda each: least_excess(each, router.context))
    return solution.edges if solution.found else None
