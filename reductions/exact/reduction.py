"""A smaller instance, and the way back from its solutions."""

from __future__ import annotations

import attrs
import numpy as np

from reductions.solution import UNSOLVED, Solution
from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.graph.requirement import Group, Requirement
from solvers.presolve.postsolve import Paths, Postsolve, Step
from solvers.presolve.steiner import Change
from solvers.runtime.arrays import Floats, Ints, among, ints, positions, union, without


@attrs.frozen(eq=False)
class Reduction:
    """`smaller` came from `source`, in which its nodes are `nodes`. All of its edges are listed."""

    source: Instance
    smaller: Instance
    nodes: Ints
    postsolve: Postsolve

    @classmethod
    def of(cls, instance: Instance) -> Reduction:
        """Return the reduction to the edges that are bought or may be. The instance must generate none."""
        same = cls(instance, instance, np.arange(instance.network.nodes), Postsolve())
        if instance.allowed is None and instance.network.geometry is None:
            return same
        edges = union(instance.listed, instance.bought)
        return same._along(Paths.single(*instance.network.ends(edges), edges), instance, ints())

    def then(self, later: Reduction) -> Reduction:
        return Reduction(
            self.source, later.smaller, self.nodes[later.nodes], self.postsolve.then(*later.postsolve.steps)
        )

    def changed(self, change: Change) -> Reduction:
        """Apply a change to `smaller`. Its fixed edges stay, as bought ones."""
        network = self.smaller.network
        kept = without(network.listed, change.dropped)
        paths = Paths.single(*network.ends(kept), kept).plus(change.added)
        return self._along(paths, self.smaller.keeping(change.fixed), change.fixed)

    def _along(self, paths: Paths, instance: Instance, fixed: Ints) -> Reduction:
        old = instance.requirement
        nodes = union(old.terminals, paths.tail, paths.head)
        number = positions(nodes, instance.network.nodes)
        groups = tuple(Group(group.k, number[group.members]) for group in old.groups)
        requirement = Requirement(
            old.directed, old.shared[nodes], groups, number[old.source], number[old.target], old.paths
        )
        smaller = on_paths(instance, paths, (number[paths.tail], number[paths.head]), nodes, requirement)
        return Reduction(self.source, smaller, self.nodes[nodes], self.postsolve.then(Step(paths, fixed)))

    def back(self, edges: Ints) -> Ints:
        """Return the new edges of `source` that those of `smaller` stand for, with the fixed ones."""
        return without(self.postsolve.back(edges), self.source.bought)

    @property
    def fixed(self) -> Ints:
        return self.back(ints())

    def forward(self, solution: Solution) -> Solution:
        """Return what a design of `source` is in `smaller`, if it is still a design there."""
        if not solution.found:
            return UNSOLVED
        edges = without(
            self.postsolve.forward(union(solution.edges, self.source.bought)), self.smaller.bought
        )
        return Solution(edges) if self.smaller.met_by(edges) else UNSOLVED


def on_paths(
    instance: Instance, paths: Paths, ends: tuple[Ints, Ints], nodes: Ints, requirement: Requirement
) -> Instance:
    """Return the instance whose edges are `paths` with the given ends, on copies of `nodes`."""
    paid = ~among(paths.edge, instance.bought)
    network = Network(len(nodes), requirement.directed, *ends, _costs(instance, paths, paid))
    bought = np.flatnonzero(paths.sums(paid) == 0)
    ports = instance.max_degree[nodes], instance.max_in_degree[nodes]
    site_cost = None if instance.site_cost is None else instance.site_cost[nodes]
    return Instance(network, requirement, bought, *ports, site_cost=site_cost).paid(ints())


def _costs(instance: Instance, paths: Paths, paid: np.ndarray) -> Floats:
    """Return what each path costs. A sum is exact where costs share a step, and else never too high."""
    each, step, terms = instance.network.costs(paths.edge) * paid, instance.cost_step, np.diff(paths.start)
    sums = paths.sums(each)
    if step and sums.max(initial=0.0) < step * 2**50:
        return np.where(terms > 1, paths.sums(np.rint(each / step)) * step, sums)
    return np.where(terms > 1, sums * (1 - terms * 2.0**-52), sums)
