"""A degree-bounded connectivity problem on a network."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from solvers.flows.max_flows import FlowGraph
from solvers.graph.neighbours import near_pairs
from solvers.graph.network import Network
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Floats, Ints, floats, id_set, union, without


def _unbounded(instance: Instance) -> Floats:
    return np.full(instance.network.nodes, np.inf)


@attrs.frozen(eq=False)
class Instance:
    """Buy cheap edges that, with those already `bought`, meet the requirement.

    Costs and degree bounds count new edges only. A bound of infinity is no bound.
    """

    network: Network
    requirement: Requirement
    bought: Ints = attrs.field(default=(), converter=id_set)
    max_degree: Floats = attrs.field(default=attrs.Factory(_unbounded, takes_self=True), converter=floats)
    """On out-degrees, if the network is directed."""
    max_in_degree: Floats = attrs.field(default=attrs.Factory(_unbounded, takes_self=True), converter=floats)
    allowed: Ints | None = attrs.field(default=None, converter=attrs.converters.optional(id_set))
    """If given, no other edge may be bought."""

    def but(self, **changes: Any) -> Instance:
        """Return a copy with some fields replaced."""
        return attrs.evolve(self, **changes)

    @property
    def bounded(self) -> bool:
        """Whether any bound is more than a ban on a node's edges."""
        bounds = np.append(self.max_degree, self.max_in_degree)
        return bool((np.isfinite(bounds) & (bounds > 0)).any())

    def scaled(self, m: int) -> Instance:
        """Return a copy with the bounds that 1 / m times a fractional solution meets."""
        return self.but(
            max_degree=np.ceil(self.max_degree / m), max_in_degree=np.ceil(self.max_in_degree / m)
        )

    def with_root(self, neighbours: Ints, k: int, targets: Ints) -> Instance:
        """Return the instance in which a new node, tied to `neighbours`, needs k paths to `targets`."""
        root = self.network.nodes
        network, edges = self.network.with_edges(np.full(len(neighbours), root), neighbours)
        shared = np.append(self.requirement.shared, False)
        requirement = Requirement.between(network.directed, shared, root, targets, k)
        bounds = np.append(self.max_degree, np.inf), np.append(self.max_in_degree, np.inf)
        return Instance(network, requirement, union(self.bought, edges), *bounds, self.allowed)

    def keeping(self, edges: Ints) -> Instance:
        """Return a copy in which `edges` are bought too, and have used up their share of the bounds."""
        room = np.maximum(np.subtract([self.max_degree, self.max_in_degree], self.network.degrees(edges)), 0)
        return self.but(bought=union(self.bought, edges), max_degree=room[0], max_in_degree=room[1])

    def unbounded(self) -> Instance:
        """Return a copy without degree bounds."""
        return self.but(max_degree=_unbounded(self), max_in_degree=_unbounded(self))

    @property
    def generates(self) -> bool:
        """Whether edges that are not listed anywhere may be bought."""
        return self.allowed is None and self.network.geometry is not None

    @property
    def listed(self) -> Ints:
        """The edges that may be bought, other than generated ones."""
        return without(self.network.listed if self.allowed is None else self.allowed, self.bought)

    @property
    def certificate(self) -> Ints:
        """Edges that may be bought and that meet the requirement, bounds aside, if any do."""
        if not self.generates:
            return self.listed
        return without(self.network.certificate(self.requirement.k), self.bought)

    def candidates(self, per_node: int | None = None) -> Ints:
        """Return the listed edges that may be bought, and the generated ones between near nodes.

        A node gets its `per_node` nearest, by default k + 4, and some that bridge clusters.
        """
        if not self.generates:
            return self.listed
        near = near_pairs(self.network, self.requirement.k + 4 if per_node is None else per_node)
        return union(self.listed, without(near, self.bought))

    @property
    def plain(self) -> bool:
        """Whether disjoint paths and degree bounds are all that it asks, and edges all that it pays for."""
        return True

    def cost(self, edges: Ints) -> float:
        """Return what a design of these new edges costs."""
        return self.network.total(edges)

    def graph(self, edges: Any = ()) -> FlowGraph:
        """Return the flow graph of `edges` and the bought ones, numbered in the order of their ids."""
        return self.requirement.graph(*self.network.ends(union(self.bought, edges)))

    def met_by(self, edges: Any = ()) -> bool:
        """Tell, by integer max-flows, whether `edges` and the bought ones meet the requirement."""
        return not self.graph(edges).cuts(self.requirement.plan, most=1).size

    def excess(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return by how much `edges` exceed each node's bound, and its in-degree bound."""
        out, into = self.network.degrees(edges)
        over = np.maximum([out - self.max_degree, into - self.max_in_degree], 0).astype(np.int64)
        return over[0], over[1]

    def total_excess(self, edges: Ints) -> int:
        return int(np.sum(self.excess(edges)))
