"""Reductions, dual ascent and heuristics in one loop: each makes the others stronger."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from solvers.heuristics.trees.search import PASSES, TreeSearch
from solvers.presolve.alternatives import Reach, alternatives
from solvers.presolve.degrees import low_degrees
from solvers.presolve.postsolve import Postsolve
from solvers.presolve.reduced_costs import Ascent, too_dear
from solvers.presolve.short_links import short_links
from solvers.presolve.steiner import Change
from solvers.runtime.arrays import Ints, ints, union, without

_REACHES = Reach(0, 1, 0), Reach(1, 12, 12), Reach(3, 60, 24), Reach(5, 300, 48)
_WORTHWHILE = 0.04
"""A round that removes a smaller share of the edges has stalled."""
_CLOSING = 0.8
"""Unless it leaves less than this share of the gap."""
_NOISE = 0.3
_TURNS = 12


class Plan(NamedTuple):
    """The most rounds, the shaken starts in each, and how many may stall. Each stall deepens the tests."""

    rounds: int
    starts: int
    patience: int


_INNER = Plan(3, 0, 1)


class Narrowing:
    """A graph with whole costs that shrinks around its best tree.

    Either `best`, a tree of the first graph that costs `upper`, is a cheapest one, or a cheapest one maps
    back from `graph`. `tree` is a good tree of `graph`, which the tests that need `upper` leave whole.
    """

    def __init__(
        self,
        search: TreeSearch,
        tree: Ints,
        gap: float = 0.0,
        watch: Callable[[float, float], None] | None = None,
    ) -> None:
        self._first = self.search = search
        self._random, self._clock, self._gap, self._watch = search.random, search.clock, gap, watch
        self.graph, self.postsolve, self.fixed = search.graph, Postsolve(), 0.0
        self.best, self.upper, self.lower = tree, math.inf, 0.0
        self.removed: Counter[str] = Counter()
        self._tree, self._whole = tree, True
        self.offer(tree)

    @property
    def over(self) -> bool:
        return self.lower * (1 + self._gap) >= self.upper or self._clock.stopped

    @property
    def tree(self) -> Ints:
        if not self._whole:
            mended = self.search.around(self._tree, passes=PASSES if self.graph.bounded else 0)
            assert mended is not None
            self._tree, self._whole = mended, True
            self.offer(mended)
        return self._tree

    def offer(self, tree: Ints | None) -> None:
        """Keep a tree of `graph` if it is better."""
        if tree is None:
            return
        if (merit := self.search.merit(tree)) <= self.search.merit(self.tree):
            self._tree = tree
        if not merit[0] and self.fixed + merit[1] < self.upper:
            self.best = self.postsolve.back(tree)
            if self.postsolve.steps:
                # Bypasses may overlap, and merged edges of no cost may lead nowhere.
                self.best = self._first.within(self.best)
            self.upper = self._first.merit(self.best)[1]
            self.prove(0.0)

    def prove(self, bound: float) -> None:
        """Record that no tree of `graph` costs less than `bound`."""
        self.lower = min(max(self.lower, self.fixed + bound), self.upper)
        if self._watch:
            self._watch(self.upper, self.lower)

    def _apply(self, name: str, change: Change) -> None:
        if not change:
            return
        graph, step = self.graph.changed(change)
        tree = step.forward(self._tree)
        self._whole &= not len(change.fixed) and np.array_equal(step.back(tree), self._tree)
        self.removed[name] += self.graph.size - graph.size
        self.fixed += self.graph.total(change.fixed)
        self.graph, self.postsolve, self._tree = graph, self.postsolve.then(step), tree
        self.search = attrs.evolve(self.search, graph=graph)
        if len(graph.terminals) == 1:
            self._tree, self._whole = ints(), True
            self.offer(self._tree)
            self.prove(0.0)

    def simplify(self) -> None:
        """Apply the tests that need no bound, while they pay."""
        size = math.inf
        while self.graph.size < (1 - _WORTHWHILE) * size and not self.over:
            size = self.graph.size
            self._apply("degrees", low_degrees(self.graph))
            if self.graph.directed or self.over:
                continue
            # A tree within tight degree bounds may be hard to find again.
            spared = self.tree if self.graph.bounded else ints()
            self._apply(
                "alternatives", alternatives(self.graph, _REACHES[0], self._random, self._clock, spared)
            )
            self._apply("degrees", low_degrees(self.graph))
            if not self.over:
                self._apply("short links", short_links(self.graph))

    def ascend(self, slack: float = 1.1) -> Ascent:
        """Raise the bound by dual ascent from some root."""
        order = self._random.permutation(self.graph.terminals)
        ascent = Ascent.of(self.graph, self.search.some_root(), order, slack, self._clock)
        self.prove(ascent.bound)
        return ascent

    def recombine(self, edges: Ints, plan: Plan = _INNER) -> None:
        """Solve, as far as the plan goes, the small graph of our tree and some more edges."""
        graph = self.graph
        part, step = graph.changed(Change(without(np.arange(graph.size), union(self.tree, edges))))
        inner = Narrowing(TreeSearch(part, self._random, self._clock), step.forward(self.tree))
        inner.run(plan)
        if math.isfinite(inner.upper):
            self.offer(self.search.within(step.back(inner.best), passes=PASSES))

    def _find_trees(self, ascent: Ascent, starts: int, stalls: int) -> None:
        """Grow a tree on the arcs that the ascent saturates, and others under shaken costs; then mix them."""
        graph, search, trees = self.graph, self.search, []
        cost, reduced = graph.length, ascent.reduced[graph.arcs_out]
        for start in range(starts + 1):
            if self.over:
                return
            if not start:
                tree = search.build(np.where(reduced > 0, np.inf, cost), ascent.root)
            elif start % 2:
                tree = search.build(search.shaken(_NOISE))
            else:
                tree = search.build(_NOISE * search.shaken(_NOISE) + reduced, ascent.root)
            trees += [self.tree, ints() if tree is None else tree]
            self.offer(tree)
        if starts and stalls and not self.over:
            trees += [self.tree, search.wander(self.tree, _TURNS, _NOISE * 3.0 ** ((stalls - 1) % 3 - 1))]
            self.offer(trees[-1])
        if starts and not self.over:
            self.recombine(union(*trees))

    def run(self, plan: Plan) -> None:
        """Go on until the plan's rounds are used up, or have stalled too often."""
        self.simplify()
        stalls = 0
        for _ in range(plan.rounds):
            if self.over or stalls >= plan.patience:
                break
            size, gap, ascent = self.graph.size, self.upper - self.lower, self.ascend()
            self._find_trees(ascent, plan.starts, stalls)
            if self.over:
                break
            upper = self.upper - self.fixed
            if not self.graph.directed:
                reach = _REACHES[min(1 + stalls, len(_REACHES) - 1)]
                change = alternatives(self.graph, reach, self._random, self._clock, self.tree, ascent, upper)
                self._apply("reduced costs", change)
            elif math.isfinite(upper):
                self._apply("reduced costs", too_dear(ascent, upper, self.tree))
            self.simplify()
            shrunk, closed = self.graph.size / size, (self.upper - self.lower) / gap
            stalls += not (shrunk < 1 - _WORTHWHILE or closed < _CLOSING)
