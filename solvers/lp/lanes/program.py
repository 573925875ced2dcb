"""A flow formulation: layers of capacity on the edges, and in each layer lanes of flow that share it.

An edge's capacities in all layers add up to at most 1, and each costs what the edge does. Every lane
of a layer may use the layer's whole capacity, whatever the other lanes do.
"""

from __future__ import annotations

import enum

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.lp.rows import NO_ENTRIES, Entries
from solvers.runtime.arrays import Flags, Floats, Ints, Lanes, among, floats, ints, union

_VECTOR = 16
"""Lanes come in multiples of this."""


class Way(enum.IntEnum):
    """How a layer's capacity on an edge may be used."""

    EITHER = 0
    """One capacity serves both directions."""
    ORIENTED = 1
    """Each direction has a capacity of its own."""
    FORWARD = 2
    """From tail to head only."""


@attrs.frozen(eq=False)
class Edges:
    """All edges that a design may have. Bought ones cost nothing."""

    ids: Ints
    tail: Ints
    head: Ints
    cost: Floats
    bought: Flags

    @classmethod
    def of(cls, instance: Instance) -> Edges:
        network, ids = instance.network, union(instance.listed, instance.bought)
        if instance.generates:
            assert network.geometry is not None
            placed = network.geometry.placed
            ids = union(ids, network.generated(*(placed[i] for i in np.triu_indices(len(placed), 1))))
        tail, head = network.ends(ids)
        ids = ids[tail != head]
        bought = among(ids, instance.bought)
        return cls(ids, *network.ends(ids), np.where(bought, 0.0, network.costs(ids)), bought)


@attrs.define(eq=False)
class Layer:
    """In each lane, a node that `conserves` sends out at least its supply. The others take any flow."""

    way: Way
    supply: Lanes
    conserves: Flags
    passage: Lanes
    """The most flow on a node's edges, added up; 0 for no limit. It has no rows if no node has one."""
    sense: Lanes
    """One row: 1 for each lane that runs with the edges, and -1 for each that runs against them."""
    supplied: Entries = NO_ENTRIES
    """Supply that depends on the program's shares. Its rows are positions in the flattened `supply`."""

    @classmethod
    def empty(cls, way: Way, nodes: int, lanes: int, *, limited: bool = False) -> Layer:
        lanes = padded(lanes)
        supply, passage = (np.zeros((rows, lanes), dtype=np.float32) for rows in (nodes, nodes * limited))
        return cls(way, supply, supply > 0, passage, np.ones((1, lanes), dtype=np.float32))

    @property
    def lanes(self) -> int:
        return int(self.supply.shape[1])

    def share_prices(self, heights: Lanes, count: int) -> Floats:
        """Return what the lanes charge for each share, given the multipliers of their nodes."""
        supplied = self.supplied
        return floats(np.bincount(supplied.column, supplied.value * heights.ravel()[supplied.row], count))


def padded(lanes: int) -> int:
    return -(-lanes // _VECTOR) * _VECTOR


@attrs.frozen(eq=False)
class Program:
    """Buy the cheapest capacities, within the instance's degree bounds, that carry all lanes."""

    layers: tuple[Layer, ...]
    lends: bool = False
    """Whether the second layer may also use half the capacity of the first, in each direction."""
    shares: int = 0
    """The number of further variables from 0 to 1, on which supplies depend."""
    rows: Entries = NO_ENTRIES
    """Constraints on the shares: rows times shares is at least `rhs`."""
    rhs: Floats = attrs.field(factory=floats)


def entries(terms: list[tuple[int, int, int]]) -> Entries:
    """Return the matrix of (row, column, value) terms."""
    row, column, value = ints(terms).reshape(-1, 3).T
    return Entries(ints(row), ints(column), floats(value))
