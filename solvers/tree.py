"""The branch-and-cut tree: best bound first, plunging, with reliability branching."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable

import attrs
import numpy as np

from solvers.arrays import Floats, Ints, floats, ints
from solvers.bundles import Bundles, Limit
from solvers.relaxation import Relaxation

_PROBES = 8
_PROBE_ITERATIONS = 25
_RELIABLE = 2
_PLUNGE = 0.3
"""A child is taken next unless it lies beyond this share of the way from the best bound to the cutoff."""


@attrs.frozen(eq=False)
class _Node:
    """A subproblem: its parent's, with more columns fixed."""

    bound: float
    parent: _Node | None = None
    columns: Ints = attrs.field(factory=ints)
    values: Floats = attrs.field(factory=floats)
    limits: tuple[Limit, ...] = ()


class Tree:
    """Searches below a solved root. `accept` takes each whole solution; `cutoff` says what to beat."""

    def __init__(
        self,
        relaxation: Relaxation,
        accept: Callable[[Ints], None],
        cutoff: Callable[[], float],
        tighten: Callable[[], int],
    ) -> None:
        self._relaxation, self._accept, self._cutoff, self._tighten = relaxation, accept, cutoff, tighten
        self._root = relaxation.bound, relaxation.reduced_costs()
        self._open: list[tuple[float, int, _Node]] = []
        self._next: _Node | None = _Node(relaxation.bound)
        self._bundles = Bundles(relaxation)
        self._order = itertools.count()
        self._unproven = math.inf
        self._gain, self._trials = np.zeros((2, 2, 0))
        self.nodes = 0

    @property
    def bound(self) -> float:
        """No solution below the cutoff is cheaper than this."""
        waiting = self._open[0][0] if self._open else math.inf
        return min(waiting, self._next.bound if self._next else math.inf, self._unproven)

    def advance(self) -> bool:
        """Work on one node; tell whether there was one."""
        while self._next is None or self._next.bound >= self._cutoff():
            if not self._open:
                self._next = None
                return False
            self._next = heapq.heappop(self._open)[2]
        self.nodes += 1
        children = self._expand(self._next)
        self._next = None
        cutoff = self._cutoff()
        best = min(self._open[0][0] if self._open else math.inf, children[0].bound if children else math.inf)
        if children and (math.isinf(cutoff) or children[0].bound <= best + _PLUNGE * (cutoff - best)):
            self._next = children.pop(0)
        for child in children:
            heapq.heappush(self._open, (child.bound, -next(self._order), child))
        return True

    def _enter(self, node: _Node | None) -> None:
        lp = self._relaxation.lp
        lower, upper = np.zeros(len(lp.x)), np.ones(len(lp.x))
        bound, reduced = self._root
        margin = self._cutoff() - bound
        upper[: len(reduced)][reduced >= margin] = 0
        lower[: len(reduced)][-reduced >= margin] = 1
        limits: list[Limit] = []
        while node is not None:
            limits += node.limits
            lower[node.columns] = upper[node.columns] = node.values
            node = node.parent
        lp.set_bounds(lower, upper)
        self._bundles.impose(limits)

    def _expand(self, node: _Node) -> list[_Node]:
        """Return the node's children, the more promising first."""
        relaxation, lp = self._relaxation, self._relaxation.lp
        self._enter(node)
        if not relaxation.solve(cutoff=self._cutoff()):
            return []
        if len(relaxation.fractional()) and self._tighten() and not relaxation.solve(cutoff=self._cutoff()):
            return []
        bound, candidates = max(node.bound, relaxation.bound), relaxation.fractional()
        if not len(candidates):
            self._accept(relaxation.chosen())
            if bound < self._cutoff():
                # The LP was too inexact to show that this solution is the node's best.
                self._unproven = min(self._unproven, bound)
            return []
        reduced = relaxation.reduced_costs()
        settled = np.flatnonzero(
            (np.abs(reduced) >= self._cutoff() - relaxation.bound) & (lp.lower < lp.upper)
        )
        node = _Node(bound, node, settled, floats(reduced[settled] < 0))
        if sides := self._bundles.split_root() or self._bundles.split():
            return [_Node(bound, node, limits=(side,)) for side in sides]
        column = self._choose(
            candidates[~np.isin(candidates, settled)] if len(settled) else candidates, candidates
        )
        values = (1.0, 0.0) if lp.x[column] >= 0.3 else (0.0, 1.0)
        return [_Node(bound, node, ints([column]), floats([value])) for value in values]

    def _choose(self, columns: Ints, fallback: Ints) -> int:
        """Return the column whose two branches promise to raise the bound most."""
        relaxation, lp = self._relaxation, self._relaxation.lp
        columns = columns if len(columns) else fallback
        if grown := len(lp.x) - self._gain.shape[1]:
            self._gain, self._trials = (np.pad(a, ((0, 0), (0, grown))) for a in (self._gain, self._trials))
        x = lp.x[columns]
        distance = np.array([x, 1 - x])
        trials, value = self._trials[:, columns], float(np.sum(lp.cost * lp.x))
        mean = (self._gain.sum(axis=1, keepdims=True) + 1) / (self._trials.sum(axis=1, keepdims=True) + 1)
        guess = mean * (lp.cost[columns] + 1) / (lp.cost[columns] + 1).mean()
        gain = distance * np.where(trials > 0, self._gain[:, columns] / np.maximum(trials, 1), guess)
        room = min(self._cutoff() * relaxation.scale - value, abs(value) + 1)
        floor = 1e-3 * max(room, 1e-9)
        order = np.argsort(-np.maximum(gain, floor).prod(axis=0), kind="stable")[:_PROBES]
        if len(probed := order[trials[0, order] < _RELIABLE]):
            gain[:, probed] = np.clip(lp.probe(columns[probed], _PROBE_ITERATIONS) - value, 0, max(room, 0))
            self._gain[:, columns[probed]] += gain[:, probed] / np.maximum(distance[:, probed], 0.05)
            self._trials[:, columns[probed]] += 1
        return int(columns[order[np.argmax(np.maximum(gain[:, order], floor).prod(axis=0))]])
