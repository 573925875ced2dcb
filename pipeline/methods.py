"""The methods paper, auto and exact, each written as a generator like a stage."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from typing import TypeAlias, TypeVar

import attrs
import numpy as np

from pipeline.catalogue import BUILT_IN
from pipeline.routing import NoRoute, Router
from reductions.improving.direct_rounding import DirectRounding, least_excess, measured
from reductions.leaves import Bound, Leaf, Search
from reductions.problems import Cover, Improve, Subproblem
from reductions.solution import INFEASIBLE, Solution
from reductions.stage import Stage, Steps
from solvers.graph.instance import Instance
from solvers.runtime.arrays import Ints
from solvers.runtime.cutoffs import cutoff_for
from solvers.runtime.effort import Effort
from solvers.runtime.errors import SolverError
from solvers.runtime.tolerances import GUARANTEE

Result = TypeVar("Result")
Returning: TypeAlias = Generator[Sequence[Subproblem], list[Solution], Result]
METHODS = ("auto", "paper", "exact")
_CUT_ROUNDS = 50
_PROOF_WORK = 4e6
_PROOF_NODES = 600
"""On larger networks a tree of that little work moves neither the cost nor the bound."""


def paper(instance: Instance, router: Router) -> Steps:
    """Solve by the stage with the best guarantee, and check that against the instance's own LP."""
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
    own = isinstance(taker, Leaf) or taker is BUILT_IN[DirectRounding.name]
    if isinstance(taker, Stage) and not (own or solution.found or router.context.clock.stopped):
        raise SolverError(f"the stage {taker.name} returned no design, although the LP is feasible")
    guarantee, cost = solution.guarantee, instance.network.total(solution.edges)
    # A stage's factor may rest on a better bound than the LP; what we state rests on the LP.
    if guarantee is not None and cost > guarantee.cost_factor * relaxed.bound * (1 + GUARANTEE):
        guarantee = attrs.evolve(guarantee, cost_factor=cost / relaxed.bound if relaxed.bound else math.inf)
    return attrs.evolve(solution, bound=max(relaxed.bound, solution.bound if own else 0), guarantee=guarantee)


def _better(instance: Instance, *solutions: Solution) -> Solution:
    """Return the design of least excess and then cost, with the best of the bounds."""

    def merit(solution: Solution) -> tuple[bool, int, float]:
        return (
            not solution.found,
            instance.total_excess(solution.edges),
            instance.network.total(solution.edges),
        )

    guide = next((solution.guide for solution in solutions if solution.guide), None)
    return attrs.evolve(min(solutions, key=merit), bound=max(s.bound for s in solutions), guide=guide)


def _settled(instance: Instance, solution: Solution, router: Router) -> bool:
    """Tell whether more work could not or need not improve on the solution."""
    if solution.infeasible or router.context.clock.stopped:
        return True
    cutoff = cutoff_for(
        instance.network.total(solution.edges), router.context.gap, instance.network.cost_step
    )
    return solution.found and not instance.total_excess(solution.edges) and solution.bound >= cutoff


def _first_design(instance: Instance, router: Router) -> Steps:
    """Use a stage of the user's if one applies, and direct rounding if that exceeds the bounds."""
    problem = Cover(instance, DirectRounding.name, may_fail=True)
    if router.preferred(problem):
        solution = yield from paper(instance, router)
    elif any(not stage.accepts(Improve(instance, Solution())) for stage in router.unused()):
        # A stage for subproblems alone can only act on the paper's route.
        solution = (
            (yield from paper(instance, router)) if _routable(instance, router) else Solution(found=False)
        )
    else:
        return (yield [problem])[0]
    if not solution.infeasible and (not solution.found or instance.total_excess(solution.edges)):
        own = yield from BUILT_IN[DirectRounding.name].reduce(problem, router.context)
        solution = _better(instance, own, solution)
    return solution


def _routable(instance: Instance, router: Router) -> bool:
    try:
        router.route(Cover(instance))
    except NoRoute:
        return False
    return True


def auto(instance: Instance, router: Router, work: float = _PROOF_WORK) -> Steps:
    """Find the cheapest design within the degree bounds, or else the one of least excess."""
    solution = yield from _first_design(instance, router)
    if not solution.found:
        return solution
    problem = Improve(instance, solution, may_fail=True)
    if router.context.improve != 0 and (
        router.preferred(problem) or not _settled(instance, solution, router)
    ):
        (improved,) = yield [problem]
        solution = _better(instance, attrs.evolve(improved, bound=0.0), solution)
    if math.isinf(work) or (router.context.improve != 0 and instance.network.nodes <= _PROOF_NODES):
        solution = yield from _branch(instance, solution, router, work)
        if solution.infeasible:
            return INFEASIBLE
    if (
        instance.total_excess(solution.edges)
        and not router.context.clock.stopped
        and _routable(instance, router)
    ):
        proven = yield from paper(instance, router)
        degrees = np.array(instance.network.degrees(solution.edges))
        if (
            proven.guarantee
            and (degrees > [proven.guarantee.max_degree, proven.guarantee.max_in_degree]).any()
        ):
            solution = attrs.evolve(proven, bound=solution.bound)
        solution = _better(instance, solution, proven)
    return measured(instance, solution)


def _branch(instance: Instance, solution: Solution, router: Router, work: float) -> Steps:
    """Branch and cut on the whole instance, from the design at hand."""
    if _settled(instance, solution, router):
        return solution
    start = None if instance.total_excess(solution.edges) else solution.edges
    effort = Effort(_CUT_ROUNDS, work, router.context.gap)
    (searched,) = yield [Search(instance, effort, router.context.seed, start)]
    return _better(instance, solution, searched)


def exact(instance: Instance, router: Router) -> Steps:
    """Do as auto does, but branch until optimality or infeasibility is proven."""
    return (yield from auto(instance, router, math.inf))


def by_cost(method: str, instance: Instance, router: Router) -> Steps:
    """Run the named method."""
    return (yield from {"auto": auto, "paper": paper, "exact": exact}[method](instance, router))


def enough_ports(instance: Instance, router: Router) -> Returning[Ints | None]:
    """For an instance that only its degree bounds make infeasible, return a design of little excess."""
    bounds = np.maximum([instance.max_degree, instance.max_in_degree], 0)
    solution = yield from least_excess(
        instance.but(max_degree=bounds[0], max_in_degree=bounds[1]), router.context
    )
    return solution.edges if solution.found else None
