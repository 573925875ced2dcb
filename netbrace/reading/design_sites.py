"""Finding the sites that a design file means among those of a topology."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np

from netbrace.model.escaping import distinct_names, name_key
from netbrace.model.topology import Topology
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.options import Options
from netbrace.reading.tables.ends import named_ends
from netbrace.reading.text.numerals import text_of
from solvers.runtime.arrays import Points
from solvers.runtime.errors import InputError

Listed: TypeAlias = tuple[Records, Sequence[tuple[int, int]]]
"""A design's links, and the ends of each as positions in the topology."""

# How far from its site a line may end, as a share of the extent of all sites.
_SNAP = 1e-4


@attrs.frozen(slots=False)
class Directory:
    """Finds the two ends of every link, as positions in the topology."""

    topology: Topology

    def of_cells(self, links: Records, tails: Sequence[str], heads: Sequence[str]) -> list[tuple[int, int]]:
        """Look up a table's cells, which may carry a guard against formulas."""
        return self._ends(links, tails, heads, self._as_written)

    def of_names(self, links: Records, tails: Sequence[Any], heads: Sequence[Any]) -> list[tuple[int, int]]:
        """Look up names from a format that keeps them exactly."""
        return self._ends(links, tails, heads, self._as_given)

    def of_listing(self, listing: Listing) -> Listed:
        """Look up the sites of a graph or a map by whichever of place, id and label finds them all."""
        # Bare lines are laid over the topology's sites, as they would be in an input.
        if listing.with_sites and not all(named_ends(listing.links, Options())):
            return self._by_name(listing.with_sites(self._sites))
        sites, pairs = listing.sites, list(zip(listing.source.tolist(), listing.target.tolist(), strict=True))
        used = sorted({site for pair in pairs for site in pair})
        found: Sequence[int | None] = [None]
        if listing.routes and sites.metric.spherical == self.topology.metric.spherical:
            found = self._at(sites.coordinates[used])
        elif listing.format == "GraphML" and sites.ids:
            # A label is only a caption here; in GML it is the name, and the id a serial number.
            found = [self._as_given(sites.ids[site]) for site in used]
        position = {site: at for site, at in zip(used, found, strict=False) if at is not None}
        if len(position) == len(used):
            return listing.links, [(position[u], position[v]) for u, v in pairs]
        return self._by_name(listing)

    def _by_name(self, listing: Listing) -> Listed:
        tails, heads = (
            [listing.sites.names[site] for site in side] for side in (listing.source, listing.target)
        )
        return listing.links, self.of_names(listing.links, tails, heads)

    def _ends(
        self, links: Records, tails: Sequence[Any], heads: Sequence[Any], look_up: Callable[[Any], int | None]
    ) -> list[tuple[int, int]]:
        def site(name: Any, row: int) -> int:
            if (found := None if name is None else look_up(name)) is not None:
                return found
            if name in (None, ""):
                raise InputError(f"{links.where(row)}: a link needs a source and a target")
            try:
                return self.topology.find(name)
            except InputError as error:
                raise InputError(f"{links.where(row)}: {error}") from None

        return [(site(u, row), site(v, row)) for row, (u, v) in enumerate(zip(tails, heads, strict=True))]

    def _as_written(self, name: Any) -> int | None:
        return self._written.get(name_key(name if isinstance(name, str) else text_of(name)))

    def _as_given(self, name: Any) -> int | None:
        exact = self._exact.get(name) if isinstance(name, Hashable) else None
        return self._as_written(name) if exact is None else exact

    def _at(self, places: Points) -> list[int | None]:
        """Return the one site at each place, if there is just one."""
        from scipy.spatial import KDTree

        known = self.topology.coordinates[:, :2]
        placed = np.flatnonzero(np.isfinite(known).all(axis=1))
        if len(placed) < 2 or not len(places) or not np.isfinite(places).all():
            return [None]
        gaps, nearest = map(np.asarray, KDTree(known[placed]).query(places[:, :2], k=2))
        sure = (gaps[:, 0] <= _SNAP * np.ptp(known[placed], axis=0).max()) & (gaps[:, 1] > 2 * gaps[:, 0])
        return [
            int(site) if single else None for site, single in zip(placed[nearest[:, 0]], sure, strict=True)
        ]

    @functools.cached_property
    def _written(self) -> dict[str, int]:
        return {name_key(name): site for site, name in enumerate(distinct_names(self.topology.sites))}

    @functools.cached_property
    def _exact(self) -> dict[Hashable, int]:
        sites = list(enumerate(self.topology.sites))
        # JSON writes a set as it does a tuple.
        sets: dict[Hashable, int] = {tuple(name): site for site, name in sites if isinstance(name, frozenset)}
        return sets | {name: site for site, name in sites}

    @property
    def _sites(self) -> Sites:
        topology = self.topology
        return Sites(
            names=topology.sites, coordinates=topology.coordinates, metric=topology.metric, crs=topology.crs
        )
