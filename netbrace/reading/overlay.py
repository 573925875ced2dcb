"""Lays a file of sites over a network's own sites."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import attrs
import numpy as np

from netbrace.model.names import clean_name
from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, some, suggestion
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Floats, Ints, ints
from solvers.runtime.errors import InputError


def overlay(listing: Listing, given: Sites, origin: str, remarks: Remarks) -> Listing:
    """Return the listing with the places and limits of `given`, and with its further sites."""
    own = listing.sites
    spots = _match(own.names, given.names, origin, remarks)
    fresh = np.flatnonzero(spots < 0)
    unlisted = np.setdiff1d(np.arange(len(own.names)), spots)
    _refuse_strangers(listing, given, fresh, unlisted, origin)
    spots[fresh] = len(own.names) + np.arange(len(fresh))
    added = [given.names[row] for row in fresh]
    if added:
        remarks.warn(f"{origin}: no listed link reaches {counted(len(added), 'site')}: {some(added)}")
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
    elif (own.metric, own.drawn, own.coordinates.shape[1]) == (
        given.metric,
        given.drawn,
        given.coordinates.shape[1],
    ):
        coordinates = merged(own.coordinates, given.coordinates)
    else:
        if own.placed.any():
            remarks.warn(
                f"{origin}: its coordinates are of another kind than the input's, and replace them all"
            )
        coordinates = merged(np.empty((0, given.coordinates.shape[1])), given.coordinates)
    sites = attrs.evolve(
        frame,
        names=names,
        ids=own.ids,
        records=Entries(_attributes(own, given, spots), origin, "site"),
        coordinates=coordinates,
        max_degree=merged(own.max_degree, given.max_degree),
        max_in_degree=merged(own.max_in_degree, given.max_in_degree),
    )
    return attrs.evolve(listing, sites=sites, remarks=remarks, sites_declared=True)


def _match(own: tuple[Hashable, ...], given: tuple[Hashable, ...], origin: str, remarks: Remarks) -> Ints:
    """Return the position in `own` of each given name, or -1."""
    free = {clean_name(str(name)): position for position, name in enumerate(own)}
    spots = [free.pop(clean_name(str(name)), -1) for name in given]
    caseless: dict[str, int] = {}
    for text, position in free.items():
        caseless[text.casefold()] = -1 if text.casefold() in caseless else position
    for row, name in enumerate(given):
        if spots[row] < 0 and (spot := caseless.pop(str(name).casefold(), -1)) >= 0:
            spots[row] = spot
            remarks.note(f"{origin}: some names match the input's only if case is ignored")
    return ints(spots)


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


def _attributes(own: Sites, given: Sites, spots: Ints) -> list[dict[str, Any]]:
    rows = [dict(own.records.row(site)) if own.records else {} for site in range(len(own.names))]
    rows += [{} for _ in range(int(spots.max(initial=0)) + 1 - len(rows))]
    if given.records:
        for row, spot in enumerate(spots):
            rows[spot] |= given.records.row(row)
    return rows
