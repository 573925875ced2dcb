"""The data of the rules that shape a pair's routes: what fails together, and how long a route may be."""

from __future__ import annotations

import math
from collections.abc import Iterable

import attrs

from solvers.graph.instance import Instance
from solvers.runtime.arrays import Ints, ints

_NO_LIMIT = (math.inf, math.inf)


@attrs.frozen(eq=False)
class Groups:
    """Risk groups 0..count-1, with one entry for each edge and each node that a group holds."""

    count: int = 0
    edges: Ints = attrs.field(default=(), converter=ints)
    edge_groups: Ints = attrs.field(default=(), converter=ints)
    nodes: Ints = attrs.field(default=(), converter=ints)
    node_groups: Ints = attrs.field(default=(), converter=ints)


def _intact_and_after(values: Iterable[float]) -> tuple[float, float]:
    """A limit after failures holds for no failure too."""
    intact, after = map(float, values)
    return min(intact, after), after


@attrs.frozen
class Limits:
    """The most that a route may have of each figure, intact and after failures."""

    hops: tuple[float, float] = attrs.field(default=_NO_LIMIT, converter=_intact_and_after)
    length: tuple[float, float] = attrs.field(default=_NO_LIMIT, converter=_intact_and_after)
    stretch: tuple[float, float] = attrs.field(default=_NO_LIMIT, converter=_intact_and_after)

    @property
    def stretched(self) -> bool:
        return self.stretch != _NO_LIMIT

    @property
    def by_length(self) -> bool:
        """Whether lengths matter."""
        return self.stretched or self.length != _NO_LIMIT

    @property
    def any(self) -> bool:
        return self.by_length or self.hops != _NO_LIMIT


def groups_of(instance: Instance) -> Groups:
    return next((rule for rule in instance.rules if isinstance(rule, Groups)), Groups())


def limits_of(instance: Instance) -> Limits:
    return next((rule for rule in instance.rules if isinstance(rule, Limits)), Limits())
