"""The combiner: it merges the edge sets of subproblems and composes their guarantees."""

from __future__ import annotations

import numpy as np

from reductions.solution import Guarantee, Solution
from solvers.graph.instance import Instance
from solvers.runtime.arrays import Ints, ints, union, without


class Combiner:
    """Collects solutions of subproblems into one of `instance`."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._edges: Ints = ints()
        self._factor, self._bound, self._proven = 0.0, 0.0, True
        self._limits = np.zeros((2, instance.network.nodes))

    @property
    def residual(self) -> Instance:
        """The instance with everything merged so far as bought, and with its bounds fresh."""
        return self._instance.but(bought=union(self._instance.bought, self._edges))

    def add(self, *solutions: Solution, share: float = 1.0) -> None:
        """Merge solutions of subproblems, each of whose optimum is at most `share` times ours."""
        nodes = self._instance.network.nodes
        self._edges = union(self._edges, *(solution.edges for solution in solutions))
        for solution in solutions:
            self._bound = max(self._bound, solution.bound / share)
            if (guarantee := solution.guarantee) is None:
                self._proven = False
            else:
                self._factor += guarantee.cost_factor * share
                self._limits += [guarantee.max_degree[:nodes], guarantee.max_in_degree[:nodes]]

    def solution(self, *notes: str) -> Solution:
        """Return the union, with the sum of the guarantees."""
        guarantee = (
            Guarantee(self._factor, self._limits[0].copy(), self._limits[1].copy()) if self._proven else None
        )
        return Solution(without(self._edges, self._instance.bought), guarantee, self._bound, notes=notes)
