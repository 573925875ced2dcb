"""Sites and candidate links, as read from a file or a graph."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import attrs

from netbrace.model.names import clean_name
from netbrace.model.problem import Problem
from netbrace.model.quoting import quoted, some, suggestion
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Flags, Floats, Ints, Points
from solvers.runtime.errors import InputError

if TYPE_CHECKING:
    from netbrace.reading.assembly import Provenance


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
    files: tuple[str, ...] = ()
    """The files that it was read from. No output replaces one of them."""
    provenance: Provenance | None = None
    """What the reader found; None for a topology that was built from arrays."""

    def __repr__(self) -> str:
        pairs = " and all pairs" if self.all_pairs else ""
        return f"<Topology {self.name!r}: {len(self.sites)} sites, {len(self.source)} links{pairs}>"

    @property
    def format(self) -> str:
        """The kind of input, in words."""
        return self.provenance.listing.format if self.provenance else "arrays"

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
        records = self.provenance.listing.sites.records if self.provenance else None
        return dict(records.row(site)) if records else {}

    def link_attributes(self, link: int) -> Mapping[str, Any]:
        """Return what the input says of the link at this position of the link arrays."""
        if self.provenance is None:
            return {}
        links = self.provenance.listing.links
        # The reverse of a two-way link is numbered after all listed links.
        return dict(links.row(int(self.index[link]) % len(links)))

    def _position(self, name: Hashable) -> int | None:
        position = self._positions.get(name) if isinstance(name, Hashable) else None
        return self._positions_by_text.get(clean_name(str(name))) if position is None else position

    @functools.cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {name: position for position, name in enumerate(self.sites)}

    @functools.cached_property
    def _positions_by_text(self) -> dict[str, int | None]:
        """None where two sites read alike, so that neither is picked by chance."""
        found: dict[str, int | None] = {}
        for position, name in enumerate(self.sites):
            text = clean_name(str(name))
            found[text] = None if text in found else position
        # A labelled site answers to its id too, unless that could be mistaken for a name.
        if self.provenance and not any(map(str.isdigit, found)):
            found = {
                str(key): position for position, key in enumerate(self.provenance.listing.sites.ids)
            } | found
        return found
