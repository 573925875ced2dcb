"""Limits on the hops, the length and the stretch of routes."""

from __future__ import annotations

import attrs

from solvers.graph.instance import Instance
from solvers.rules.covering import Covering
from solvers.rules.inspector import Inspector
from solvers.rules.point import Point, Separation
from solvers.rules.terms import Limits
from solvers.runtime.arrays import Ints


@attrs.frozen
class RouteLimits(Limits):
    """After any k - 1 failures, every pair has one route that meets all the limits at once."""

    @property
    def name(self) -> str:
        given = zip(
            ("max_hops", "max_length", "max_stretch"),
            attrs.astuple(self),
            attrs.astuple(Limits()),
            strict=True,
        )
        return " and ".join(name for name, limit, none in given if limit != none)

    def holds(self, instance: Instance, edges: Ints) -> bool:
        return not len(Inspector(instance.rooted(), self, edges).cases(edges, 1).failures)

    def separation(self, point: Point) -> Separation:
        return Covering(point, self)
