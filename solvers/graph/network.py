"""A network as arrays. An edge is an integer id.

Listed edges have the ids 0..m-1. If the network has a geometry, every other pair of placed
nodes is an edge too: it is not stored, and its id encodes its two ends.
"""

from __future__ import annotations

import hashlib
import math
from functools import cached_property

import attrs
import numpy as np

from solvers.graph.geometry import Geometry
from solvers.runtime.arrays import Floats, Ints, among, floats, id_set, ints, union, without

NODE_BITS = 21
GENERATED = 1 << (2 * NODE_BITS)
"""The ids of generated edges start here."""
_HEAD = (1 << NODE_BITS) - 1


@attrs.frozen(eq=False)
class Network:
    """Nodes 0..nodes-1 and the edges, or arcs, between them."""

    nodes: int
    directed: bool
    tail: Ints = attrs.field(converter=ints)
    head: Ints = attrs.field(converter=ints)
    cost: Floats = attrs.field(converter=floats)
    geometry: Geometry | None = None
    shadowed: Ints = attrs.field(default=(), converter=id_set)
    """Generated ids that are no edges, because a listed edge stands for the pair."""

    @property
    def listed(self) -> Ints:
        """The ids of the listed edges."""
        return np.arange(len(self.tail))

    def pair_ids(self, tail: Ints, head: Ints) -> Ints:
        """Return the generated id of each pair, whether or not it is an edge."""
        if not self.directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        return GENERATED + (ints(tail) << NODE_BITS) + head

    def generated(self, tail: Ints, head: Ints) -> Ints:
        """Return the generated edges, in both directions, between pairs of placed nodes."""
        apart = tail != head
        ids = union(self.pair_ids(tail[apart], head[apart]), self.pair_ids(head[apart], tail[apart]))
        return ids[~among(ids, self.shadowed)]

    def holds(self, edges: Ints) -> bool:
        """Tell whether all of `edges` are edges of this network."""
        made = edges[(edges < 0) | (edges >= len(self.tail))]
        if not len(made):
            return True
        if self.geometry is None or made.min() < GENERATED:
            return False
        tail, head = self.ends(made)
        placed = self.geometry.placed
        if not (among(tail, placed).all() and among(head, placed).all()):
            return False
        return bool(among(made, self.generated(tail, head)).all())

    def ends(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return the tails and heads of `edges`."""
        if not len(edges) or edges.max() < GENERATED:
            return self.tail[edges], self.head[edges]
        tail, head = (edges - GENERATED) >> NODE_BITS, edges & _HEAD
        listed = edges < GENERATED
        tail[listed], head[listed] = self.tail[edges[listed]], self.head[edges[listed]]
        return tail, head

    def costs(self, edges: Ints) -> Floats:
        """Return the cost of each of `edges`."""
        if self.geometry is None:
            return self.cost[edges]
        listed = edges < GENERATED
        found = np.empty(len(edges))
        found[listed] = self.cost[edges[listed]]
        found[~listed] = self.geometry.costs(*self.ends(edges[~listed]))
        return found

    def total(self, edges: Ints) -> float:
        """Return the cost of `edges`, the same in any order."""
        return math.fsum(self.costs(edges).tolist())

    def degrees(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return out- and in-degrees; if undirected, degrees and zeros."""
        tail, head = self.ends(edges)
        out, into = np.bincount(tail, minlength=self.nodes), np.bincount(head, minlength=self.nodes)
        return (out, into) if self.directed else (out + into, np.zeros_like(into))

    def certificate(self, k: int) -> Ints:
        """Return few edges that give every pair as many disjoint paths, up to k, as all edges do."""
        if self.geometry is None:
            return self.listed
        # A ring on which each node is tied to the next k is complete or 2k-connected.
        ring = np.random.default_rng(1).permutation(self.geometry.placed)
        ahead = [np.roll(ring, step) for step in range(1, min(k, len(ring) // 2) + 1)]
        return union(self.listed, self.generated(np.tile(ring, len(ahead)), np.concatenate([ints(), *ahead])))

    @cached_property
    def bidirected(self) -> Network:
        """This undirected network with two opposite arcs for each edge."""
        tail, head = np.concatenate([self.tail, self.head]), np.concatenate([self.head, self.tail])
        shadowed = union(self.shadowed, self.turned(self.shadowed))
        return Network(self.nodes, True, tail, head, np.tile(self.cost, 2), self.geometry, shadowed)

    def arcs_of(self, edges: Ints) -> Ints:
        """Return both arcs in `bidirected` of each of `edges`."""
        return union(edges, np.where(edges < GENERATED, edges + len(self.tail), self.turned(edges)))

    def edges_of(self, arcs: Ints) -> Ints:
        """Return the edges that `arcs` of `bidirected` came from."""
        return id_set(self.edge_of_each(arcs))

    def edge_of_each(self, arcs: Ints) -> Ints:
        """Return, in their order, the edge behind each of `arcs` of `bidirected`."""
        return np.where(arcs < GENERATED, arcs % max(len(self.tail), 1), np.minimum(arcs, self.turned(arcs)))

    @cached_property
    def reversed(self) -> Network:
        """This network with every arc turned round; `turned` maps ids either way."""
        return attrs.evolve(self, tail=self.head, head=self.tail, shadowed=self.turned(self.shadowed))

    @staticmethod
    def turned(edges: Ints) -> Ints:
        """Return the ids that `edges` have in `reversed`."""
        swapped = GENERATED + ((edges & _HEAD) << NODE_BITS) + ((edges - GENERATED) >> NODE_BITS)
        return np.where(edges < GENERATED, edges, swapped)

    def with_edges(self, tail: Ints, head: Ints, cost: Floats | float = 0.0) -> tuple[Network, Ints]:
        """Return this network with more edges, and nodes if they name any, and the new ids."""
        larger = attrs.evolve(
            self,
            nodes=int(np.concatenate([tail, head]).max(initial=self.nodes - 1)) + 1,
            tail=np.concatenate([self.tail, tail]),
            head=np.concatenate([self.head, head]),
            cost=np.concatenate([self.cost, np.broadcast_to(cost, len(tail))]),
        )
        return larger, without(larger.listed, self.listed)

    @cached_property
    def digest(self) -> str:
        """A hash of the content."""
        found = hashlib.sha256()
        arrays = [self.tail, self.head, self.cost, self.shadowed]
        metric = -1
        if self.geometry is not None:
            arrays.append(self.geometry.points)
            metric = int(self.geometry.metric)
            # Stored checkpoints of networks without a tariff keep their keys.
            if (tariff := (self.geometry.fixed, self.geometry.rate)) != (0, 1):
                arrays.append(floats(tariff))
        found.update(repr((self.nodes, self.directed, metric, [len(a) for a in arrays])).encode())
        for array in arrays:
            found.update(array.tobytes())
        return found.hexdigest()

    @cached_property
    def cost_step(self) -> float:
        """A number that divides every cost, or 0 if there is no useful one."""
        costs = self.cost
        if (geometry := self.geometry) is not None:
            if geometry.rate and not geometry.metric.whole:
                return 0.0
            costs = np.append(costs, [geometry.fixed, geometry.rate])
        for digits in range(10):
            scaled = costs * 10**digits
            whole = np.rint(scaled)
            if whole.max(initial=0) < 2**50 and np.all(np.abs(scaled - whole) <= 4e-16 * scaled):
                return float(np.gcd.reduce(whole.astype(np.int64), initial=0) / 10**digits)
        return 0.0
