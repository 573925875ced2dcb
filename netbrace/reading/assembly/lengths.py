"""The length of each listed link: a field, else its drawn route, else the distance."""

from __future__ import annotations

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.provenance import Lengths
from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.language.units import METRES
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import Quantity, quantity
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.errors import InputError

DISTANCE = "distance"
"""What --cost and --length take beside the names of fields."""


def distance_words(metric: Metric) -> str:
    """Say how distances are measured."""
    if metric.whole:
        return f"the TSPLIB distance ({metric.name})"
    return "the great-circle distance in km" if metric.spherical else "the Euclidean distance"


def distances(listing: Listing) -> Floats:
    """Return each link's distance, NaN where an end has no place."""
    found = np.full(len(listing.source), np.nan)
    known = listing.sites.placed[listing.source] & listing.sites.placed[listing.target]
    if known.any():
        from solvers.graph.geometry import Geometry  # Loads Numba, which inputs with costs never need.

        geometry = Geometry.of(listing.sites.coordinates, listing.sites.metric)
        found[known] = geometry.distances(listing.source[known], listing.target[known])
    return found


def amounts(listing: Listing, key: str, noun: str, options: Options, remarks: Remarks) -> Quantity:
    """Return a field of costs or of lengths, none of which is negative or beyond the limit."""
    values, unit = quantity(listing.links, key, options.decimal, remarks)
    wrong = ((values < 0) | (values > limits.MAGNITUDE)) & (listing.source != listing.target)
    if wrong.any():
        row = int(wrong.argmax())
        fault = f"{noun} that is not finite or over {limits.MAGNITUDE:g}"
        raise InputError(
            f"{listing.link_at(row)} has a {f'negative {noun}' if values[row] < 0 else fault}, "
            f"{values[row]:.12g}"
        )
    # Adding zero turns -0.0 into 0.0.
    return Quantity(values + 0.0, unit)


def measure(listing: Listing, needed: Ints, all_pairs: bool, options: Options, remarks: Remarks) -> Lengths:
    """Measure the listed links. Only a fault in what --length names is raised; others are returned.

    Lengths keep their field's unit, unless distances or routes take part: then they have those's.
    """
    sites, origin = listing.sites, listing.links.where()
    values, unit, sources = np.full(len(listing.source), np.nan), "", []
    try:
        if key := _length_key(listing, options):
            values, unit = amounts(listing, key, "length", options, remarks)
            sources.append(f"the field {quoted(key)}")
    except InputError as error:
        if options.length is not None:
            raise
        return Lengths(values, "", "unknown", str(error))
    others = [] if listing.measured is None or options.length == DISTANCE else ["the drawn route"]
    others += [distance_words(sites.metric)] if sites.placed.any() and (all_pairs or not sites.drawn) else []
    if key and others and (all_pairs or np.isnan(values[needed]).any()):
        values, unit = _reconciled(values, unit, key, listing, remarks), sites.distance_unit or unit
    elif others and not key:
        unit = sites.distance_unit or listing.measured_unit
    for source in others:
        lacking = np.isnan(values)
        if lacking[needed].any() or (all_pairs and source == others[-1]):
            found = distances(listing) if source != "the drawn route" else _along_routes(listing, unit)
            values = np.where(lacking, found, values)
            sources.append(source)
    fault = ""
    if len(unknown := needed[np.isnan(values[needed])]):
        fault = (
            f"{listing.link_at(int(unknown[0]))} has no length, like {counted(len(unknown) - 1, 'other')}"
            if len(unknown) < len(needed)
            else f"{origin}: the links have no lengths"
        ).removesuffix(", like 0 others")
        fault += "; name their field with --length NAME, or give coordinates with --sites FILE"
    return Lengths(values, unit, ", else ".join(sources) or "unknown", fault)


def _length_key(listing: Listing, options: Options) -> str | None:
    links = listing.links
    if options.length is not None:
        if not len(links) or (options.length == DISTANCE and links.named(DISTANCE) is None):
            return None
        return links.require(options.length, "--length")
    keys = listing.fields_for("length", options)
    if len(keys) > 1:
        raise InputError(
            f"{links.where()}: each of {some(keys)} could be the length; choose with --length NAME"
        )
    return keys[0] if keys else None


def _along_routes(listing: Listing, unit: str) -> Floats:
    assert listing.measured is not None
    known = unit in METRES and listing.measured_unit in METRES
    return listing.measured * (METRES[listing.measured_unit] / METRES[unit] if known else 1.0)


def _reconciled(values: Floats, unit: str, key: str, listing: Listing, remarks: Remarks) -> Floats:
    """Return a field's lengths in the unit of distances."""
    origin, wanted = listing.links.where(), listing.sites.distance_unit
    if unit in METRES and wanted in METRES:
        if unit != wanted:
            remarks.warn(
                f"{origin}: {quoted(key)} is converted from {unit} to {wanted}, the unit of distances"
            )
        return values * (METRES[unit] / METRES[wanted])
    # A unit is missing, but a route is seldom many times as long as the straight line, and never shorter.
    straight = distances(listing)
    both = (values > 0) & (straight > 0)
    ratio = float(np.median(values[both] / straight[both])) if both.any() else 1.0
    if not 0.8 <= ratio <= 30:
        remarks.doubt(
            f"{origin}: {quoted(key)} is about {ratio:.3g} times the distance between a link's ends, so the "
            "two may differ in their units; put the unit in the heading, as in 'length (m)', or give "
            f"--length {DISTANCE}"
        )
    return values
