"""A cell as an instance of its own, with the way from its edges to those of the whole."""

from __future__ import annotations

from collections.abc import Callable

import attrs
import numpy as np

from reductions.improving.split.layout import grouped
from solvers.graph.instance import Instance
from solvers.graph.network import GENERATED, Network
from solvers.graph.requirement import Group, Requirement
from solvers.runtime.arrays import Flags, Floats, Ints, id_set, ints


@attrs.frozen(eq=False)
class Links:
    """Edges for a part, between its own nodes."""

    tail: Ints
    head: Ints
    cost: Floats
    bought: Flags


@attrs.frozen(eq=False)
class Part:
    """Its first nodes are `nodes` of the whole, in their order, and its first listed edges are `edges`."""

    instance: Instance
    nodes: Ints
    edges: Ints

    def up(self, whole: Network, edges: Ints) -> Ints:
        """Return the part's new `edges` as edges of the whole."""
        listed, (tail, head) = edges < GENERATED, self.instance.network.ends(edges[edges >= GENERATED])
        return id_set(
            np.append(self.edges[edges[listed]], whole.pair_ids(self.nodes[tail], self.nodes[head]))
        )

    def down(self, whole: Network, edges: Ints) -> Ints:
        """Return new `edges` of the whole, all between the part's `nodes`, as edges of the part."""
        listed = edges < GENERATED
        tail, head = (np.searchsorted(self.nodes, end) for end in whole.ends(edges[~listed]))
        return id_set(np.append(np.searchsorted(self.edges, edges[listed]), whole.pair_ids(tail, head)))


def part_of(whole: Instance, nodes: Ints, edges: Ints, taken: Ints, more: Links, needs: Requirement) -> Part:
    """Return the part on the sorted `nodes`, and on as many further nodes as its requirement `needs` has.

    It has the whole's sorted listed `edges` to buy, the generated ones but those `taken`, and `more`.
    The further nodes have no place and no degree bounds.
    """
    network, others = whole.network, len(needs.shared) - len(nodes)
    geometry = network.geometry if whole.generates else None
    if geometry is not None:
        geometry = attrs.evolve(
            geometry, points=np.vstack([geometry.points[nodes], np.full((others, 3), np.nan)])
        )
    tail, head = (np.searchsorted(nodes, end) for end in network.ends(edges))
    shadowed = network.pair_ids(*(np.searchsorted(nodes, end) for end in network.ends(taken)))
    links = np.append(tail, more.tail), np.append(head, more.head), np.append(network.costs(edges), more.cost)
    small = Network(len(needs.shared), network.directed, *links, geometry, shadowed)
    out, into = (
        np.append(most[nodes], np.full(others, np.inf)) for most in (whole.max_degree, whole.max_in_degree)
    )
    return Part(Instance(small, needs, len(edges) + np.flatnonzero(more.bought), out, into), nodes, edges)


def taken_pairs(instance: Instance) -> Ints:
    """Return the generated ids that may not be bought."""
    bought = instance.bought[instance.bought >= GENERATED]
    return np.append(instance.network.shadowed, bought) if instance.generates else ints()


def by_cell(network: Network, edges: Ints, label: Ints) -> list[Ints]:
    """Return, for each cell, those of `edges` that have both ends in it."""
    tail, head = network.ends(edges)
    within = np.flatnonzero(label[tail] == label[head])
    return [edges[within[group]] for group in grouped(label[tail[within]], label.max() + 1)]


def among_all(shared: Flags, k: int) -> Requirement:
    """Return the requirement of k undirected paths between all nodes."""
    return Requirement.among(False, shared, k, np.arange(len(shared)))


def carried_over(
    requirement: Requirement, shared: Flags, image: Callable[[Ints], Ints], pairs: Ints
) -> Requirement:
    """Return the requirement, with only some of its `pairs`, after each node has become its `image`."""
    if requirement.spanning:
        return Requirement.among(requirement.directed, shared, requirement.k, np.arange(len(shared)))
    source, target = image(requirement.source[pairs]), image(requirement.target[pairs])
    groups = (Group(group.k, image(group.members)) for group in requirement.groups)
    between = Requirement.between(requirement.directed, shared, source, target, requirement.paths[pairs])
    return attrs.evolve(between, groups=tuple(group for group in groups if len(group.members) > 1))
