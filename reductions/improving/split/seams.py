"""Mending a design in which all nodes need k paths, where cells were solved or changed side by side.

Two sides are tied by exchanges: a-b and c-d become a-c and b-d, which keeps every degree.
"""

from __future__ import annotations

import attrs
import numpy as np

from reductions.improving.split.parts import taken_pairs
from reductions.improving.split.sketches import components
from solvers.flows.adjacency import Adjacency
from solvers.graph.boxes import Boxes
from solvers.graph.instance import Instance
from solvers.runtime.arrays import Ints, among, gather, id_set, ints, ranks, union, without
from solvers.runtime.clock import Clock

_MOST_STEPS, _NODES_PER_STEP = 40, 5000
_LOOKED_AT = 400
"""So many edges between two sides are enough to find a cheap exchange."""
_NO_SIDE = -1


def _pairs(one: Ints, other: Ints) -> Ints:
    return ints((np.minimum(one, other) << 32) + np.maximum(one, other))


@attrs.frozen(eq=False)
class Seams:
    """Mends designs of an undirected instance from its `near` edges, and the generated ones in `boxes`."""

    instance: Instance
    near: Ints
    boxes: Boxes | None
    clock: Clock

    def mended(self, design: Ints) -> Ints | None:
        """Return a design with the same degrees that meets the requirement, if a few exchanges make one."""
        instance, network, requirement = self.instance, self.instance.network, self.instance.requirement
        for _ in range(_MOST_STEPS + network.nodes // _NODES_PER_STEP):
            everything = union(design, instance.bought)
            side, links = components(network.nodes, *network.ends(everything)), requirement.k
            if not side.any():
                if requirement.k == 2 and (network.degrees(everything)[0] == 2).all():
                    return design
                if instance.quick_verdict(design):
                    return design
                cut = instance.graph(design).cuts(requirement.plan, most=1)
                if not cut.size:
                    return design
                if self.clock.stopped:
                    return None
                side[cut.member >> 1], links = np.where(cut.member & 1, _NO_SIDE, 1), 1
            if (tied := self._tied(design, side, (links + 1) // 2)) is None:
                return None
            design = tied
        return None

    def _tied(self, design: Ints, side: Ints, count: int) -> Ints | None:
        """Tie sides along a cheapest forest, each pair by `count` exchanges on distinct nodes."""
        network = self.instance.network
        a, c = network.ends(self.near)
        across = np.flatnonzero(side[a] != side[c])
        across = across[np.minimum(side[a[across]], side[c[across]]) >= 0]
        pair = _pairs(side[a[across]], side[c[across]])
        across = across[ranks(np.searchsorted(id_set(pair), pair)) < _LOOKED_AT]
        nodes, edges = self._exchanges(design, side, a[across], c[across], self.near[across])
        if self.boxes is not None and len(id_set(side[nodes[0]])) + len(id_set(side[nodes[2]])) < 2:
            # The sides are clusters, far apart.
            a, c, _ = self.boxes.partners(
                2 * count, side + 1, np.zeros(len(side)), np.full(len(side), np.inf)
            )
            nodes, edges = self._exchanges(design, side, a, c, self._edges(a, c))
        one, other = side[nodes[0]], side[nodes[2]]
        pair = _pairs(one, other)
        order = np.argsort(pair, kind="stable")
        options = np.split(order, np.flatnonzero(np.diff(pair[order])) + 1) if len(order) else []
        group, used, made = np.arange(side.max() + 1), set[int](), list[int]()
        for option in sorted(options, key=lambda option: option[0]):
            if (u := group[one[option[0]]]) == (v := group[other[option[0]]]):
                continue
            goal = len(made) + count
            for i in option:
                if used.isdisjoint(touched := nodes[:, i].tolist()):
                    used.update(touched)
                    made.append(int(i))
                    group[group == u] = v
                if len(made) == goal:
                    break
        return union(without(design, edges[:2, made].ravel()), edges[2:, made].ravel()) if made else None

    def _exchanges(self, design: Ints, side: Ints, a: Ints, c: Ints, ac: Ints) -> tuple[Ints, Ints]:
        """Return the rows a, b, c, d and the rows ab, cd, ac, bd of the exchanges, cheapest first."""
        network = self.instance.network
        held = Adjacency.of(network.nodes, *network.ends(design), directed=False)
        start, at_a = gather(held.start, a)
        link = np.repeat(np.arange(len(a)), np.diff(start))
        start, at_c = gather(held.start, c[link])
        link, at_a = np.repeat(link, np.diff(start)), np.repeat(at_a, np.diff(start))
        nodes = np.array([a[link], held.to[at_a], c[link], held.to[at_c]])
        edges = np.array(
            [design[held.edge[at_a]], design[held.edge[at_c]], ac[link], self._edges(*nodes[1::2])]
        )
        sides = side[nodes]
        fits = (sides[0] == sides[1]) & (sides[2] == sides[3]) & (sides.min(axis=0) >= 0)
        fits &= (edges.min(axis=0) >= 0) & ~among(edges[2], design) & ~among(edges[3], design)
        nodes, edges = nodes[:, fits], edges[:, fits]
        cost = network.costs(edges.ravel()).reshape(4, -1)
        order = np.argsort(cost[2] + cost[3] - cost[0] - cost[1], kind="stable")
        return nodes[:, order], edges[:, order]

    def _edges(self, tail: Ints, head: Ints) -> Ints:
        """Return an edge that may be bought between each pair, or -1."""
        instance, network = self.instance, self.instance.network
        pairs, found = network.pair_ids(tail, head), np.full(len(tail), -1)
        if instance.generates and network.geometry is not None:
            placed = ~np.isnan(network.geometry.points[tail, 0] + network.geometry.points[head, 0])
            found = np.where(placed & ~np.isin(pairs, taken_pairs(instance)), pairs, -1)
        listed = instance.listed
        keys = network.pair_ids(*network.ends(listed))
        order = np.lexsort((network.costs(listed), keys))
        known = among(pairs, keys[order])
        found[known] = listed[order[np.searchsorted(keys[order], pairs[known])]]
        return ints(found)
