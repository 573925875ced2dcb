"""Bisets and the batches in which separation returns them.

A biset has an inner part X, a boundary and an exterior. An edge covers it if it runs between
X and the exterior, in the direction that the biset's `way` names.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from solvers.runtime.arrays import Floats, Ints, ints, offsets

BOTH, LEAVING, ENTERING = 0, 1, 2


class Biset(NamedTuple):
    """A biset that `demand` edges must cover: f(X) in the paper."""

    inner: Sequence[int] | Ints
    boundary: Sequence[int] | Ints
    demand: int
    way: int = BOTH


class Bisets(NamedTuple):
    """Many bisets. `member` holds 2v for an inner node v, and 2v + 1 for one of the boundary."""

    start: Ints
    member: Ints
    demand: Ints
    way: Ints

    @classmethod
    def of(cls, bisets: Iterable[Biset]) -> Bisets:
        """Pack single bisets."""
        listed = list(bisets)
        members = [np.concatenate([2 * ints(b.inner), 2 * ints(b.boundary) + 1]) for b in listed]
        start = offsets([len(m) for m in members])
        demand, way = ints([b.demand for b in listed]), ints([b.way for b in listed])
        return cls(start, np.concatenate([ints(), *members]), demand, way)

    @classmethod
    def singletons(cls, nodes: Ints, demand: Ints, way: int) -> Bisets:
        """Return the biset ({v}, {v}) of each of `nodes`."""
        return cls(np.arange(len(nodes) + 1), 2 * nodes, ints(demand), np.full(len(nodes), way))

    @classmethod
    def joined(cls, *batches: Bisets) -> Bisets:
        """Return all bisets of `batches`."""
        sizes = np.concatenate([np.diff(batch.start) for batch in batches])
        return cls(offsets(sizes), *(np.concatenate([batch[i] for batch in batches]) for i in (1, 2, 3)))

    @property
    def size(self) -> int:
        return len(self.demand)

    def at(self, i: int) -> Biset:
        """Unpack one biset."""
        member = self.member[self.start[i] : self.start[i + 1]]
        boundary = member % 2 == 1
        return Biset(member[~boundary] // 2, member[boundary] // 2, int(self.demand[i]), int(self.way[i]))


class BisetFunction(Protocol):
    """A biset function f, given by its separation oracle."""

    @property
    def gamma(self) -> int:
        """The largest boundary of a biset with f > 0."""

    def violated(self, tail: Ints, head: Ints, x: Floats, stop: Ints) -> Bisets:
        """Return bisets that the edges, at values x, cover less than f; none only if there is none.

        A long search may give up once `stop[0]` is set.
        """
