"""What dual ascent says about the trees that hold an edge."""

from __future__ import annotations

from functools import cached_property

import attrs
import numpy as np

from solvers.lp.dual_ascent import ascend
from solvers.presolve.nearest import nearest
from solvers.presolve.steiner import Change, SteinerGraph
from solvers.runtime.arrays import Floats, Ints, ints, without
from solvers.runtime.clock import Clock


@attrs.frozen(eq=False, slots=False)
class Ascent:
    """A tree, directed away from `root`, costs at least `bound` plus the `reduced` costs of its arcs."""

    graph: SteinerGraph
    root: int
    bound: float
    reduced: Floats

    @classmethod
    def of(cls, graph: SteinerGraph, root: int, order: Ints, slack: float, clock: Clock) -> Ascent:
        """Run dual ascent on a graph with whole costs. `order` lists the terminals, and breaks ties."""
        bound, found = ascend(graph.into, graph.arc_cost[graph.arcs_into], root, order, slack, clock)
        reduced = np.empty(len(found))
        reduced[graph.arcs_into] = found
        return cls(graph, root, bound, reduced)

    @cached_property
    def from_root(self) -> Floats:
        """The least reduced cost of a path from the root to each node."""
        return nearest(self.graph.out, self.reduced[self.graph.arcs_out], ints([self.root]), 1).distance[:, 0]

    @cached_property
    def onward(self) -> Floats:
        """The same from each node to a terminal other than the root."""
        graph = self.graph
        leaves = graph.terminals[graph.terminals != self.root]
        return nearest(graph.into, self.reduced[graph.arcs_into], leaves, 1).distance[:, 0]

    @cached_property
    def surcharge(self) -> Floats:
        """What a tree without needless edges costs at least above `bound`, if it holds each edge."""
        graph, ways = self.graph, 2 - self.graph.directed
        tail, head = np.array([graph.tail, graph.head])[:ways], np.array([graph.head, graph.tail])[:ways]
        through = self.from_root[tail] + self.reduced.reshape(ways, -1) + self.onward[head]
        least: Floats = np.where(head == self.root, np.inf, through).min(axis=0)
        return least


def too_dear(ascent: Ascent, upper: float, spared: Ints) -> Change:
    """Drop the edges, other than `spared`, that no tree cheaper than `upper` holds."""
    return Change(without(np.flatnonzero(ascent.surcharge >= upper - ascent.bound), spared))
