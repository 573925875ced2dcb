"""The state of one search, which heuristics read and improve."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import attrs
import numpy as np

from solvers.cuts.families import FAMILIES
from solvers.cuts.protocol import Round
from solvers.graph.instance import Instance
from solvers.heuristics.pruning import prune
from solvers.lp.guide import Guide, guide_of
from solvers.lp.model import Model, strongest_model
from solvers.lp.relaxation import Relaxation
from solvers.lp.snapshot import Snapshot
from solvers.rules.formulation import relaxation_of, ruled_model
from solvers.runtime.arrays import Ints, union
from solvers.runtime.clock import Clock
from solvers.runtime.cutoffs import cutoff_for, enough_for
from solvers.runtime.effort import Effort, Tallies

CUT_SIZE = 400
FEW_CUT_ROUNDS = 4


@attrs.define(eq=False, slots=False)
class Run:
    """An instance with the best design and bound so far. Its LP is made when it is first asked for."""

    instance: Instance
    effort: Effort
    random: np.random.Generator
    backend: str
    clock: Clock
    dive: Callable[[Run], object]
    """Solves another run's root LP, and calls the heuristics on it."""
    formulation: Callable[[Instance], Model] = strongest_model
    whole_problem: bool = True
    """False for a neighbourhood, or for an instance that a heuristic made up."""
    elastic: bool = False
    """Whether a design may exceed the degree bounds, at the price of the model's loops."""
    root: Snapshot | None = None
    """The LP as an earlier search of this instance left it."""
    tallies: Tallies = attrs.field(factory=Tallies)
    best: Ints | None = None
    value: float = math.inf
    bound: float = 0.0
    guide: Guide | None = None
    open: bool = True
    """False once the root LP has shown that nothing is left to do."""
    content: bool = False
    """A heuristic sets it if the bound will do for a first design: without cuts, or without the LP."""
    cut_size: int = CUT_SIZE

    @cached_property
    def model(self) -> Model:
        return ruled_model(self.formulation(self.instance), self.instance)

    @cached_property
    def relaxation(self) -> Relaxation:
        return relaxation_of(self.model, self.backend, self.clock, self.root)

    @property
    def step(self) -> float:
        """A number that divides the value of every design, or 0."""
        return self.model.network.cost_step if self.elastic else self.instance.cost_step

    def cutoff(self) -> float:
        """Return the cost from which designs may be discarded."""
        return cutoff_for(self.value, self.effort.gap, self.step)

    def enough(self) -> float:
        """Return the bound from which the best design is good enough."""
        return enough_for(self.value, self.effort.gap, self.step)

    @property
    def settled(self) -> bool:
        """Whether nothing is left to gain."""
        return not self.open or self.bound >= self.enough()

    def prove(self, bound: float) -> None:
        """Record that no design below the cutoff is cheaper than `bound`."""
        proven = self.value if self.effort.gap == 0 else min(self.value / (1 + self.effort.gap), self.value)
        self.bound = max(self.bound, proven if bound >= self.cutoff() else bound)
        self._report()

    def keep(self, edges: Ints) -> None:
        """Make a design that meets the requirement the best one, if it is better."""
        value = self.instance.cost(edges)
        if excess := self.instance.total_excess(edges):
            value += excess * self.model.network.cost[self.model.loops[0]] if self.elastic else math.inf
        if value < self.value:
            self.best, self.value = edges, value
            self._report()

    def _report(self) -> None:
        if self.whole_problem:
            self.clock.report(self.value, self.bound)

    def accept(self, columns: Ints | None) -> Ints | None:
        """Return the design that a whole solution of the LP stands for, and keep it if it is better."""
        if columns is None:
            return None
        self.keep(design := prune(self.instance, self.model.design(columns), clock=self.clock))
        return design

    def solve_root(self) -> bool:
        """Solve the LP with no column fixed; tell whether anything is left to do."""
        solved = self.relaxation.solve(cutoff=self.cutoff())
        self.prove(self.relaxation.bound)
        if solved and not len(self.relaxation.fractional()):
            self.accept(self.relaxation.chosen())
            self.prove(self.relaxation.bound)
        self.open = solved and self.bound < self.enough()
        return self.open

    def tighten(self, *, at_root: bool = False) -> int:
        """Add violated inequalities beyond the bisets; return their number."""
        turn = Round(self.instance, self.relaxation, self.random, at_root, self.cut_size)
        return sum(self.tallies.call(family.name, family.separate, turn) for family in FAMILIES)

    def update_guide(self) -> None:
        self.guide = guide_of(self.relaxation) if self.whole_problem else None

    def borrow(self, other: Instance, formulation: Callable[[Instance], Model], kept: Ints) -> None:
        """Dive on another instance, whose designs together with `kept` are ours too."""
        effort, random = Effort(FEW_CUT_ROUNDS), np.random.default_rng(0)
        run = Run(
            other, effort, random, self.backend, self.clock, self.dive, formulation, whole_problem=False
        )
        self.dive(run)
        self.relaxation.lp.seconds += run.relaxation.lp.seconds
        if run.best is not None:
            self.keep(prune(self.instance, union(kept, run.best), clock=self.clock))
