"""Sites and candidate links, as read from a file or a graph."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Hashable, Mapping
from typing import Any

import attrs
import numpy as np

from netbrace.model.names import clean_name, loose_name, unambiguous
from netbrace.model.polylines import Polylines
from netbrace.model.problem import Problem
from netbrace.model.provenance import Groups, Lengths, Provenance
from netbrace.model.quoting import quoted, some, suggestion
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Flags, Floats, Ints, Points, ints
from solvers.runtime.errors import InputError


@attrs.frozen(eq=False, kw_only=True, slots=False, repr=False)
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
    """Each link's position in the input. Self-loops and forbidden links are left out, so it can skip."""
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
    files: tuple[str, ...] = ()
    """The files that it was read from. No output replaces one of them."""
    provenance: Provenance | None = None
    """What the reader found; None for a topology that was built from arrays."""
    required: Flags = attrs.field()
    """The links that every design must buy. None of them exists."""
    forbidden: Ints = attrs.field(factory=lambda: ints().reshape(0, 2))
    """The two ends of each link that is ruled out, even among all pairs."""
    cost_per_link: float = 0.0
    cost_per_length: float = 1.0
    """A generated pair costs `cost_per_link`, and this much for each unit of its distance."""
    routes: Polylines | None = None
    """Each link as the input draws it, from its source to its target."""
    crs: str | None = None
    """The reference system of coordinates and routes, where the input names one."""
    doubts: tuple[str, ...] = ()
    """The warnings about a reading that may be wrong, and so be why there is no design."""

    @required.default
    def _none_required(self) -> Flags:
        return np.zeros(len(self.source), dtype=np.bool_)

    def __repr__(self) -> str:
        pairs = " and all pairs" if self.all_pairs else ""
        return f"<Topology {self.name!r}: {len(self.sites)} sites, {len(self.source)} links{pairs}>"

    @property
    def format(self) -> str:
        """The kind of input, in words."""
        return self.provenance.format if self.provenance else "arrays"

    def find(self, name: Hashable, role: str = "site") -> int:
        """Return the position of the site `name`, or raise InputError with a suggestion.

        An exact match comes first, then one by text, so that "3" finds the site 3.
        """
        position = self._position(name)
        if position is None:
            hint = suggestion(name, self.sites) or f"; the sites are {some(self.sites)}"
            raise InputError(f"unknown {role} {quoted(name)} in {self.name}{hint}")
        return position

    def __contains__(self, name: Hashable) -> bool:
        """Tell whether `find` knows a name."""
        return self._position(name) is not None

    def site_attributes(self, site: int) -> Mapping[str, Any]:
        """Return what the input says of a site. A table's cells stay as they are written."""
        return self.provenance.site_attributes(site) if self.provenance else {}

    def link_attributes(self, link: int) -> Mapping[str, Any]:
        """Return what the input says of the link at this position of the link arrays."""
        return self.provenance.link_attributes(link) if self.provenance else {}

    def site_place(self, site: int) -> str:
        """Return where the input lists a site, to begin a message."""
        return self.provenance.site_place(site) if self.provenance else self.name

    def site_numbers(self, name: str, flag: str) -> Floats:
        """Return the sites' attribute that the option `flag` names, NaN where it is blank."""
        return self._attributes(name, flag).site_numbers(name, flag)

    def link_numbers(self, name: str, flag: str) -> Floats:
        """Return the links' attribute that the option `flag` names, NaN where it is blank."""
        return self._attributes(name, flag).link_numbers(name, flag)

    def groups(self, name: str, flag: str) -> tuple[Groups, Groups]:
        """Return the names that an attribute lists for each site, and for each link."""
        return self._attributes(name, flag).groups(name, flag)

    @property
    def length(self) -> Floats:
        """Each link's length, NaN where it is unknown. That of a generated pair is its distance."""
        return self._lengths.values

    @property
    def length_unit(self) -> str:
        """Such as "km"; empty where the input does not say."""
        return self._lengths.unit

    @property
    def length_source(self) -> str:
        """Where the lengths came from, in words."""
        return self._lengths.source

    def require_length(self, flag: str) -> Floats:
        """Return the lengths, or say why the option `flag` cannot have them all."""
        if self._lengths.fault:
            raise InputError(f"{flag} needs the length of every link: {self._lengths.fault}")
        return self.length

    def route(self, link: int) -> Points | None:
        """Return the points along which a link is drawn, from its source to its target."""
        return self.routes[link] if self.routes and len(self.routes[link]) else None

    def listed_pairs(self) -> tuple[Ints, Ints]:
        """Return the ends of the pairs for which no candidate is generated among all pairs."""
        offered = ~self.existing
        return (
            np.concatenate([self.source[offered], self.forbidden[:, 0]]),
            np.concatenate([self.target[offered], self.forbidden[:, 1]]),
        )

    def _attributes(self, name: str, flag: str) -> Provenance:
        if self.provenance is None:
            raise InputError(f"{flag} names {quoted(name)}, but a topology of arrays has no attributes")
        return self.provenance

    @functools.cached_property
    def _lengths(self) -> Lengths:
        if self.provenance:
            return self.provenance.lengths()
        values = np.full(len(self.source), np.nan)
        known = ~np.isnan(self.coordinates[self.source, 0] + self.coordinates[self.target, 0])
        if known.any():
            from solvers.graph.geometry import Geometry  # Loads Numba, which most uses do not need.

            geometry = Geometry.of(self.coordinates, self.metric)
            values[known] = geometry.distances(self.source[known], self.target[known])
        fault = "" if known.all() else f"{self.name} has sites without coordinates"
        return Lengths(values, "km" if self.metric.spherical else "", "the distance", fault)

    def _position(self, name: Hashable) -> int | None:
        position = self._positions.get(name) if isinstance(name, Hashable) else None
        if position is None:
            position = self._positions_by_text.get(clean_name(str(name)))
        return self._positions_by_likeness.get(loose_name(name)) if position is None else position

    @functools.cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {name: position for position, name in enumerate(self.sites)}

    @functools.cached_property
    def _positions_by_text(self) -> dict[str, int]:
        texts = [clean_name(str(name)) for name in self.sites]
        # A labelled site answers to its id too, unless that could be mistaken for a name.
        ids = self.provenance.site_ids if self.provenance and not any(map(str.isdigit, texts)) else ()
        return {str(key): position for position, key in enumerate(ids)} | unambiguous(
            texts, itertools.count()
        )

    @functools.cached_property
    def _positions_by_likeness(self) -> dict[str, int]:
        return unambiguous(map(loose_name, self.sites), itertools.count())
