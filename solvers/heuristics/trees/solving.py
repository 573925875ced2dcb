"""An instance that asks for one tree: its graph, its first tree, and the loop that improves and bounds it."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.graph.neighbours import near_pairs
from solvers.heuristics.trees.narrowing import Narrowing, Plan
from solvers.heuristics.trees.search import PASSES, TreeSearch
from solvers.presolve.steiner import SteinerGraph, steiner_graph
from solvers.presolve.units import in_units
from solvers.runtime.arrays import Ints, among, ints, union
from solvers.runtime.clock import Clock
from solvers.runtime.cutoffs import raised_to_step

_MOST_PLACED = 300
"""Up to so many placed nodes, the graph has all pairs."""
_NEAR = 8


def _candidates(instance: Instance, design: Ints) -> tuple[Ints, bool]:
    """Return the edges to work with, and whether they are all that may be bought."""
    network = instance.network
    if not instance.generates or network.geometry is None:
        return instance.listed, True
    if len(placed := network.geometry.placed) <= _MOST_PLACED:
        pairs = network.generated(np.repeat(placed, len(placed)), np.tile(placed, len(placed)))
        return union(instance.listed, pairs), True
    edges = union(instance.candidates(_NEAR), design)
    # A straight link beats a zigzag over relays, so the nodes that matter get near pairs of their own.
    branching = np.flatnonzero(np.sum(network.degrees(design), axis=0) > 2)
    key = np.intersect1d(union(instance.requirement.terminals, branching), placed)
    if 1 < len(key) < len(placed):
        points = np.full_like(network.geometry.points, np.nan)
        points[key] = network.geometry.points[key]
        sparse = attrs.evolve(network, geometry=attrs.evolve(network.geometry, points=points))
        edges = union(edges, near_pairs(sparse, _NEAR))
    return edges, False


@attrs.frozen(eq=False)
class Trees:
    """The graph of an instance, whose edges have the `ids`. Only if it is `complete` do its bounds hold."""

    graph: SteinerGraph
    ids: Ints
    complete: bool
    step: float

    @classmethod
    def of(cls, instance: Instance, design: Ints | None = None) -> Trees:
        """Return the graph. If it cannot have all edges, it has those of `design` and some that suit it."""
        edges, complete = _candidates(instance, ints() if design is None else design)
        return cls(*steiner_graph(instance, edges), complete, instance.cost_step)

    def design(self, tree: Ints) -> Ints:
        return self.ids[tree[~self.graph.free[tree]]]

    def edges(self, design: Ints) -> Ints:
        """Return the graph's edges that are bought, or in a design."""
        return np.flatnonzero(self.graph.free | among(self.ids, design))

    def tree(
        self, design: Ints | None, random: np.random.Generator, clock: Clock, passes: int = PASSES
    ) -> Ints | None:
        """Return a tree, grown along a design if one is given, or None if the graph has none."""
        search = TreeSearch(self.graph, random, clock)
        if design is None:
            return search.build(self.graph.length, passes=passes)
        return search.around(self.edges(design), passes=passes)

    def narrowing(
        self,
        tree: Ints,
        random: np.random.Generator,
        clock: Clock,
        gap: float,
        report: Callable[[float, float], None] | None = None,
    ) -> tuple[Narrowing, float]:
        """Return the loop at its start, and the unit of its costs."""
        known = self.graph.total(np.arange(self.graph.size) if self.graph.excess(tree) else tree)
        graph, unit = in_units(self.graph, known, self.step)
        watch = functools.partial(_in_money, report, unit) if report else None
        return Narrowing(TreeSearch(graph, random, clock), tree, gap, watch), unit

    def bound(self, units: float, unit: float) -> float:
        """Return what a bound of a loop proves for the instance."""
        return raised_to_step(units * unit, self.step) if self.complete else 0.0


def _in_money(report: Callable[[float, float], None], unit: float, cost: float, bound: float) -> None:
    report(cost * unit, bound * unit)


def solve(loop: Narrowing, plan: Plan) -> None:
    """Run a fresh loop. With degree bounds, first run one without, whose tree often needs little repair."""
    graph, search = loop.graph, loop.search
    if graph.bounded and not graph.directed:
        free = Narrowing(attrs.evolve(search, graph=graph.unbounded()), loop.tree)
        free.run(plan)
        loop.offer(search.around(free.best))
        loop.prove(free.lower)
    loop.run(plan if math.isfinite(loop.upper) else plan._replace(rounds=min(plan.rounds, 3)))
