"""Virtual edges F, made minimal, spread over more nodes, and then replaced by disjoint paths.

By Mader's theorems a minimal F is a forest, or in a digraph has no alternating cycle. An edge ut
of F can start at any node of the smallest tight biset around u instead, and the paper shows that
such swaps bring the degrees of F down to O(sqrt k).
"""

from __future__ import annotations

import math

import attrs
import numpy as np

from reductions.combiner import Combiner
from reductions.leaves import Paths
from reductions.problems import Cover, Rebalance, Subproblem
from reductions.stage import Context, Stage, Steps, first_unmet, invariant
from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.graph.requirement import Requirement
from solvers.heuristics.pruning import prune
from solvers.runtime.arrays import Ints, id_set, ints, without


@attrs.frozen(eq=False)
class Virtual:
    """A simple graph J and virtual edges F, as rows of (tail, head), that are k-connected together."""

    requirement: Requirement
    real: Ints
    edges: Ints

    @classmethod
    def of(cls, problem: Rebalance) -> Virtual:
        """Keep one of parallel edges, and only virtual ones between nodes that are not yet adjacent."""
        network = problem.instance.network
        real = id_set(network.pair_ids(*network.ends(problem.instance.bought)))
        virtual = without(id_set(network.pair_ids(problem.tail, problem.head)), real)
        return cls(
            problem.instance.requirement, *(np.column_stack(network.ends(ids)) for ids in (real, virtual))
        )

    def _instance(self) -> tuple[Instance, Ints]:
        ends, requirement = np.concatenate([self.real, self.edges]), self.requirement
        network = Network(
            len(requirement.shared), requirement.directed, ends[:, 0], ends[:, 1], np.zeros(len(ends))
        )
        return Instance(network, requirement, np.arange(len(self.real))), network.listed[len(self.real) :]

    def degrees(self, edges: Ints) -> Ints:
        """Return degrees, or out-degrees, in `real` or `edges`."""
        ends = edges[:, 0] if self.requirement.directed else edges.ravel()
        return np.bincount(ends, minlength=len(self.requirement.shared))

    @property
    def nearly_real(self) -> bool:
        """Whether J has degree k - 1 everywhere. Mader's theorems need that; out-connectivity gives it."""
        least = min(side.degrees(side.real).min() for side in (self, self.reversed()))
        return bool(least >= self.requirement.k - 1)

    def minimal(self) -> Virtual:
        return attrs.evolve(self, edges=self.edges[prune(*self._instance()) - len(self.real)])

    def reversed(self) -> Virtual:
        return attrs.evolve(self, real=self.real[:, ::-1], edges=self.edges[:, ::-1])

    def swapped(self) -> Virtual | None:
        """Move one edge from a node of the highest degree d >= 4 to one of degree d - 2 or less."""
        degree, (instance, ids) = self.degrees(self.edges), self._instance()
        u, graph = int(np.argmax(degree)), instance.graph(ids)
        at_u = self.edges[:, : 1 if self.requirement.directed else 2] == u
        for i in np.flatnonzero(at_u.any(axis=1) & (degree[u] >= 4)).tolist():
            t = int(self.edges[i].sum()) - u
            graph.switch(ids[i], False)
            graph.paths(u, t, self.requirement.k)
            lighter = np.flatnonzero(graph.smallest_cut(u)[0] & (degree <= degree[u] - 2))
            graph.switch(ids[i], True)
            if len(lighter):
                edges = self.edges.copy()
                edges[i] = lighter[np.argmin(degree[lighter])], t
                return attrs.evolve(self, edges=edges).minimal()
        return None

    def rebalanced(self) -> tuple[Virtual, int]:
        """Swap until no swap is left; return the result and their number."""
        current, swaps = self, 0
        while (following := current.swapped()) is not None:
            current, swaps = following, swaps + 1
        k = self.requirement.k
        limit = max(3, 1.5 + math.sqrt(2 * k + (1.25 if self.requirement.directed else 0.25)))
        highest = current.degrees(current.edges).max()
        invariant(highest <= limit or not self.nearly_real, "the swaps bring F's degrees to O(sqrt k)")
        return current, swaps


class MaderRebalancing(Stage):
    name = "mader-rebalancing"
    takes = "a design that virtual edges F would make k-connected"
    emits = "a min-cost flow per edge of the minimal, rebalanced F"
    guarantees = "cost |F|, degree 2|F| + O(k sqrt k)"

    def refusal(self, problem: Subproblem) -> str | None:
        if not isinstance(problem, Rebalance):
            return "it takes the virtual edges of external-out-connectivity"
        return first_unmet(Cover(problem.instance), "node", "spanning", "room")

    def promise(self, problem: Rebalance, context: Context) -> float:
        return len(problem.tail)

    def reduce(self, problem: Rebalance, context: Context) -> Steps:
        instance, merged = problem.instance, Combiner(problem.instance)
        virtual = Virtual.of(problem).minimal()
        touched = len(id_set(ints(virtual.edges).ravel()))
        acyclic = len(virtual.edges) <= max((2 * touched if instance.network.directed else touched) - 1, 0)
        invariant(acyclic or not virtual.nearly_real, "a minimal F has no (alternating) cycle")
        virtual, swaps = virtual.rebalanced()
        if instance.network.directed:
            virtual, more = virtual.reversed().rebalanced()
            virtual, swaps = virtual.reversed(), swaps + more
        merged.add(*(yield [Paths.between(instance, u, v, instance.requirement.k) for u, v in virtual.edges]))
        return merged.solution(*[f"{swaps} swaps"] * (swaps > 0))
