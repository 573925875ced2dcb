"""Node connectivity through independent element-connectivity instances (Chuzhoy and Khanna).

Each instance keeps a random subset of the terminals and lets all other nodes fail. The union is
feasible if, for every pair and every k - 1 other terminals, some subset holds the pair and none of
those. Testing that takes exponential time, so the output is tested instead (Las Vegas).
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from reductions.combiner import Combiner
from reductions.problems import Cover, Subproblem
from reductions.stage import Context, Stage, Steps, batches, first_unmet
from solvers.graph.instance import Instance
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Ints
from solvers.runtime.errors import SolverError

_ATTEMPTS = 40
"""Each attempt succeeds with probability 1/2 or more."""


def family_size(requirement: Requirement) -> tuple[float, int]:
    """Return the chance that a terminal joins a subset, and the number of subsets."""
    k, others = requirement.k, len(requirement.terminals) - 2
    if k == 1:
        # No terminal has to fail, so one subset holds them all.
        return 1.0, 1
    chance, ends = (1 / k, 1) if requirement.root is not None else (2 / (k + 1), 2)
    success = chance**ends * (1 - chance) ** (k - 1)
    cases = len(requirement.pairs()[0]) * math.comb(others, min(k - 1, others))
    return chance, math.ceil(math.log(2 * cases) / success)


def _subsets(requirement: Requirement, random: np.random.Generator) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Yield the required pairs inside each subset. Few pairs are a resilient family themselves."""
    source, target, paths = requirement.pairs()
    chance, count = family_size(requirement)
    if len(source) <= count:
        yield from zip(source[:, None], target[:, None], paths[:, None], strict=True)
        return
    for _ in range(count):
        joined = random.random(len(requirement.shared)) < chance
        if requirement.root is not None:
            joined[requirement.root] = True
        if (inside := joined[source] & joined[target]).any():
            yield source[inside], target[inside], paths[inside]


def _element_instances(instance: Instance, random: np.random.Generator, context: Context) -> Iterator[Cover]:
    for source, target, paths in _subsets(instance.requirement, random):
        context.clock.check()
        part = Cover.between(instance, source, target, paths, element=True)
        if not (len(instance.bought) and part.instance.met_by()):
            yield part


class ChuzhoyKhanna(Stage):
    name = "chuzhoy-khanna"
    takes = "any undirected node requirements"
    emits = "element instances, all independent: p = O(k^3 log t), or O(k^2 log t) from one source"
    guarantees = "cost 4p, degree p(4b + 2k + 6)"

    def refusal(self, problem: Subproblem) -> str | None:
        if isinstance(problem, Cover) and problem.instance.requirement.element:
            return "this is element connectivity already, which a solver takes"
        return first_unmet(problem, "undirected")

    def promise(self, problem: Cover, context: Context) -> float:
        return context.element_factor(problem.instance) * family_size(problem.instance.requirement)[1]

    def reduce(self, problem: Cover, context: Context) -> Steps:
        instance, random = problem.instance, np.random.default_rng(context.seed)
        for attempt in range(_ATTEMPTS):
            merged = Combiner(instance)
            for batch in batches(_element_instances(instance, random, context)):
                merged.add(*(yield batch))
            if merged.residual.met_by():
                return merged.solution(*[f"drew the subsets {attempt + 1} times"] * (attempt > 0))
        raise SolverError(f"no feasible union in {_ATTEMPTS} attempts")
