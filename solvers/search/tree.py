"""The branch-and-cut tree: best bound first, with plunging."""

from __future__ import annotations

import heapq
import itertools
import math

import attrs
import numpy as np

from solvers.heuristics.run import Run
from solvers.runtime.arrays import floats
from solvers.search.branching.limits import LimitRows
from solvers.search.branching.protocol import Branch, Limit
from solvers.search.branching.rules import RULES

_PLUNGE = 0.3
"""A child is taken next unless it lies beyond this share of the way from the best bound to the cutoff."""


@attrs.frozen(eq=False)
class _Node:
    """A subproblem: its parent's, narrowed by a branch."""

    bound: float
    parent: _Node | None = None
    branch: Branch = attrs.field(factory=Branch)


class Tree:
    """Searches below the solved root of a run, and hands the run each whole solution."""

    def __init__(self, run: Run) -> None:
        self._run, self._relaxation, self._cutoff = run, run.relaxation, run.cutoff
        self._root = run.relaxation.bound, run.relaxation.reduced_costs()
        self._open: list[tuple[float, int, _Node]] = []
        self._next: _Node | None = _Node(run.relaxation.bound)
        self._rules, self._limits = [rule(run.relaxation) for rule in RULES], LimitRows(run.relaxation)
        self._order = itertools.count()
        self._unproven = math.inf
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
            limits += node.branch.limits
            lower[node.branch.columns] = upper[node.branch.columns] = node.branch.values
            node = node.parent
        lp.set_bounds(lower, upper)
        self._limits.impose(limits)

    def _expand(self, node: _Node) -> list[_Node]:
        """Return the node's children, the more promising first."""
        relaxation, lp = self._relaxation, self._relaxation.lp
        self._enter(node)
        if not relaxation.solve(cutoff=self._cutoff()):
            return []
        if (
            len(relaxation.fractional())
            and self._run.tighten()
            and not relaxation.solve(cutoff=self._cutoff())
        ):
            return []
        bound, candidates = max(node.bound, relaxation.bound), relaxation.fractional()
        if not len(candidates):
            self._run.accept(relaxation.chosen())
            if bound < self._cutoff():
                # The LP was too inexact to show that this solution is the node's best.
                self._unproven = min(self._unproven, bound)
            return []
        reduced = relaxation.reduced_costs()
        settled = np.flatnonzero(
            (np.abs(reduced) >= self._cutoff() - relaxation.bound) & (lp.lower < lp.upper)
        )
        node = _Node(bound, node, Branch(settled, floats(reduced[settled] < 0)))
        free = candidates[~np.isin(candidates, settled)]
        splits = (
            self._run.tallies.call(rule.name, rule.split, free if len(free) else candidates, self._cutoff())
            for rule in self._rules
        )
        return [_Node(bound, node, branch) for branch in next(filter(None, splits))]
