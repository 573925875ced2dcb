"""The links of a design, located in its topology."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.link import Link
from netbrace.model.problem import LARGEST_COUNT
from netbrace.model.result import Result
from solvers.runtime.arrays import Flags, Floats, Ints, ints


@attrs.frozen(eq=False)
class Ports:
    """Each site's links of one kind against its limit, which is NaN where there is none."""

    kind: str
    """"ports", or in a directed network "out_ports" or "in_ports"."""
    used: Ints
    allowed: Floats

    @property
    def exceeded(self) -> Flags:
        """Which sites have more links than they may."""
        return self.used > self.allowed


@attrs.frozen(eq=False)
class Chosen:
    """Arrays that run in parallel with `links`; sites are positions in the topology."""

    design: Result
    links: Sequence[Link]
    source: Ints
    target: Ints
    listed: Ints
    """The position in the topology's link arrays; -1 for a generated candidate."""

    @classmethod
    def of(cls, design: Result, links: Sequence[Link] | None = None) -> Chosen:
        """Locate `links`, by default those of the design."""
        links = design.edges if links is None else links
        index = design.topology.index
        listed = np.full(index.max(initial=-1) + 2, -1)
        listed[index[index >= 0]] = np.flatnonzero(index >= 0)
        return cls(
            design,
            links,
            site_positions(design, (link.source for link in links)),
            site_positions(design, (link.target for link in links)),
            listed[ints([-1 if link.index is None else link.index for link in links])],
        )

    def attributes(self) -> list[Mapping[str, Any]]:
        """Return what the input says of each link."""
        return [self.design.topology.link_attributes(at) if at >= 0 else {} for at in self.listed.tolist()]

    def ports(self) -> tuple[Ports, ...]:
        """Count the ports that the links take: one count, or outgoing and incoming if they are directed."""
        topology, problem = self.design.topology, self.design.problem
        leaving, entering = (
            np.bincount(end, minlength=len(topology.sites)) for end in (self.source, self.target)
        )
        allowed = _limits(topology.max_degree, problem.max_degree)
        if not topology.directed:
            return (Ports("ports", leaving + entering, allowed),)
        allowed_in = _limits(topology.max_in_degree, problem.max_in_degree)
        return Ports("out_ports", leaving, allowed), Ports("in_ports", entering, allowed_in)


def site_positions(design: Result, sites: Iterable[Hashable]) -> Ints:
    """Return where each of `sites` stands in the design's topology."""
    return ints([design.topology.find(site) for site in sites])


def whole_numbers(limits: Floats) -> list[int | None]:
    """Return port limits as they are written, None where there is none."""
    return [int(limit) if math.isfinite(limit) else None for limit in limits.tolist()]


def _limits(own: Floats, general: int | None) -> Floats:
    limits = np.where(np.isnan(own), np.nan if general is None else general, own)
    return np.where(limits >= LARGEST_COUNT, np.nan, limits)  # That is how the readers say "unlimited".
