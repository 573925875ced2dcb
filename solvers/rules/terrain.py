"""The edges that routes may take, and what each failure takes away, as arrays for the kernels.

A part is a node v, numbered v, or the edge at position e, numbered nodes + e. A failure is a part, under
its own number, or the risk group g, numbered parts + g.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.graph.instance import Instance
from solvers.rules.findings import Failure
from solvers.rules.terms import groups_of
from solvers.runtime.arrays import Floats, Ints, IntsOut, among, floats, ints, offsets
from solvers.runtime.bare import bare_step


class Terrain(NamedTuple):
    """Edges by their position in the sorted ids `edges`."""

    edges: Ints
    tail: Ints
    head: Ints
    hop: Ints
    weight: Floats
    """The length, or the hop if lengths do not matter."""
    first_hazard: Ints
    hazard: Ints
    """The failures that hit each part."""
    first_victim: Ints
    victim: Ints
    """The parts that each failure hits."""

    @classmethod
    def of(cls, instance: Instance, edges: Ints, *, by_length: bool) -> Terrain:
        nodes, groups = instance.network.nodes, groups_of(instance)
        real, held = ~among(edges, instance.virtual), among(groups.edges, edges)
        fragile = np.append(~instance.requirement.shared, real)
        own, parts = np.flatnonzero(fragile), len(fragile)
        part = np.concatenate([own, groups.nodes, nodes + np.searchsorted(edges, groups.edges[held])])
        failure = np.concatenate([own, parts + groups.node_groups, parts + groups.edge_groups[held]])
        return cls(
            edges.copy(),
            *instance.network.ends(edges),
            ints(real),
            instance.length(edges) if by_length else floats(real),
            offsets(np.bincount(part, minlength=parts)),
            failure[np.argsort(part, kind="stable")],
            offsets(np.bincount(failure, minlength=parts + groups.count)),
            part[np.argsort(failure, kind="stable")],
        )

    @property
    def parts(self) -> int:
        return len(self.first_hazard) - 1

    @property
    def nodes(self) -> int:
        return self.parts - len(self.edges)

    @property
    def failures(self) -> int:
        return len(self.first_victim) - 1

    def failure(self, number: int) -> Failure:
        """Return the failure behind a number."""
        if number >= self.parts:
            return Failure("risk", number - self.parts)
        if number >= self.nodes:
            return Failure("edge", int(self.edges[number - self.nodes]))
        return Failure("node", number)

    def arcs(self, edges: Ints, *, directed: bool, backward: bool) -> Arcs:
        """Return the arcs of some of the terrain's edges, out of each node or, `backward`, into it."""
        at = np.searchsorted(self.edges, edges)
        ends = (self.head[at], self.tail[at]) if backward else (self.tail[at], self.head[at])
        start, to, edge = Adjacency.of(self.nodes, *ends, directed=directed)
        return Arcs(start, start[1:].copy(), to, at[edge])


class Arcs(NamedTuple):
    """The arcs at v are `start[v]` to `end[v]`. Each leads `to` a node along an `edge` of a terrain."""

    start: Ints
    end: IntsOut
    to: IntsOut
    edge: IntsOut


@bare_step
def strike(terrain: Terrain, dead: IntsOut, failure: int, change: int) -> None:
    """Add `change` to the count of failures that hold each of the failure's parts down."""
    for i in range(terrain.first_victim[failure], terrain.first_victim[failure + 1]):
        dead[terrain.victim[i]] += change
