"""The steps of a split. Each hands out a batch of cells, and keeps the best design and bound."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from reductions.improving.split.cell_leaves import Draft, Polish, QuickBound, RootBound
from reductions.improving.split.islands import islands, last_resort
from reductions.improving.split.layout import cells, places
from reductions.improving.split.merging import Change, merged
from reductions.improving.split.parts import Part, among_all
from reductions.improving.split.seams import Seams
from reductions.improving.split.shares import bounding_cells
from reductions.improving.split.tour_windows import tour_windows
from reductions.improving.split.windows import Window, windows
from reductions.leaves import Construction, Search
from reductions.problems import Optimise, Subproblem
from reductions.solution import Solution, better, proven, within_bounds
from reductions.stage import Context, Yielding
from solvers.graph.boxes import Boxes
from solvers.graph.instance import Instance
from solvers.graph.neighbours import cheapest_per_node
from solvers.runtime.arrays import Ints, union, without
from solvers.runtime.effort import Effort

_SPARE = 4
"""A node has so many near edges more than it needs paths."""


class Rounds:
    """The state of one split."""

    def __init__(self, problem: Optimise, context: Context, size: int) -> None:
        instance, network = problem.instance, problem.instance.network
        self._instance, self._offset, self._context, self._size = instance, problem.offset, context, size
        self.best, self.design = problem.design, within_bounds(instance, problem.design)
        """`design` is that of `best`, if it is within the degree bounds."""
        self._proven = proven(instance, self.best, context.gap)
        self._places = places(instance)
        self._label = cells(self._places, size, 0)
        self.cells = int(self._label.max()) + 1
        self._bounds = np.zeros(self.cells)
        self._boxes = Boxes.of(network.geometry) if instance.generates and network.geometry else None
        self._held = instance
        """The instance that the design is held to. It may ask more than the problem does."""

    @cached_property
    def _near(self) -> Ints:
        instance, network = self._instance, self._instance.network
        near, count = instance.listed, instance.requirement.k + _SPARE
        if len(near) > 2 * count * network.nodes:
            near = cheapest_per_node(network, near, count)
        if self._boxes is None:
            return near
        every = np.arange(network.nodes)
        u, v, _ = self._boxes.partners(count, every, np.zeros(len(every)), np.full(len(every), np.inf))
        return union(near, without(network.generated(u, v), instance.bought))

    @cached_property
    def _bounding(self) -> list[Instance]:
        return bounding_cells(self._instance, self._label, self._near, self._boxes)

    @property
    def _seams(self) -> Seams:
        return Seams(self._held, self._near, self._boxes, self._context.clock)

    @property
    def unsettled(self) -> bool:
        return not (self._context.clock.stopped or self._proven)

    @property
    def is_tour(self) -> bool:
        """Whether the design, with the bought edges, is one ring through all nodes."""
        instance, requirement = self._held, self._held.requirement
        if self.design is None or requirement.directed or requirement.k != 2:
            return False
        degrees = instance.network.degrees(union(self.design, instance.bought))[0]
        return (requirement.spanning or requirement.out_connectivity) and bool((degrees == 2).all())

    def _keep(self, solution: Solution) -> None:
        instance, clock = self._instance, self._context.clock
        self.best = better(instance, solution, self.best)
        self.design, clock.offset = within_bounds(instance, self.best), self._offset
        self._proven = proven(instance, self.best, self._context.gap)
        if self.design is not None:
            clock.report(instance.cost(self.design), self.best.bound)

    def _ask(self, batch: list[Subproblem]) -> Yielding[list[Solution]]:
        # The figures of a cell say nothing of the whole.
        self._context.clock.offset = math.nan
        return (yield batch)

    def _hold_to_all(self) -> None:
        """Give paths from a root to all nodes as paths between all, which seams and sketches can keep."""
        requirement = self._instance.requirement
        if not self._held.requirement.spanning:
            self._held = self._instance.but(requirement=among_all(requirement.shared, requirement.k))

    def _join(self, parts: list[Part], answers: list[Solution]) -> None:
        if all(answer.found for answer in answers):
            network = self._instance.network
            design = union(*(part.up(network, it.edges) for part, it in zip(parts, answers, strict=True)))
            if (joined := self._seams.mended(design)) is not None:
                self._keep(Solution(joined))

    def begin(self) -> Yielding[None]:
        """Find a first design and a first bound: from the cells where they can be joined, or else whole."""
        instance, seed, clock = self._instance, self._context.seed, self._context.clock
        parts, drafts = islands(instance, self._label) if self.design is None else [], list[Solution]()
        if parts:
            self._hold_to_all()
            drafts = yield from self._ask([Draft(part.instance, seed) for part in parts])
            self._join(parts, drafts)
        if self.design is None and not clock.stopped:
            self._held, parts, clock.offset = instance, [], self._offset
            self._keep((yield [Construction(instance, Effort(gap=self._context.gap), seed)])[0])
        elif self.unsettled:
            yield from self._bound([QuickBound(cell, seed) for cell in self._bounding])
        if parts and self._boxes is not None and clock.stopped and not self._bounds.all():
            self._keep(last_resort(instance, self._places, self._boxes))
        if parts and instance.requirement.k > 2 and self.unsettled:
            # A thickened tour is far from the best design, and each cell alone can come near.
            starts = [(part.instance, draft.edges) for part, draft in zip(parts, drafts, strict=True)]
            found = yield from self._ask(
                [
                    Construction(cell, Effort(), seed, start)
                    if tight(cell)
                    else Search(cell, Effort(), seed, start)
                    for cell, start in starts
                ]
            )
            self._join(parts, [new if new.found else old for new, old in zip(found, drafts, strict=True)])

    def _bound(self, batch: list[Subproblem]) -> Yielding[None]:
        answers = yield from self._ask(batch)
        self._bounds = np.maximum(self._bounds, [answer.bound for answer in answers])
        total = math.fsum(self._bounds.tolist()) * (1 - 1e-15)
        self._keep(Solution(found=False, bound=total, firm=all(answer.firm for answer in answers)))

    def tighten(self, cut_rounds: int) -> Yielding[None]:
        """Raise the bound by the cells' LPs."""
        if self.unsettled:
            yield from self._bound(
                [RootBound(cell, self._context.seed, cut_rounds) for cell in self._bounding]
            )

    def search(self, turn: int, polish: float) -> Yielding[None]:
        """Improve the design by local search in each cell of a turned cut."""
        effort, seed = Effort(polish=polish), self._context.seed + turn
        if self.is_tour:
            return self._improve(turn, lambda cell: Polish(cell.instance, seed, effort, cell.design))
        return self._improve(turn, lambda cell: Construction(cell.instance, effort, seed, cell.design))

    def optimise(self, turn: int) -> Yielding[None]:
        """Improve the design by the whole default method in each cell of a turned cut."""
        return self._improve(turn, lambda cell: Optimise(cell.instance, Solution(cell.design)))

    def _improve(self, turn: int, problem: Callable[[Window], Subproblem]) -> Yielding[None]:
        if (design := self.design) is None or not self.unsettled:
            return
        clock, label, changes = self._context.clock, cells(self._places, self._size, turn), []
        if self.is_tour:
            # A tour stays one, for then all that its cells can break together is mended by exchanges.
            self._hold_to_all()
            opened, mend = tour_windows(self._held, design, label), self._seams.mended
        else:
            opened, mend = windows(self._held, design, label, clock), self._checked
        for cell, answer in zip(opened, (yield from self._ask(list(map(problem, opened)))), strict=True):
            edges, cost = within_bounds(cell.instance, answer), cell.instance.cost
            if edges is not None and cost(edges) < cost(cell.design):
                changes.append(
                    Change(cell.up(without(cell.design, edges)), cell.up(without(edges, cell.design)))
                )
        self._keep(Solution(merged(self._held, design, changes, mend, clock)))

    def _checked(self, design: Ints) -> Ints | None:
        return design if self._held.connected_by(design) else None


def tight(instance: Instance) -> bool:
    """Tell whether most nodes have no port to spare. A dive is then slow, and loses to local search."""
    return bool(np.median(instance.max_degree) <= instance.requirement.k)
