"""What the edges of a reduced graph stand for."""

from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np

from solvers.runtime.arrays import Ints, among, gather, id_set, ints, union


class Paths(NamedTuple):
    """Path i leads from `tail[i]` to `head[i]`, over the edges `edge[start[i]:start[i + 1]]`."""

    tail: Ints
    head: Ints
    start: Ints
    edge: Ints

    @classmethod
    def single(cls, tail: Ints, head: Ints, edges: Ints) -> Paths:
        """Return each of `edges` as a path, given their ends."""
        return cls(tail, head, np.arange(len(edges) + 1), edges)

    def plus(self, other: Paths) -> Paths:
        start = np.append(self.start, other.start[1:] + len(self.edge))
        tail, head = np.append(self.tail, other.tail), np.append(self.head, other.head)
        return Paths(tail, head, start, np.append(self.edge, other.edge))

    def take(self, picked: Ints) -> Paths:
        start, at = gather(self.start, picked)
        return Paths(self.tail[picked], self.head[picked], start, self.edge[at])

    def sums(self, values: np.ndarray) -> np.ndarray:
        """Return each path's sum of `values`, of which there is one for each entry of `edge`."""
        count = len(self.tail)
        return np.bincount(np.repeat(np.arange(count), np.diff(self.start)), values, count)


NO_PATHS = Paths.single(ints(), ints(), ints())


@attrs.frozen(eq=False)
class Step:
    """One reduction. Edge i after it is path i of the edges before it, and every design gets `fixed`."""

    paths: Paths
    fixed: Ints = attrs.field(default=(), converter=id_set)

    def back(self, edges: Ints) -> Ints:
        """Return the earlier edges that a design stands for."""
        return union(self.fixed, self.paths.edge[gather(self.paths.start, edges)[1]])

    def forward(self, edges: Ints) -> Ints:
        """Return the later edges whose whole paths lie in a design."""
        return np.flatnonzero(self.paths.sums(~among(self.paths.edge, edges)) == 0)


@attrs.frozen(eq=False)
class Postsolve:
    """The steps that led to a graph, first to last."""

    steps: tuple[Step, ...] = ()

    def then(self, *steps: Step) -> Postsolve:
        return Postsolve((*self.steps, *steps))

    def back(self, edges: Ints) -> Ints:
        """Return the edges of the first graph that a design of the last stands for."""
        for step in reversed(self.steps):
            edges = step.back(edges)
        return edges

    def forward(self, edges: Ints) -> Ints:
        """Return what is left in the last graph of a design of the first. It need not be a design."""
        for step in self.steps:
            edges = step.forward(edges)
        return edges
