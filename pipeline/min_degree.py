"""The smallest maximum degree that works, and then the cheapest design at that degree."""

from __future__ import annotations

import attrs
import numpy as np

from pipeline.methods import Returning, by_cost, paper
from pipeline.routing import Router
from reductions.exact.restating import Restatement
from reductions.improving.direct_rounding import first_design
from reductions.leaves import Bound
from reductions.solution import Solution, measured
from solvers.graph.instance import Instance


def by_degree(
    method: str, instance: Instance, router: Router, start: Solution
) -> Returning[tuple[Solution, int, Instance]]:
    """Return the design, a lower bound on the maximum (out-)degree, and the instance that it solves."""
    network, context = instance.network, router.context
    existing = network.degrees(instance.bought)[0]

    def capped(degree: int) -> Instance:
        return instance.but(max_degree=np.minimum(instance.max_degree, degree - existing))

    rooted = instance.rooted()
    needs = rooted.requirement.needs[0] - rooted.network.degrees(rooted.virtual)[0]
    low = int(max((existing + network.degrees(instance.required)[0]).max(), needs.max()))
    first = yield from Restatement.of(instance).through(lambda each: first_design(each, context))
    if first.infeasible or context.clock.stopped:
        return first, low, instance
    top = int((existing + network.degrees(first.edges if first.found else instance.certificate)[0]).max())
    high = top
    while low < high and not context.clock.stopped:
        middle = low + (high - low) // 4
        (relaxed,) = yield [Bound(Restatement.of(capped(middle)).instance)]
        low, high = (middle + 1, high) if relaxed.infeasible else (low, middle)

    if method == "paper":
        solution = yield from paper(capped(low), router)
        # The design may exceed the cap, so neither the cap's cost bound nor its factor applies.
        guarantee = solution.guarantee and attrs.evolve(solution.guarantee, cost_factor=np.inf)
        return attrs.evolve(solution, bound=first.bound, guarantee=guarantee), low, capped(low)
    for degree in range(low, top + 1):
        if context.clock.stopped:
            break
        solution = yield from by_cost(method, capped(degree), router, start)
        if solution.found and not capped(degree).total_excess(solution.edges):
            return solution, low, capped(degree)
        if solution.infeasible:
            low = degree + 1
        if degree == top and not first.found:
            return (yield from by_cost(method, instance, router, start)), low, instance
    return (measured(instance, first) if first.found else first), low, instance
