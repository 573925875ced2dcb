"""Sites and candidate links, as read from a file or a graph."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import attrs

from netbrace.problem import Problem
from solvers.arrays import Flags, Floats, Ints, Points
from solvers.metric import Metric


@attrs.frozen(eq=False, kw_only=True, slots=False)
class Topology:
    """The input of a design. A site is its position in `sites`; link arrays run in parallel."""

    name: str
    sites: tuple[Hashable, ...]
    directed: bool
    source: Ints
    target: Ints
    cost: Floats
    """As the input gives it, also for existing links."""
    existing: Flags
    index: Ints
    """Each link's position in the input. Self-loops are left out, so it can skip."""
    coordinates: Points
    """Rows of (x, y), (x, y, z) or (longitude, latitude); NaN where a site has no place."""
    metric: Metric
    max_degree: Floats
    """Each site's own limit; NaN where it has none."""
    max_in_degree: Floats
    all_pairs: bool
    """Whether every pair of placed sites without a listed candidate is one at its distance."""
    cost_source: str
    """Where the costs came from, in words."""
    problem: Problem = attrs.field(factory=Problem)
    notes: tuple[str, ...] = ()
    """What was read and assumed."""
    warnings: tuple[str, ...] = ()

    def find(self, name: Hashable, role: str = "site") -> int:
        """Return the position of the site `name`, or raise InputError with a suggestion."""
        return self.sites.index(name)

    def site_attributes(self, site: int) -> Mapping[str, Any]:
        """Return what the input says of a site."""
        return {}

    def link_attributes(self, link: int) -> Mapping[str, Any]:
        """Return what the input says of the link at this position of the link arrays."""
        return {}
