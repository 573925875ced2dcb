"""The cheapest design within the degree bounds: bound, dive, strengthen, branch."""

from __future__ import annotations

import contextlib
import math

import attrs
import numpy as np

from solvers.arrays import Floats, Ints, floats, ints, union
from solvers.bundles import Bundles
from solvers.clock import NEVER, Clock, Stopped
from solvers.diving import careful_dive, quick_dive
from solvers.forests import forest_cuts
from solvers.instance import Instance
from solvers.model import Model, biset_model, elastic_model, strongest_model
from solvers.partitions import partition_cuts
from solvers.pruning import exchange, prune
from solvers.relaxation import Relaxation
from solvers.requirement import Requirement
from solvers.rerouting import Rerouter, worthwhile
from solvers.tolerances import OPTIMALITY, ZERO
from solvers.tree import Tree
from solvers.zero_half import zero_half_cuts

_CUT_SIZE = 400
_WIDE_CUT_SIZE = 5000
_CUT_WORK_PER_NODE = 1500
_GRACE_SECONDS = 0.25
_WORK_TO_FIND_ANY = 3e6
_GUIDE_PER_NODE = 3
_QUICK_GAP = 0.035
"""Without cut rounds, a quick dive will do if it ends this near the bound. If not, a few are run."""
_POOR = 1.03
"""From this many times the bound, a dive is tried although there is a design."""
_FEW_CUT_ROUNDS = 4
_REROUTINGS, _FEW_REROUTINGS = 200, 10


@attrs.frozen
class Effort:
    """How hard to try. `work` is the tree's budget in the units of `PooledLP.work`."""

    cut_rounds: int = 0
    work: float = 0.0
    gap: float = 0.0


_BORROWING = Effort(_FEW_CUT_ROUNDS)


@attrs.frozen(eq=False)
class Guide:
    """The edges that the root LP uses, and those that it nearly would."""

    support: Ints
    whole: Ints
    promising: Ints


@attrs.frozen(eq=False)
class Found:
    """The best design, if any, and a bound on all designs; infinite if there is none."""

    edges: Ints | None
    bound: float
    guide: Guide | None
    simplex_seconds: float


def cutoff_for(cost: float, gap: float, step: float) -> float:
    """Return the bound from which a design of `cost` is within `gap`, for costs in multiples of `step`."""
    return min(cost / (1 + gap), cost - step * (1 - 1e-4), cost * (1 - OPTIMALITY))


def raised_to_step(bound: float, step: float) -> float:
    """Return the least multiple of `step` that `bound` proves."""
    if not step or not math.isfinite(bound):
        return bound
    return max(bound, math.ceil(bound / step * (1 - OPTIMALITY) - 1e-5) * step)


def search(
    instance: Instance,
    effort: Effort,
    start: Ints | None,
    elastic: bool,
    seed: int,
    backend: str,
    clock: Clock,
) -> Found:
    """Search from the design `start`, if one is known.

    If `elastic`, `start` may exceed the degree bounds; the least total excess then counts before
    cost, and no bound is returned.
    """
    model = elastic_model(instance, start) if elastic and start is not None else strongest_model(instance)
    whole_problem = instance.allowed is None and not elastic
    run = _Search(instance, model, effort, start, seed, backend, clock, whole_problem=whole_problem)
    try:
        run.explore()
    except Stopped:
        run.wind_up()
    bound = 0.0 if elastic else min(raised_to_step(run.bound, run.step), run.value)
    return Found(run.best, bound, run.guide, run.relaxation.lp.seconds)


class _Search:
    def __init__(
        self,
        instance: Instance,
        model: Model,
        effort: Effort,
        start: Ints | None,
        seed: int,
        backend: str,
        clock: Clock,
        *,
        whole_problem: bool,
    ) -> None:
        self.instance, self.model, self.effort, self.clock = instance, model, effort, clock
        self.backend = backend
        self.relaxation = Relaxation(self.model, backend, clock)
        self.random = np.random.default_rng(seed)
        self.step = self.model.network.cost_step
        self.best: Ints | None = None
        self.value, self.bound = math.inf, 0.0
        self.guide: Guide | None = None
        self.tree: Tree | None = None
        self.cut_size = _CUT_SIZE
        self.whole_problem = whole_problem
        self.sparse = self.whole_problem and worthwhile(instance)
        if start is not None:
            self.keep(start)

    def cutoff(self) -> float:
        return cutoff_for(self.value, self.effort.gap, self.step)

    def prove(self, bound: float) -> None:
        """Record that no design below the cutoff is cheaper than `bound`."""
        proven = self.value if self.effort.gap == 0 else min(self.value / (1 + self.effort.gap), self.value)
        self.bound = max(self.bound, proven if bound >= self.cutoff() else bound)
        if self.whole_problem:
            self.clock.report(self.value, self.bound)

    def keep(self, edges: Ints) -> None:
        """Make a feasible design the incumbent if it is better."""
        value = self.instance.network.total(edges)
        if excess := self.instance.total_excess(edges):
            value += excess * self.model.network.cost[-1] if len(self.model.loops) else math.inf
        if value < self.value:
            self.best, self.value = edges, value
            if self.whole_problem:
                self.clock.report(self.value, self.bound)

    def accept(self, columns: Ints | None) -> None:
        if columns is not None:
            self.keep(prune(self.instance, self.model.design(columns), clock=self.clock))

    def tighten(self, *, partitions: bool = False) -> int:
        """Add violated inequalities beyond the bisets; return their number."""
        rows, entries = zero_half_cuts(self.relaxation, self.random, self.cut_size)
        parts = partition_cuts(self.relaxation, self.instance.requirement) if partitions else None
        self.relaxation.lp.add_rows(rows, entries)
        found = forest_cuts(self.relaxation)
        return rows.size + self.relaxation.add_cuts(found.plus(parts) if parts else found)

    def solve_root(self) -> bool:
        """Solve the root LP; tell whether anything is left to do."""
        solved = self.relaxation.solve(cutoff=self.cutoff())
        self.prove(self.relaxation.bound)
        if solved and not len(self.relaxation.fractional()):
            self.accept(self.relaxation.chosen())
            self.prove(self.relaxation.bound)
            return False
        return solved and self.bound < self.cutoff()

    def strengthen(self, rounds: int) -> bool:
        """Add rounds of inequalities while they raise the bound; tell whether anything is left to do."""
        bounds = [self.relaxation.bound]
        limit = self.relaxation.lp.work + _CUT_WORK_PER_NODE * (self.instance.network.nodes + 500)
        for _ in range(rounds):
            if not self.tighten(partitions=True) and not self.widen():
                break
            if not self.solve_root():
                return False
            bounds.append(self.relaxation.bound)
            if self.relaxation.lp.work > limit:
                break
            if len(bounds) > 3 and bounds[-1] - bounds[-4] <= 0.02 * (bounds[-1] - bounds[0]):
                if not self.widen():
                    break
                del bounds[1:-1]
        return True

    def widen(self) -> bool:
        """Allow cuts as large as those around clusters, once, if there are clusters; tell whether it did."""
        if self.cut_size > _CUT_SIZE or not Bundles(self.relaxation).split():
            return False
        self.cut_size = _WIDE_CUT_SIZE
        return True

    def find_design(self) -> bool:
        """Strengthen the solved root and dive, as the effort says; tell whether anything is left to do."""
        relaxation, rounds = self.relaxation, self.effort.cut_rounds
        if len(self.model.classes) > 1 and self.whole_problem:
            self.join_classes()
        if self.sparse:
            self.guide = self.make_guide()
            self.reroute(_FEW_REROUTINGS)
            self.prove(relaxation.bound)
            if self.bound >= self.cutoff():
                return False
        # A forest's LP is half-integral all over, and a dive on it loses to the routed design.
        diving = not (len(self.model.classes) > 1 and self.sparse and self.best is not None)
        if diving and not rounds and not self.model.loops.size and not self.model.paired:
            near = relaxation.bound * (1 + _QUICK_GAP) + self.step
            if self.value > near:
                self.accept(quick_dive(relaxation, self.random, near))
            if self.value <= near:
                return True
            if not self.solve_root():
                return False
        if not self.strengthen(rounds or _FEW_CUT_ROUNDS):
            return False
        self.guide = self.make_guide()
        if self.model.paired and self.whole_problem:
            self.complete()
        elif diving and (self.value > _POOR * relaxation.bound or self.model.loops.size):
            # With few terminals a dive is slow, and one that passes the routed design seldom recovers.
            cutoff = self.value if self.sparse else math.inf
            self.accept(careful_dive(relaxation, self.random, self.tighten, cutoff))
        if self.sparse and rounds:
            self.reroute(_REROUTINGS)
        return True

    def complete(self) -> None:
        """Keep the edges that an LP on arcs takes whole, and dive for the others on the plain LP.

        A dive on arcs would fix directions too, and pay for those that disagree. If the ports leave no
        way to complete the edges, the plain LP starts from nothing.
        """
        guide = self.guide
        assert guide is not None
        for kept, allowed in ((guide.whole, guide.promising), (ints(), None)):
            part = self.instance.keeping(kept).but(allowed=allowed)
            self.borrow(part, biset_model(part), kept)
            if self.best is not None:
                return

    def join_classes(self) -> None:
        """Try one tree for all classes, pruned. Its LP is tight, where that of a forest is not."""
        requirement = self.instance.requirement
        tree = self.instance.but(
            requirement=Requirement.among(False, requirement.shared, 1, requirement.terminals)
        )
        self.borrow(tree, strongest_model(tree), ints())

    def borrow(self, other: Instance, model: Model, kept: Ints) -> None:
        """Dive on another instance, whose designs together with `kept` are ours too."""
        run = _Search(other, model, _BORROWING, None, 0, self.backend, self.clock, whole_problem=False)
        if run.solve_root():
            run.find_design()
        self.relaxation.lp.seconds += run.relaxation.lp.seconds
        if run.best is not None:
            self.keep(prune(self.instance, union(kept, run.best), clock=self.clock))

    def reroute(self, attempts: int) -> None:
        """Route the pairs afresh a few times, then vary the best design until `attempts` in a row fail."""
        relaxation, design = self.relaxation, self.model.design
        known = [] if self.best is None else [self.best]
        known += [self.guide.promising] if self.guide else []
        router = Rerouter(self.instance, union(design(relaxation.edges), *known), self.random, self.clock)
        liked = design(relaxation.edges[relaxation.x > ZERO])
        failures = turn = 0
        while failures < attempts and turn < 10 * attempts and self.bound < self.cutoff():
            before, turn = self.value, turn + 1
            edges = (
                router.fresh(liked)
                if self.best is None or 10 * turn <= attempts
                else router.varied(self.best)
            )
            if edges is not None:
                self.keep(edges)
            failures = 0 if self.value < before else failures + 1

    def explore(self) -> None:
        relaxation, effort = self.relaxation, self.effort
        if self.sparse and self.best is None and relaxation.start():
            # The LP of few terminals is slow, and a time limit should not find us without a design.
            self.reroute(1)
        if self.whole_problem and self.best is not None and effort.gap:
            # The cutoff would stop this solve short of the LP's value, which every result's bound reaches.
            relaxation.solve()
            self.bound = max(self.bound, min(relaxation.bound, self.value))
        if self.model.paired and self.whole_problem and math.isfinite(effort.work) and relaxation.approach():
            self.use_unfinished_root()
        elif self.solve_root() and self.find_design() and (effort.work or self.best is None):
            self.branch()
        if effort.work and self.best is not None and self.whole_problem:
            self.keep(exchange(self.instance, self.best, self.model.design(relaxation.edges), self.clock))

    def use_unfinished_root(self) -> None:
        """Make do with an LP on arcs that would take many times longer to finish, and gain little."""
        self.prove(self.relaxation.bound)
        self.guide = self.make_guide()
        self.complete()
        # Every result's bound reaches the plain LP's value, which an unfinished LP need not.
        plain = Relaxation(biset_model(self.instance), self.backend, self.clock)
        plain.solve()
        self.relaxation.lp.seconds += plain.lp.seconds
        self.prove(plain.bound)
        if self.best is None and math.isfinite(self.bound):
            self.branch()

    def branch(self) -> None:
        relaxation, lp = self.relaxation, self.relaxation.lp
        if not self.solve_root():
            return
        if self.best is not None:
            relaxation.narrow(self.cutoff() - relaxation.bound)
            if not (self.solve_root() and self.strengthen(self.effort.cut_rounds // 4)):
                return
        self.tree = Tree(relaxation, self.accept, self.cutoff, self.tighten)
        began = lp.work
        while lp.work - began < max(self.effort.work, _WORK_TO_FIND_ANY * (self.best is None)):
            alive = self.tree.advance()
            self.prove(self.tree.bound)
            if not alive:
                break

    def make_guide(self) -> Guide | None:
        if not self.whole_problem:
            return None
        relaxation, design = self.relaxation, self.model.design
        reduced: Floats = relaxation.reduced_costs()
        count = _GUIDE_PER_NODE * self.model.network.nodes * (1 + self.model.network.directed)
        outside = relaxation.outside(float(np.median(np.abs(reduced))), width=2)
        edges, reduced = np.append(relaxation.edges, outside.edges), np.append(reduced, outside.reduced)
        count += int(np.sum(relaxation.x > ZERO))
        support = design(relaxation.edges[relaxation.x > ZERO])
        promising = union(support, design(edges[np.argsort(reduced, kind="stable")[:count]]))
        return Guide(support, design(relaxation.chosen(1 - ZERO)), promising)

    def wind_up(self) -> None:
        """After a stop, take a moment to turn the LP's state into a bound and a design."""
        relaxation = self.relaxation
        if self.tree is None and self.bound == 0:
            with Clock(_GRACE_SECONDS) as relaxation.clock, contextlib.suppress(Stopped):
                relaxation.prove()
                self.prove(relaxation.bound)
            relaxation.clock = NEVER
        if self.best is not None:
            return
        with Clock(2 * _GRACE_SECONDS) as grace:
            for columns in (relaxation.edges[relaxation.x > ZERO], relaxation.edges):
                edges = self.model.design(columns)
                short = self.instance.graph(edges).cuts(
                    self.instance.requirement.plan, most=1, stop=grace.flag
                )
                if not short.size:
                    whole = self.model.design(relaxation.edges[relaxation.x >= 0.5])
                    edges = prune(self.instance, edges, floats(np.isin(edges, whole)), grace)
                    self.best = None if grace.stopped else edges
                    return
