"""The subproblems that a solver takes. Only these travel to Dask."""

from __future__ import annotations

import abc
import math
from typing import ClassVar

import attrs
import numpy as np

from reductions.problems import Cover, Subproblem
from reductions.solution import INFEASIBLE, UNSOLVED, Guarantee, Solution
from solvers.graph.instance import Instance
from solvers.heuristics.one_pair import cheapest_paths
from solvers.heuristics.pruning import prune
from solvers.heuristics.run import Run
from solvers.lp.model import biset_model
from solvers.lp.relaxation import Relaxation
from solvers.lp.snapshot import Snapshot
from solvers.rounding import Rule, relaxation_for, round_iteratively
from solvers.runtime.arrays import Ints
from solvers.runtime.clock import Clock, Stopped
from solvers.runtime.effort import Effort
from solvers.search.found import Found
from solvers.search.loop import construct, dive, search
from solvers.search.subtrees import search_below
from solvers.search.tree import OpenNode

_MOST_PLACED = 700
"""Up to this many placed nodes, a flow graph holds all generated edges."""


@attrs.frozen(eq=False)
class Leaf(Subproblem, abc.ABC):
    """A subproblem that solves itself. The answer depends on its fields and the back end alone."""

    version: ClassVar[int] = 1
    """Raise it only when the answers that checkpoints hold would be wrong."""

    def run(self, backend: str, clock: Clock) -> Solution:
        """Return the solution, or the best so far if the clock stops."""
        try:
            return self._solve(backend, clock)
        except Stopped:
            return UNSOLVED

    @abc.abstractmethod
    def _solve(self, backend: str, clock: Clock) -> Solution: ...


@attrs.frozen(eq=False)
class Bound(Leaf):
    """The value of the instance's biset LP, without a design."""

    may_fail: bool = attrs.field(default=True, kw_only=True)

    def _solve(self, backend: str, clock: Clock) -> Solution:
        relaxation = Relaxation(biset_model(self.instance), backend, clock)
        relaxation.solve()
        return Solution(found=False, bound=max(relaxation.bound, 0.0), simplex_seconds=relaxation.lp.seconds)


@attrs.frozen(eq=False)
class Rounding(Leaf):
    """Iterative rounding of the instance's biset LP."""

    rule: Rule
    may_stall: bool = False

    def _solve(self, backend: str, clock: Clock) -> Solution:
        instance, rule = self.instance, self.rule
        relaxation = relaxation_for(biset_model(instance), rule, backend, clock)
        try:
            rounded = round_iteratively(relaxation, rule, may_stall=self.may_stall)
        except Stopped:
            return Solution(found=False, bound=0.0 if rule.degrees_only else relaxation.root_bound)
        if rounded is None:
            return INFEASIBLE
        edges, factor = rounded.edges, math.inf if rule.degrees_only else rule.alpha
        in_limits = np.zeros(instance.network.nodes)
        if instance.network.directed:
            # A minimal k-outconnected digraph has in-degree k; without bounds its LP is whole.
            in_limits = np.where(instance.max_in_degree > 0, instance.requirement.needs[1], 0.0)
            factor = factor if instance.bounded else 1
        if instance.network.directed or rule.degrees_only:
            edges = prune(instance, edges, clock=clock)
            clock.check()
        guarantee = Guarantee(factor, rule.limits(instance.max_degree), in_limits)
        return Solution(
            edges, guarantee, rounded.bound, stall=rounded.stall, simplex_seconds=relaxation.lp.seconds
        )


@attrs.frozen(eq=False)
class Paths(Leaf):
    """The cheapest edges that give the instance's one pair its paths, whatever the degree bounds."""

    @classmethod
    def between(cls, instance: Instance, u: int, v: int, k: int) -> Paths:
        return cls(Cover.between(instance, u, v, k).instance)

    def _solve(self, backend: str, clock: Clock) -> Solution:
        instance = self.instance
        network = instance.network
        if instance.generates and network.geometry and len(placed := network.geometry.placed) <= _MOST_PLACED:
            pairs = network.generated(np.repeat(placed, len(placed)), np.tile(placed, len(placed)))
            instance = instance.but(allowed=np.append(network.listed, pairs))
        edges = self._by_pricing(backend, clock) if instance.generates else cheapest_paths(instance)
        if edges is None:
            return INFEASIBLE
        (u,), (v,), (k,) = instance.requirement.pairs()
        missing = k - instance.graph().paths(u, v, k)
        limits = np.zeros((2, instance.network.nodes))
        if instance.network.directed:
            limits[:] = 1
            limits[:, [u, v]] = [[missing, 0], [0, missing]]
        else:
            limits[0] = 2
            limits[0, [u, v]] = missing
        passing = np.where(instance.requirement.shared, k, 1)
        passing[[u, v]] = 1
        limits *= passing * (np.array([instance.max_degree, instance.max_in_degree]) > 0)
        return Solution(edges, Guarantee(1, limits[0], limits[1]), instance.network.total(edges))

    def _by_pricing(self, backend: str, clock: Clock) -> Ints | None:
        """Generated edges are too many for a flow graph; an LP prices them instead."""
        instance = self.instance
        bans = [np.where(bound > 0, np.inf, 0) for bound in (instance.max_degree, instance.max_in_degree)]
        found = search(
            instance.but(max_degree=bans[0], max_in_degree=bans[1]),
            Effort(work=math.inf),
            None,
            False,
            0,
            backend,
            clock,
        )
        clock.check()
        return found.edges


@attrs.frozen(eq=False)
class Search(Leaf):
    """The cheapest design within the degree bounds that an effort finds: see `solvers.search`."""

    version = 2  # The bounds of version 1 could exceed the optimum by a share of 1e-9.
    effort: Effort
    seed: int
    start: Ints | None = None
    elastic: bool = False
    keep_root: bool = False
    may_fail: bool = attrs.field(default=True, kw_only=True)

    def _solve(self, backend: str, clock: Clock) -> Solution:
        if self.instance.met_by():
            return Solution()
        clock.check()
        options = self.effort, self.start, self.elastic, self.seed, backend, clock
        return solution_of(search(self.instance, *options, keep_root=self.keep_root))


@attrs.frozen(eq=False)
class Subtrees(Leaf):
    """A fixed amount of branch-and-cut below some nodes of the instance's tree."""

    effort: Effort
    seed: int
    start: Ints | None
    root: Snapshot | None
    nodes: tuple[OpenNode, ...]
    keep_root: bool = False
    may_fail: bool = attrs.field(default=True, kw_only=True)

    def _solve(self, backend: str, clock: Clock) -> Solution:
        random, (first, *others) = np.random.default_rng(self.seed), self.nodes
        whole = not (others or len(first.branch.columns) or first.branch.limits)
        run = Run(
            self.instance, self.effort, random, backend, clock, dive, whole_problem=whole, root=self.root
        )
        if self.start is not None:
            run.keep(self.start)
        return solution_of(search_below(run, self.nodes, keep_root=self.keep_root))


@attrs.frozen(eq=False)
class Construction(Leaf):
    """A design within the degree bounds and a bound, by the heuristics that need no LP."""

    effort: Effort
    seed: int
    start: Ints | None = None
    may_fail: bool = attrs.field(default=True, kw_only=True)

    def _solve(self, backend: str, clock: Clock) -> Solution:
        return solution_of(construct(self.instance, self.effort, self.start, self.seed, backend, clock))


def solution_of(found: Found) -> Solution:
    """Return what a search found as a solution."""
    return Solution(
        () if found.edges is None else found.edges,
        bound=found.bound,
        found=found.edges is not None,
        guide=found.guide,
        simplex_seconds=found.simplex_seconds,
        tallies=found.tallies,
        firm=found.firm,
        root=found.root,
        nodes=found.nodes,
    )
