"""What a branching rule is, and the branches that it returns."""

from __future__ import annotations

import math
from typing import Protocol

import attrs

from solvers.flows.bisets import Biset
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Floats, Ints, floats, ints

LEAST_FRACTION = 0.1
"""A count of edges nearer than this to a whole number is not worth a branch."""


@attrs.frozen(eq=False)
class Limit:
    """At most, or at least, `edges` edges in a bundle: half the sum of `parts`, weighted by their demands."""

    parts: tuple[Biset, ...]
    edges: int
    at_most: bool


@attrs.frozen(eq=False)
class Branch:
    """What a child adds to its parent: columns fixed at `values`, and limits."""

    columns: Ints = attrs.field(factory=ints)
    values: Floats = attrs.field(factory=floats)
    limits: tuple[Limit, ...] = ()


def either_side(parts: tuple[Biset, ...], edges: float) -> list[Branch]:
    """Return the two branches of a bundle that holds a fractional number of `edges`, the nearer first."""
    parts = tuple(part._replace(inner=ints(part.inner), boundary=ints(part.boundary)) for part in parts)
    sides = [Limit(parts, math.ceil(edges), False), Limit(parts, math.floor(edges), True)]
    return [Branch(limits=(side,)) for side in (sides if edges % 1 >= 0.4 else sides[::-1])]


class BranchingRule(Protocol):
    """Made once for a tree, on its solved root."""

    name: str

    def __init__(self, relaxation: Relaxation) -> None: ...

    def split(self, columns: Ints, cutoff: float) -> list[Branch]:
        """Return branches, the more promising first, or none to leave the node to the next rule.

        The node's LP is solved, and `columns` are fractional in it.
        """
