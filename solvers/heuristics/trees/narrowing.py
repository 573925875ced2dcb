"""Reductions, dual ascent and heuristics in one loop: each makes the others stronger."""

from __future__ import annotations

import math
from collections import Counter

import attrs
import numpy as np

from solvers.heuristics.trees.search import TreeSearch
from solvers.presolve.alternatives import Reach, alternatives
from solvers.presolve.degrees import low_degrees
from solvers.presolve.postsolve import Postsolve
from solvers.presolve.reduced_costs import Ascent, too_dear
from solvers.presolve.short_links import short_links
from solvers.presolve.steiner import Change, SteinerGraph
from solvers.runtime.arrays import Ints, ints, union, without
from solvers.runtime.clock import Clock

_REACHES = Reach(0, 1, 0), Reach(1, 12, 12), Reach(3, 60, 24), Reach(5, 300, 48)
_WORTHWHILE = 0.04
"""A round that removes a smaller share of the edges has stalled."""


class Narrowing:
    """A graph with whole costs that shrinks around its best tree.

    Either `best`, a tree of the first graph that costs `upper`, is a cheapest one, or a cheapest one maps
    back from `graph`. `tree` is a good tree of `graph`, which the tests that need `upper` leave whole.
    """

    def __init__(self, graph: SteinerGraph, tree: Ints, random: np.random.Generator, clock: Clock) -> None:
        self._first = self._search = TreeSearch(graph, random, clock)
        self._random, self._clock = random, clock
        self.graph, self.postsolve, self.fixed = graph, Postsolve(), 0.0
        self.best, self.upper, self.lower = tree, math.inf, 0.0
        self.removed: Counter[str] = Counter()
        self._tree, self._whole = tree, True
        self.offer(tree)

    @property
    def over(self) -> bool:
        return self.lower >= self.upper or self._clock.stopped

    @property
    def tree(self) -> Ints:
        if not self._whole:
            self._tree, self._whole = self._search.around(self._tree, passes=0), True
            self.offer(self._tree)
        return self._tree

    def offer(self, tree: Ints | None) -> None:
        """Keep a tree of `graph` if it is better."""
        if tree is None:
            return
        if (merit := self._search.merit(tree)) <= self._search.merit(self.tree):
            self._tree = tree
        if not merit[0] and self.fixed + merit[1] < self.upper:
            self.best = self.postsolve.back(tree)
            if self._first.graph.classic and self.postsolve.steps:
                # Bypasses may overlap, and merged edges of no cost may lead nowhere.
                self.best = self._first.within(self.best)
            self.upper = self._first.merit(self.best)[1]

    def _prove(self, bound: float) -> None:
        self.lower = min(max(self.lower, self.fixed + bound), self.upper)

    def _apply(self, name: str, change: Change) -> None:
        if not change:
            return
        graph, step = self.graph.changed(change)
        tree = step.forward(self._tree)
        self._whole &= not len(change.fixed) and np.array_equal(step.back(tree), self._tree)
        self.removed[name] += self.graph.size - graph.size
        self.fixed += float(self.graph.cost[change.fixed].sum())
        self.graph, self.postsolve, self._tree = graph, self.postsolve.then(step), tree
        self._search = attrs.evolve(self._search, graph=graph)
        if len(graph.terminals) == 1:
            self._tree, self._whole = ints(), True
            self.offer(self._tree)
            self._prove(0.0)

    def simplify(self, reach: Reach | None = None) -> None:
        """Apply the tests that need no bound, while they pay."""
        size = math.inf
        while self.graph.classic and self.graph.size < (1 - _WORTHWHILE) * size and not self.over:
            size = self.graph.size
            self._apply("degrees", low_degrees(self.graph))
            if reach is not None and not self.over:
                self._apply("alternatives", alternatives(self.graph, reach, self._random, self._clock, ints()))
                self._apply("degrees", low_degrees(self.graph))
            if not self.over:
                self._apply("short links", short_links(self.graph))

    def ascend(self, slack: float = 1.1) -> Ascent:
        """Raise the bound by dual ascent from some root."""
        order = self._random.permutation(self.graph.terminals)
        ascent = Ascent.of(self.graph, self._search.some_root(), order, slack, self._clock)
        self._prove(ascent.bound)
        return ascent

    def recombine(self, trees: list[Ints], extra: Ints, rounds: int) -> None:
        """Solve the small graph of our tree, some others and `extra` edges."""
        graph = self.graph
        others = without(np.arange(graph.size), union(self.tree, extra, *trees))
        part, step = graph.changed(Change(others))
        inner = Narrowing(part, step.forward(self.tree), self._random, self._clock)
        inner.run(rounds, 0, 1)
        self.offer(self._search.within(step.back(inner.best), passes=8))

    def _find_trees(self, ascent: Ascent, starts: int) -> None:
        graph, search = self.graph, self._search
        cost, reduced = graph.cost[graph.out.edge], ascent.reduced[graph.arcs_out]
        weights = [np.where(reduced > 0, np.inf, cost)]
        weights += [search.shaken(0.3) * (0.3 if i % 2 else 1.0) + reduced * (i % 2) for i in range(starts)]
        roots = [ascent.root, *(ascent.root if i % 2 else None for i in range(starts))]
        trees = [t for w, r in zip(weights, roots) if not self.over and (t := search.build(w, r)) is not None]
        trees.append(self.tree)
        for tree in trees:
            self.offer(tree)
        if starts and not self.over:
            self.recombine(trees, ints(), 3)

    def run(self, rounds: int, starts: int, patience: int) -> None:
        """Go on for some rounds, or until `patience` of them have stalled."""
        self.simplify(_REACHES[0])
        stalls = 0
        for _ in range(rounds):
            if self.over or stalls >= patience:
                break
            size, ascent = self.graph.size, self.ascend()
            self._find_trees(ascent, starts)
            if self.over:
                break
            upper = self.upper - self.fixed
            if self.graph.classic:
                reach = _REACHES[min(1 + stalls, len(_REACHES) - 1)]
                change = alternatives(self.graph, reach, self._random, self._clock, self.tree, ascent, upper)
                self._apply("extended reduced costs", change)
            elif math.isfinite(upper):
                self._apply("reduced costs", too_dear(ascent, upper, self.tree))
            self.simplify(_REACHES[0])
            stalls += self.graph.size > (1 - _WORTHWHILE) * size
            if getattr(self, "trace", 0):
                import time
                print(f"   {time.process_time():.2f} m={self.graph.size} t={len(self.graph.terminals)} {self.lower:.0f} {self.upper:.0f} stalls {stalls}")
