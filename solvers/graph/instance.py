"""A degree-bounded connectivity problem on a network."""

from __future__ import annotations

import math
from typing import Any, Protocol

import attrs
import numpy as np

from solvers.flows.max_flows import FlowGraph
from solvers.graph.neighbours import near_pairs
from solvers.graph.network import GENERATED, Network
from solvers.graph.quick_checks import quick_verdict
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Floats, Ints, floats, id_set, union, without


class Rule(Protocol):
    """Something that a planner asks beyond disjoint paths. A further edge never breaks it."""

    @property
    def name(self) -> str:
        """What a message calls it."""

    def holds(self, instance: Instance, edges: Ints) -> bool:
        """Tell whether `edges` and the bought ones, which give every pair its paths, obey the rule."""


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
    rules: tuple[Rule, ...] = ()
    lengths: Floats | None = attrs.field(default=None, converter=attrs.converters.optional(floats))
    """Of the listed edges; NaN if unknown. A generated edge is as long as its ends are apart."""
    site_cost: Floats | None = attrs.field(default=None, converter=attrs.converters.optional(floats))
    """What a node costs, once, if a new edge ends at it."""
    required: Ints = attrs.field(default=(), converter=id_set)
    """New edges that every design has, and pays for."""
    hubs: Ints = attrs.field(default=(), converter=id_set)
    """If there are any, the requirement's one source is the first, and stands for whichever is left."""
    virtual: Ints = attrs.field(default=(), converter=id_set)
    """Bought edges that tie a new root to the hubs. They take no hop or length, and never fail."""
    lenient: bool = False
    """Whether, where all edges together break a rule, the best route that they give will do, or none."""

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

    def rooted(self) -> Instance:
        """Return the instance with a new last node as the root in place of the hubs. Edges keep their ids.

        It has k edges to each hub, so that only the loss of a hub itself cuts one off.
        """
        if not len(self.hubs):
            return self
        old, root = self.requirement, self.network.nodes
        hubs = np.repeat(self.hubs, max(old.k, 1))
        network, ties = self.network.with_edges(np.full(len(hubs), root), hubs)
        if (geometry := network.geometry) is not None:
            points = np.vstack([geometry.points, np.full((1, 3), np.nan)])
            network = attrs.evolve(network, geometry=attrs.evolve(geometry, points=points))
        # The hubs have their paths anyway. As targets they make a requirement of all nodes recognisable.
        target, paths = np.append(old.target, self.hubs), np.append(old.paths, np.full(len(self.hubs), old.k))
        shared = np.append(old.shared, old.shared[self.hubs].all())
        return self.but(
            network=network,
            requirement=Requirement.between(old.directed, shared, root, target, paths),
            bought=union(self.bought, ties),
            max_degree=np.append(self.max_degree, np.inf),
            max_in_degree=np.append(self.max_in_degree, np.inf),
            lengths=None if self.lengths is None else np.append(self.lengths, np.zeros(len(ties))),
            site_cost=None if self.site_cost is None else np.append(self.site_cost, 0.0),
            hubs=(),
            virtual=ties,
        )

    def keeping(self, edges: Ints) -> Instance:
        """Return a copy in which `edges` are bought too, and have used up their share of the bounds."""
        room = np.maximum(np.subtract([self.max_degree, self.max_in_degree], self.network.degrees(edges)), 0)
        kept = self.but(bought=union(self.bought, edges), max_degree=room[0], max_in_degree=room[1])
        return kept.but(required=without(self.required, edges)).paid(self.opened(edges))

    def paid(self, nodes: Ints) -> Instance:
        """Return a copy in which `nodes` cost nothing."""
        if self.site_cost is None:
            return self
        left = self.site_cost.copy()
        left[nodes] = 0
        return self.but(site_cost=left if left.any() else None)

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
        """Edges that may be bought and that give every pair its paths, bounds aside, if any do."""
        if not self.generates:
            return self.listed
        network = self.network
        forbidden = without(network.shadowed, network.pair_ids(network.tail, network.head))
        return self.ample(self.requirement.k, forbidden)

    def ample(self, k: int, missing: Ints) -> Ints:
        """Return few edges to buy that give up to k paths as all do, even without the pairs `missing`."""
        if not self.generates:
            return self.listed
        # Two nodes within k of each other on the ring keep k common neighbours, whatever each one misses.
        lacking = int(np.sum(self.network.degrees(missing), axis=0).max(initial=0))
        return without(self.network.certificate(2 * (k + lacking) if lacking else k), self.bought)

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
        return not (self.rules or self.site_cost is not None or len(self.required) or len(self.hubs))

    def opened(self, edges: Ints) -> Ints:
        """Return the nodes whose cost a design of these new edges pays."""
        if self.site_cost is None:
            return edges[:0]
        ends = union(*self.network.ends(edges))
        return ends[self.site_cost[ends] > 0]

    def cost(self, edges: Ints) -> float:
        """Return what a design of these new edges costs, with the nodes that it opens."""
        if self.site_cost is None:
            return self.network.total(edges)
        return math.fsum([*self.network.costs(edges).tolist(), *self.site_cost[self.opened(edges)].tolist()])

    @property
    def cost_step(self) -> float:
        """A number that divides the cost of every design, or 0 if there is no useful one."""
        if self.site_cost is None:
            return self.network.cost_step
        nodes = np.arange(self.network.nodes)
        return self.network.with_edges(nodes, nodes, self.site_cost)[0].cost_step

    def length(self, edges: Ints) -> Floats:
        """Return the length of each of `edges`; NaN if it is unknown."""
        found, listed = np.full(len(edges), np.nan), edges < GENERATED
        if self.lengths is not None:
            found[listed] = self.lengths[edges[listed]]
        if self.network.geometry is not None:
            found[~listed] = self.network.geometry.distances(*self.network.ends(edges[~listed]))
        return found

    def graph(self, edges: Any = ()) -> FlowGraph:
        """Return the flow graph of `edges` and the bought ones, numbered in the order of their ids."""
        return self.requirement.graph(*self.network.ends(union(self.bought, edges)))

    def quick_verdict(self, edges: Any = ()) -> bool | None:
        """Return the answer of `connected_by` if that takes no max-flow, as for two undirected paths."""
        rooted = self.rooted()
        return quick_verdict(rooted.requirement, *rooted.network.ends(union(rooted.bought, edges)))

    def connected_by(self, edges: Any = ()) -> bool:
        """Tell, in integer arithmetic, whether `edges` and the bought ones give every pair its paths."""
        rooted = self.rooted()
        if (verdict := rooted.quick_verdict(edges)) is not None:
            return verdict
        return not rooted.graph(edges).cuts(rooted.requirement.plan, most=1).size

    def met_by(self, edges: Any = ()) -> bool:
        """Tell whether `edges` and the bought ones meet the requirement and every rule."""
        if len(without(self.required, edges)) or not self.connected_by(edges):
            return False
        return all(rule.holds(self, id_set(edges)) for rule in self.rules)

    def excess(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return by how much `edges` exceed each node's bound, and its in-degree bound."""
        out, into = self.network.degrees(edges)
        over = np.maximum([out - self.max_degree, into - self.max_in_degree], 0).astype(np.int64)
        return over[0], over[1]

    def total_excess(self, edges: Ints) -> int:
        return int(np.sum(self.excess(edges)))
