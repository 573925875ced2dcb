"""The branch-and-cut tree: best bound first, with plunging."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np

from solvers.heuristics.run import Run
from solvers.runtime.arrays import Flags, floats, union, without
from solvers.search.branching.limits import LimitRows
from solvers.search.branching.protocol import Branch
from solvers.search.branching.rules import RULES

_PLUNGE = 0.3
"""A child is taken next unless it lies beyond this share of the way from the best bound to the cutoff."""


@attrs.frozen(eq=False)
class _Node:
    """A subproblem: its parent's, narrowed by a branch."""

    bound: float
    parent: _Node | None = None
    branch: Branch = attrs.field(factory=Branch)
    implied: bool = False
    """Whether reduced costs gave the branch, which then cuts off no design below the cutoff."""

    def lineage(self) -> Iterator[_Node]:
        node: _Node | None = self
        while node is not None:
            yield node
            node = node.parent


@attrs.frozen(eq=False)
class OpenNode:
    """A node that any search of the instance can go on from. Its branch names edges in place of columns."""

    bound: float = 0.0
    branch: Branch = attrs.field(factory=Branch)


class Tree:
    """Searches below some nodes, once the run's root is solved, and hands the run each whole solution."""

    def __init__(self, run: Run, nodes: Sequence[OpenNode] = (OpenNode(),)) -> None:
        relaxation = self._relaxation = run.relaxation
        self._run, self._root = run, (relaxation.bound, relaxation.reduced_costs())
        self._rules, self._limits = [rule(relaxation) for rule in RULES], LimitRows(relaxation)
        self._order, self._open = itertools.count(), list[tuple[float, int, _Node]]()
        self._next: _Node | None = None
        self.floor = math.inf
        """The least bound of a node that was given up as near enough to the best design."""
        # Whatever this tree no longer needs of them, the next one's root will.
        relaxation.lp.keep_tight_rows()
        relaxation.add_edges(without(union(*(node.branch.columns for node in nodes)), relaxation.edges))
        order = np.argsort(relaxation.edges)
        for node in nodes:
            columns = order[np.searchsorted(relaxation.edges, node.branch.columns, sorter=order)]
            self._push(
                _Node(max(node.bound, self._root[0]), None, attrs.evolve(node.branch, columns=columns))
            )

    @property
    def bound(self) -> float:
        """No solution below the cutoff is cheaper than this."""
        waiting = self._open[0][0] if self._open else math.inf
        return min(waiting, self._next.bound if self._next else math.inf, self.floor)

    def open_nodes(self) -> tuple[OpenNode, ...]:
        """Return the nodes that are left, without the columns that reduced costs fixed on the way to them."""
        found = []
        for node in (self._next, *(entry[2] for entry in self._open)):
            if node is not None and not self._gives_up(node.bound):
                branch = _joined([each.branch for each in node.lineage() if not each.implied])
                edges = self._relaxation.edges[branch.columns]
                found.append(OpenNode(node.bound, attrs.evolve(branch, columns=edges)))
        return tuple(found)

    def _push(self, node: _Node) -> None:
        heapq.heappush(self._open, (node.bound, -next(self._order), node))

    def _gives_up(self, bound: float) -> bool:
        if near_enough := bound >= self._run.enough():
            self.floor = min(self.floor, bound)
        return near_enough

    def grow(self, work: Callable[[], float]) -> None:
        """Work on nodes until none is left or `work()` is spent, and tell the run the bound."""
        lp = self._relaxation.lp
        began, alive = lp.work, True
        while alive and lp.work - began < work():
            alive = self._advance()
            self._run.prove(self.bound)

    def _advance(self) -> bool:
        """Work on one node; tell whether there was one."""
        while self._next is None or self._gives_up(self._next.bound):
            if not self._open:
                self._next = None
                return False
            self._next = heapq.heappop(self._open)[2]
        children = self._expand(self._next)
        self._next = None
        cutoff = self._run.cutoff()
        best = min(self._open[0][0] if self._open else math.inf, children[0].bound if children else math.inf)
        if children and (math.isinf(cutoff) or children[0].bound <= best + _PLUNGE * (cutoff - best)):
            self._next = children.pop(0)
        for child in children:
            self._push(child)
        return True

    def _enter(self, node: _Node) -> None:
        lp = self._relaxation.lp
        lower, upper = np.zeros(len(lp.x)), np.ones(len(lp.x))
        bound, reduced = self._root
        margin = self._run.cutoff() - bound
        upper[: len(reduced)][reduced >= margin] = 0
        lower[: len(reduced)][-reduced >= margin] = 1
        branch = _joined([each.branch for each in node.lineage()])
        lower[branch.columns] = upper[branch.columns] = branch.values
        lp.set_bounds(lower, upper)
        self._limits.impose(list(branch.limits))

    def _expand(self, node: _Node) -> list[_Node]:
        """Return the node's children, the more promising first."""
        run, relaxation, lp = self._run, self._relaxation, self._relaxation.lp
        self._enter(node)
        if not relaxation.solve(cutoff=run.cutoff()):
            return []
        if len(relaxation.fractional()) and run.tighten() and not relaxation.solve(cutoff=run.cutoff()):
            return []
        bound, candidates = max(node.bound, relaxation.bound), relaxation.fractional()
        if not len(candidates):
            run.accept(relaxation.chosen())
        if self._gives_up(bound):
            return []
        reduced = relaxation.reduced_costs()
        free = lp.lower < lp.upper
        settled = free & (np.abs(reduced) >= run.cutoff() - relaxation.bound)
        node = _Node(bound, node, Branch(np.flatnonzero(settled), floats(reduced[settled] < 0)), implied=True)
        if not len(candidates):
            return self._past_whole_solution(node, free & ~settled, bool(settled.any()))
        unsettled = candidates[~settled[candidates]]
        splits = (
            run.tallies.call(rule.name, rule.split, unsettled if len(unsettled) else candidates, run.cutoff())
            for rule in self._rules
        )
        return [_Node(bound, node, branch) for branch in next(filter(None, splits))]

    def _past_whole_solution(self, node: _Node, free: Flags, narrowed: bool) -> list[_Node]:
        """Split a node whose LP is too inexact to show that its whole solution is the best there.

        Once the dearest columns are fixed, the LP's range moves to the cheaper ones.
        """
        relaxation = self._relaxation
        if len(bought := np.flatnonzero(free & (relaxation.x > 0.5))):
            dearest = bought[np.argmax(relaxation.cost[bought]), None]
            return [_Node(node.bound, node, Branch(dearest, floats([value]))) for value in (1, 0)]
        # With all its columns fixed at 1, nothing in the node costs less than the solution itself.
        return [node] if narrowed else []


def _joined(branches: list[Branch]) -> Branch:
    return Branch(
        np.concatenate([branch.columns for branch in branches]),
        np.concatenate([branch.values for branch in branches]),
        tuple(limit for branch in branches for limit in branch.limits),
    )
