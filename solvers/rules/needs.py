"""The pairs whose routes have to be checked, source by source."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.graph.instance import Instance
from solvers.graph.requirement import Requirement
from solvers.rules.terms import groups_of
from solvers.runtime.arrays import Ints, among, ints, ranks, union

FEW_PAIRS = 3000
_NEAR_PAIRS = 8


class Needs(NamedTuple):
    """Pairs, each with its k."""

    source: Ints
    target: Ints
    k: Ints

    @classmethod
    def joined(cls, batches: list[Needs]) -> Needs:
        return cls(*(np.concatenate([ints(), *(batch[i] for batch in batches)]) for i in range(3)))

    @classmethod
    def fan(cls, source: int, target: Ints, k: Ints | int) -> Needs:
        return cls(np.full(len(target), source), ints(target), ints(np.broadcast_to(k, len(target))))

    def take(self, picked: Ints) -> Needs:
        return Needs(self.source[picked], self.target[picked], self.k[picked])


def sources(requirement: Requirement) -> Ints:
    return union(requirement.source, *(group.members for group in requirement.groups))


def wanted(requirement: Requirement, source: int, *, once: bool = True) -> Ints:
    """Return the k from `source` to each node. With `once`, an undirected pair counts from one end only."""
    k = np.zeros(len(requirement.shared), dtype=np.int64)
    for group in requirement.groups:
        members = group.members
        if (at := int(np.searchsorted(members, source))) < len(members) and members[at] == source:
            members = members[at:] if once and not requirement.directed else members
            k[members] = np.maximum(k[members], group.k)
    first, end = np.searchsorted(requirement.source, [source, source + 1])
    np.maximum.at(k, requirement.target[first:end], requirement.paths[first:end])
    k[source] = 0
    return k


def all_needs(requirement: Requirement) -> Iterator[Needs]:
    """Yield every pair, a source at a time."""
    for source in sources(requirement).tolist():
        k = wanted(requirement, source)
        yield Needs.fan(source, np.flatnonzero(k), k[k > 0])


def anchored_needs(instance: Instance) -> Iterator[tuple[Needs, bool]]:
    """Yield pairs whose routes, of any length, imply all others, and whether they run against the arcs.

    A source's pairs come in falling k, and else in a random order, which keeps the searches short.
    """
    requirement, shuffle = instance.requirement, np.random.default_rng(0).permutation
    order = shuffle(len(requirement.source))
    order = order[np.lexsort((-requirement.paths[order], requirement.source[order]))]
    yield Needs(requirement.source, requirement.target, requirement.paths).take(order), False
    for group in requirement.groups:
        members = shuffle(group.members)
        for anchor in members.tolist() if instance.lenient else _anchors(instance, members, group.k):
            for turned in (False, True)[: 1 + (requirement.directed and not instance.lenient)]:
                yield Needs.fan(anchor, members[members != anchor], group.k), turned


def _anchors(instance: Instance, members: Ints, k: int) -> list[int]:
    """Return members of which any k - 1 failures leave one, or else all."""
    groups = groups_of(instance)
    safe = members[instance.requirement.shared[members] & ~np.isin(members, groups.nodes)]
    if len(safe):
        return [int(safe[0])]
    found: list[int] = []
    taken: set[int] = set()
    for v in members[np.argsort(np.isin(members, groups.nodes), kind="stable")].tolist():
        if taken.isdisjoint(held := groups.node_groups[groups.nodes == v].tolist()):
            found.append(v)
            taken.update(held)
            if len(found) == k:
                return found
    return list(members.tolist())


def pair_count(requirement: Requirement) -> int:
    """Return the number of pairs that `all_needs` yields, or more if groups overlap in part."""
    largest = max((group.members for group in requirement.groups), key=len, default=ints())
    others = (group.members for group in requirement.groups if not among(group.members, largest).all())
    ordered = sum(len(members) * (len(members) - 1) for members in (largest, *others))
    return len(requirement.paths) + ordered // (1 if requirement.directed else 2)


def few_pairs(instance: Instance) -> bool:
    """Tell whether the pairs are few enough to be all checked at every turn."""
    return pair_count(instance.requirement) <= max(FEW_PAIRS, 2 * instance.network.nodes)


def near_needs(instance: Instance, edges: Ints) -> Needs:
    """Return, of the pairs that need routes and that one of `edges` joins, the cheapest of each source."""
    requirement = instance.requirement
    tail, head = instance.network.ends(edges[np.argsort(instance.network.costs(edges), kind="stable")])
    if not requirement.directed:
        tail, head = np.append(tail, head), np.append(head, tail)
        tail, head = tail.reshape(2, -1).T.ravel(), head.reshape(2, -1).T.ravel()
    near = ranks(tail) < _NEAR_PAIRS
    pairs, found = union(tail[near] << 32 | head[near]), []
    for source in sources(requirement).tolist():
        first, end = np.searchsorted(pairs, [source << 32, source + 1 << 32])
        k, target = wanted(requirement, source), pairs[first:end] & 0xFFFFFFFF
        found.append(Needs.fan(source, target[k[target] > 0], k[target][k[target] > 0]))
    return Needs.joined(found)
