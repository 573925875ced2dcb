"""The length of each listed link: a field, else its drawn route, else the distance."""

from __future__ import annotations

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.provenance import Lengths
from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.language.units import METRES
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import Quantity, quantity
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Flags, Floats
from solvers.runtime.errors import InputError

DISTANCE, ROUTE = "distance", "route length"
"""What --cost and --length take beside the names of fields."""
UNKNOWN = "unknown"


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


def amounts(
    listing: Listing, key: str, noun: str, usable: Flags, options: Options, remarks: Remarks
) -> Quantity:
    """Return a field of costs or of lengths, none of which is negative or beyond the limit."""
    values, unit = quantity(listing.links, key, options.decimal, remarks)
    wrong = (values < 0) | (values > limits.MAGNITUDE)
    if (wrong & usable).any():
        row = int((wrong & usable).argmax())
        fault = f"{noun} that is not finite or over {limits.MAGNITUDE:g}"
        raise InputError(
            f"{listing.link_at(row)} has a {f'negative {noun}' if values[row] < 0 else fault}, "
            f"{values[row]:.12g}"
        )
    # Adding zero turns -0.0 into 0.0.
    return Quantity(np.where(wrong, np.nan, values) + 0.0, unit or listing.units.get(key, ""))


def agreeing(listing: Listing, keys: list[str], options: Options) -> list[str]:
    """Return rival fields, or just one that has all their values, if need be in another unit."""
    if len(keys) < 2:
        return keys
    try:
        fields = [quantity(listing.links, key, options.decimal, Remarks()) for key in keys]
    except InputError:
        return keys
    comparable = all(field.unit in METRES for field in fields)
    values = [field.values * (METRES[field.unit] if comparable else 1) for field in fields]
    for key, own in zip(keys, values, strict=True):
        if all((np.isclose(own, other, rtol=1e-6, atol=0) | np.isnan(other)).all() for other in values):
            return [key]
    return keys


def measure(listing: Listing, usable: Flags, all_pairs: bool, options: Options, remarks: Remarks) -> Lengths:
    """Measure the `usable` links. A fault in a field is raised only if the user named that field.

    Lengths keep their field's unit, unless distances or routes take part: then they have that of distances.
    """
    sites = listing.sites
    values, unit, sources = np.full(len(usable), np.nan), sites.distance_unit or listing.measured_unit, []
    measurable = sites.placed.any() and (all_pairs or not sites.drawn or options.length == DISTANCE)
    try:
        if key := _length_key(listing, options):
            values, own = amounts(listing, key, "length", usable, options, remarks)
            mixed = measurable and (all_pairs or np.isnan(values[usable]).any())
            values = reconciled(values, own, key, listing, remarks) if mixed else values
            unit = (sites.distance_unit or own) if mixed else own
            sources.append(f"the field {quoted(key)}")
    except InputError as error:
        if options.length is not None:
            raise
        return Lengths(values, "", UNKNOWN, str(error))
    if listing.measured is not None and options.length != DISTANCE and np.isnan(values[usable]).any():
        values = np.where(np.isnan(values), _along_routes(listing, unit), values)
        sources.append(f"the length of the drawn route{f' in {unit}' if unit else ''}")
    if measurable and (all_pairs or np.isnan(values[usable]).any()):
        values = np.where(np.isnan(values), distances(listing), values)
        sources.append(distance_words(sites.metric))
    return Lengths(values, unit, ", else ".join(sources) or UNKNOWN, _fault(listing, usable, values))


def _fault(listing: Listing, usable: Flags, values: Floats) -> str:
    unknown = np.flatnonzero(usable & np.isnan(values))
    if not len(unknown):
        return ""
    if len(unknown) == usable.sum():
        lack = f"{listing.links.where()}: the links have no lengths"
    else:
        lack = f"{listing.link_at(int(unknown[0]))} has no length"
        lack += f", like {counted(len(unknown) - 1, 'other')}" if len(unknown) > 1 else ""
    return f"{lack}; name their field with --length NAME, or give coordinates with --sites FILE"


def _length_key(listing: Listing, options: Options) -> str | None:
    links, name = listing.links, options.length
    # What is priced by length and named as the cost is the length.
    if name is None and options.priced_by_length and role_of(options.cost or "") == "length":
        name = options.cost
    if name is not None:
        measures = (DISTANCE,) if listing.measured is None else (DISTANCE, ROUTE)
        unnamed = not len(links) or (name in measures and links.named(name) is None)
        return None if unnamed else links.require(name, "--length")
    keys = agreeing(listing, listing.fields_for("length"), options)
    if len(keys) > 1:
        raise InputError(
            f"{links.where()}: each of {some(keys)} could be the length; choose with --length NAME"
        )
    return keys[0] if keys else None


def _along_routes(listing: Listing, unit: str) -> Floats:
    assert listing.measured is not None
    known = unit in METRES and listing.measured_unit in METRES
    return listing.measured * (METRES[listing.measured_unit] / METRES[unit] if known else 1.0)


def reconciled(values: Floats, unit: str, key: str, listing: Listing, remarks: Remarks) -> Floats:
    """Return a field's lengths in the unit of distances."""
    origin, wanted = listing.links.where(), listing.sites.distance_unit
    if unit in METRES and wanted in METRES:
        if unit != wanted:
            remarks.doubt(
                f"{origin}: {quoted(key)} is converted from {unit} to {wanted}, the unit of the distances "
                f"beside it; limits and prices count in {wanted}"
            )
        return values * (METRES[unit] / METRES[wanted])
    # A unit is missing, but a route is seldom many times as long as the straight line, and never shorter.
    straight = distances(listing)
    both = (values > 0) & (straight > 0)
    ratio = float(np.median(values[both] / straight[both])) if both.any() else 1.0
    factor = next((factor for factor in (1, 1e-3, 1e3) if 0.8 <= ratio * factor <= 30), None)
    if factor != 1:
        step = (
            f"so it is {'divided' if factor < 1 else 'multiplied'} by 1,000"
            if factor
            else "yet is taken as it is"
        )
        remarks.doubt(
            f"{origin}: {quoted(key)} is about {ratio:.3g} times the distance between a link's ends, {step}; "
            f"put its unit in the heading, as in 'length (m)', or give --length {DISTANCE}"
        )
    return values * (factor or 1)
