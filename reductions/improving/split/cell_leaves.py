"""What a worker does with a cell, beyond the leaves that it shares with whole instances."""

from __future__ import annotations

import contextlib

import attrs
import numpy as np

from reductions.leaves import Leaf, solution_of
from reductions.solution import Solution
from solvers.heuristics.protocol import Moment
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.moat_bound import grown_moats, has_moats
from solvers.runtime.arrays import Ints
from solvers.runtime.clock import Clock, Stopped
from solvers.runtime.effort import Effort
from solvers.search.found import Found
from solvers.search.loop import attempt, dive
from solvers.search.root import make_do, strengthen, tails_off


@attrs.frozen(eq=False)
class _CellLeaf(Leaf):
    seed: int
    may_fail: bool = attrs.field(default=True, kw_only=True)

    def _run(self, backend: str, clock: Clock) -> Run:
        return Run(self.instance, Effort(), np.random.default_rng(self.seed), backend, clock, dive)


@attrs.frozen(eq=False)
class Draft(_CellLeaf):
    """The quickest design, and no bound."""

    def _solve(self, backend: str, clock: Clock) -> Solution:
        attempt(run := self._run(backend, clock), Moment.BUILD)
        return solution_of(Found.of(run))


@attrs.frozen(eq=False)
class Polish(_CellLeaf):
    """Local search from a design, and no bound."""

    effort: Effort
    start: Ints

    def _solve(self, backend: str, clock: Clock) -> Solution:
        run = attrs.evolve(self._run(backend, clock), effort=self.effort)
        run.keep(self.start)
        with contextlib.suppress(Stopped):
            attempt(run, Moment.IMPROVE)
        return solution_of(Found.of(run))


@attrs.frozen(eq=False)
class QuickBound(_CellLeaf):
    """A bound without an LP, for a cell whose last node is the outside."""

    def _solve(self, backend: str, clock: Clock) -> Solution:
        run = self._run(backend, clock)
        if self.instance.requirement.k == 2 and has_moats(run):
            return Solution(found=False, bound=grown_moats(run, in_cell=True).bound, firm=True)
        if self.instance.requirement.k:
            attempt(run, Moment.BOUND)
        return Solution(found=False, bound=run.bound, tallies=run.tallies.all())


@attrs.frozen(eq=False)
class RootBound(_CellLeaf):
    """The bound of the LP after some rounds of cuts."""

    cut_rounds: int

    def _solve(self, backend: str, clock: Clock) -> Solution:
        if self.instance.met_by():
            return Solution(found=False)
        run = self._run(backend, clock)
        with contextlib.suppress(Stopped):
            if tails_off(run):
                make_do(run)
            elif run.solve_root():
                strengthen(run, self.cut_rounds)
        seconds = run.relaxation.lp.seconds
        return Solution(found=False, bound=run.bound, simplex_seconds=seconds, tallies=run.tallies.all())
