"""Lays a file of sites over a network's own sites."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.names import clean_name, loose_name, unambiguous
from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, some, suggestion
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Records, Spelling
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank
from solvers.runtime.arrays import Floats, Ints, ints, positions
from solvers.runtime.errors import InputError


def gathered(files: Sequence[Listing]) -> list[Listing]:
    """Make one of the listings that place sites, and put it first. Each may have only some of the sites."""
    placing = [file for file in files if file.sites.placed.any()]
    if not all(_comparable(placing[0].sites, file.sites) for file in placing):
        return list(files)
    for file in placing[1:]:
        remarks = placing[0].remarks.copy()
        remarks.extend(file.remarks)
        both = overlay(placing[0], file.sites, file.links.where(), Remarks())
        placing[0] = attrs.evolve(both, remarks=remarks)
    return placing[:1] + [file for file in files if not file.sites.placed.any()]


def with_sites(listing: Listing, given: Listing) -> Listing:
    """Take in a listing of sites in the network's own way, or else by their names."""
    if given.with_sites and not len(listing.source):
        raise InputError(
            f"{given.links.where()}: this file has lines and no points; give it as the input, "
            "and the points with --sites"
        )
    joined = listing.with_sites(given.sites) if listing.with_sites else listing
    remarks = joined.remarks.copy()
    remarks.extend(given.remarks)
    if listing.with_sites is None:
        return overlay(listing, given.sites, given.links.where(), remarks)
    return attrs.evolve(joined, name=listing.name, remarks=remarks)


def overlay(listing: Listing, given: Sites, origin: str, remarks: Remarks) -> Listing:
    """Return the listing with the places and limits of `given`, and with its further sites."""
    own = listing.sites
    spots = _match(own, given.names, origin, remarks)
    fresh = np.flatnonzero(spots < 0)
    unlisted = np.setdiff1d(np.arange(len(own.names)), spots)
    _refuse_strangers(listing, given, fresh, unlisted, origin)
    spots[fresh] = len(own.names) + np.arange(len(fresh))
    added = [given.names[row] for row in fresh]
    if added:
        remarks.doubt(f"{origin}: no listed link reaches {counted(len(added), 'site')}: {some(added)}")
    if len(unlisted):
        remarks.note(f"{origin} says nothing of {some([own.names[site] for site in unlisted])}")
    names = (*own.names, *added)

    def merged(below: Floats, above: Floats) -> Floats:
        values = np.full((len(names), *below.shape[1:]), np.nan)
        values[: len(below)] = below
        values[spots] = np.where(np.isnan(above), values[spots], above)
        return values

    frame = given if given.placed.any() else own
    if frame is own:
        coordinates = merged(own.coordinates, np.full((len(spots), own.coordinates.shape[1]), np.nan))
    elif _comparable(own, given):
        coordinates = merged(own.coordinates, given.coordinates)
    else:
        if own.placed.any():
            remarks.warn(
                f"{origin}: its coordinates are of another kind than the input's, and replace them all"
            )
        listing = attrs.evolve(listing, routes=None, measured=None)
        coordinates = merged(np.empty((0, given.coordinates.shape[1])), given.coordinates)
    sites = attrs.evolve(
        frame,
        names=names,
        crs=frame.crs or (own.crs if _comparable(own, given) else None),
        unit=frame.unit or (own.unit if _comparable(own, given) else ""),
        ids=own.ids and (*own.ids, *added),
        records=_Overlaid(own.records, given.records, positions(spots, len(names)), origin),
        guessed=own.guessed + given.guessed,
        coordinates=coordinates,
        max_degree=merged(own.max_degree, given.max_degree),
        max_in_degree=merged(own.max_in_degree, given.max_in_degree),
    )
    return attrs.evolve(listing, sites=sites, remarks=remarks, sites_declared=True)


def _comparable(own: Sites, given: Sites) -> bool:
    """Tell whether two sets of coordinates can stand side by side."""
    kinds = {(sites.metric, sites.drawn, sites.coordinates.shape[1]) for sites in (own, given)}
    return len(kinds) == 1 and (own.metric.spherical or len({own.crs, given.crs} - {None}) < 2)


def _match(own: Sites, given: tuple[Hashable, ...], origin: str, remarks: Remarks) -> Ints:
    """Return the position in `own` of each given name, or -1."""
    free = {clean_name(str(name)): position for position, name in enumerate(own.names)}
    spots = ints([free.pop(clean_name(str(name)), -1) for name in given])
    if (spots < 0).all() and (by_id := {str(key): at for at, key in enumerate(own.ids)}).keys() >= {
        *map(str, given)
    }:
        return ints([by_id[str(name)] for name in given])
    alike = unambiguous((loose_name(text).casefold() for text in free), free.values())
    for row in np.flatnonzero(spots < 0).tolist() if alike else ():
        if (spot := alike.pop(loose_name(given[row]).casefold(), -1)) >= 0:
            spots[row] = spot
            remarks.note(f"{origin}: some names match the input's only if case and spelling are ignored")
    return spots


def _refuse_strangers(listing: Listing, given: Sites, fresh: Ints, unlisted: Ints, origin: str) -> None:
    """Refuse the names that are more likely slips than sites."""
    own = listing.sites
    # A file that places the sites of a table of links is their register.
    if not listing.sites_declared and not own.placed.any() and given.placed.any() and len(unlisted):
        site = int(unlisted[0])
        row = int(((listing.source == site) | (listing.target == site)).argmax())
        hint = suggestion(own.names[site], given.names) or "; add it there, if need be without coordinates"
        raise InputError(
            f"{listing.links.where(row)}: site {quoted(own.names[site])} is not in {origin}{hint}"
        )
    # A new site is of no use without a place, so that is a slip unless the file lists every site.
    if len(unlisted) and len(lost := fresh[~given.placed[fresh]]):
        name, place = given.names[lost[0]], given.records.where(int(lost[0])) if given.records else origin
        hint = suggestion(name, (own.names[site] for site in unlisted))
        raise InputError(f"{place}: unknown site {quoted(name)} in {listing.name}{hint}")


@attrs.frozen(eq=False, slots=False)
class _Overlaid(Records):
    """The attributes of a network's sites, with those from a file of sites over them."""

    below: Records | None
    above: Records | None
    rows: Ints
    """Each site's row in `above`, or -1."""
    origin: str
    loose: bool = True

    @functools.cached_property
    def keys(self) -> Sequence[str]:
        return list(dict.fromkeys(key for part in (self.below, self.above) if part for key in part.keys))

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, key: str) -> Sequence[Any]:
        own, given = (
            [*part.column(key)] if part and key in part.keys else [] for part in (self.below, self.above)
        )
        own += [None] * (len(self) - len(own))
        return [
            cell if row < 0 or not given or is_blank(given[row]) else given[row]
            for cell, row in zip(own, self.rows.tolist(), strict=True)
        ]

    def row(self, position: int) -> Mapping[str, Any]:
        own = self.below.row(position) if self.below and position < len(self.below) else {}
        row = int(self.rows[position])
        return {**own, **(self.above.row(row) if self.above and row >= 0 else {})}

    def where(self, position: int | None = None) -> str:
        if position is not None and self.above and self.rows[position] >= 0:
            return self.above.where(int(self.rows[position]))
        return self.below.where(position) if self.below and position is not None else self.origin

    def spelling(self) -> Spelling:
        return self.above.spelling() if self.above else Spelling()
