"""The cost of each listed link: a named field, else a length, else the distance, else 1."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.language.vocabulary import role_of, words
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Flags, Floats
from solvers.runtime.errors import InputError

DISTANCE, HOPS = "distance", "hops"
"""What --cost takes beside the names of fields."""

_BY_PEOPLE = ("cost", "price", "weight", "length", "amount")
_BY_PROGRAMS = ("cost", "weight", "length")


@attrs.frozen
class Prices:
    """A cost for each listed link, and where the costs came from."""

    cost: Floats
    source: str


def distance_words(metric: Metric) -> str:
    """Say how distances are measured."""
    if metric.whole:
        return f"the TSPLIB distance ({metric.name})"
    return "the great-circle distance in km" if metric.spherical else "the Euclidean distance"


def price(listing: Listing, to_buy: Flags, all_pairs: bool, options: Options, remarks: Remarks) -> Prices:
    """Price the listed links. Only those marked `to_buy` must have a cost."""
    key = _cost_key(listing, options, remarks)
    given = np.full(len(to_buy), np.nan) if key is None else _given(listing, key, options, remarks)
    if all_pairs:
        return _among_all_pairs(listing, to_buy, key, given, options, remarks)
    if key is None:
        return _without_field(listing, to_buy, options, remarks)
    if (lacking := np.isnan(given) & to_buy).any():
        row = int(lacking.argmax())
        raise InputError(
            f"{listing.links.where(row)}: {_link(listing, row)} has no {quoted(key)}; "
            "a missing cost is not taken as 0 or 1"
        )
    return Prices(np.nan_to_num(given), f"the field {quoted(key)}")


def _link(listing: Listing, row: int) -> str:
    names = listing.sites.names
    return f"the link from {quoted(names[listing.source[row]])} to {quoted(names[listing.target[row]])}"


def _filled(links: Records, key: str) -> bool:
    return not all(map(is_blank, links.column(key)))


def _cost_key(listing: Listing, options: Options, remarks: Remarks) -> str | None:
    links = listing.links
    if options.cost is not None:
        if not len(links) or (options.cost in (DISTANCE, HOPS) and links.named(options.cost) is None):
            return None
        return links.require(str(options.cost), "--cost")
    key = listing.cost_key or _usual_key(listing)
    if key is None and listing.spare_numbers and (listing.sites.drawn or not listing.sites.placed.any()):
        if len(listing.spare_numbers) > 1:
            raise InputError(
                f"{links.where()}: each of {some(listing.spare_numbers)} could be the cost; "
                f"choose with --cost NAME, or count links with --cost {HOPS}"
            )
        key = listing.spare_numbers[0]
        remarks.warn(
            f"{links.where()}: took {quoted(key)}, the only other field with numbers, as the cost; see --cost"
        )
    rivals = [k for k in links.keys if k != key and role_of(k) in ("cost", "price", "amount")]
    # Programs name many kinds of cost, as SNDlib's routing_cost, that are not the link's.
    rivals = [k for k in rivals if links.loose or len(words(k)) == 1]
    rivals += listing.spare_numbers if key is None else ()
    if rivals and (key is None or role_of(key) != "cost") and not options.upgrade:
        remarks.warn(
            f"{links.where()}: {some(rivals)} did not set the costs; to use a field, give --cost NAME"
        )
    return key


def _usual_key(listing: Listing) -> str | None:
    links = listing.links
    for role in _BY_PEOPLE if links.loose else _BY_PROGRAMS:
        keys = links.candidates(role)
        if role in keys and not links.loose:
            return role
        if len(keys) > 1:
            keys = [key for key in keys if _filled(links, key)] or keys
        if len(keys) > 1:
            raise InputError(
                f"{links.where()}: each of {some(keys)} could be the cost; choose with --cost NAME"
            )
        if keys:
            return keys[0]
    return None


def _given(listing: Listing, key: str, options: Options, remarks: Remarks) -> Floats:
    values = numbers(listing.links, key, options.decimal, remarks)
    wrong = ((values < 0) | (values > limits.MAGNITUDE)) & (listing.source != listing.target)
    if wrong.any():
        row = int(wrong.argmax())
        fault = (
            "a negative cost"
            if values[row] < 0
            else f"a cost that is not finite or over {limits.MAGNITUDE:g}"
        )
        raise InputError(f"{listing.links.where(row)}: {_link(listing, row)} has {fault}, {values[row]:.12g}")
    # Adding zero turns -0.0 into 0.0.
    return values + 0.0


def _distances(listing: Listing) -> Floats:
    """Return each link's distance, NaN where an end has no place."""
    found = np.full(len(listing.source), np.nan)
    known = listing.sites.placed[listing.source] & listing.sites.placed[listing.target]
    if known.any():
        from solvers.graph.geometry import Geometry  # Loads Numba, which inputs with costs never need.

        geometry = Geometry.of(listing.sites.coordinates, listing.sites.metric)
        found[known] = geometry.distances(listing.source[known], listing.target[known])
    return found


def _without_field(listing: Listing, to_buy: Flags, options: Options, remarks: Remarks) -> Prices:
    sites, origin = listing.sites, listing.links.where()
    linked = np.union1d(listing.source[to_buy], listing.target[to_buy])
    unplaced = [sites.names[site] for site in linked[~sites.placed[linked]]]
    lack = f"{counted(len(unplaced), 'site')} without coordinates ({some(unplaced)})"
    if options.cost == DISTANCE and unplaced:
        raise InputError(
            f"{origin}: --cost {DISTANCE} cannot measure the links of {lack}; add them with --sites"
        )
    if options.cost == DISTANCE or (options.cost is None and sites.placed.any() and not sites.drawn):
        if not unplaced:
            return Prices(np.nan_to_num(_distances(listing)), distance_words(sites.metric))
        remarks.warn(
            f"{origin}: every link costs 1, because there are no costs and {lack}; "
            "add coordinates with --sites to use distances"
        )
    return Prices(np.ones(len(to_buy)), "1 for each link")


def _among_all_pairs(
    listing: Listing, to_buy: Flags, key: str | None, given: Floats, options: Options, remarks: Remarks
) -> Prices:
    origin, source = listing.links.where(), distance_words(listing.sites.metric)
    if options.cost == HOPS and key is None:
        raise InputError(f"{origin}: every pair is priced at its distance, so --cost {HOPS} cannot apply")
    distances = _distances(listing)
    if key is not None and (options.cost is not None or role_of(key) != "length"):
        cost = np.where(np.isnan(given), distances, given)
        if (to_buy & ~np.isnan(given)).any():
            remarks.warn(
                f"{origin}: links with a {quoted(key)} keep it and all other pairs cost {source}, "
                "so units are mixed unless the two agree"
            )
            source = f"the field {quoted(key)} where given, else {source}"
    else:
        cost = np.where(np.isnan(distances), given, distances)
        if key is not None and to_buy.any():
            remarks.note(
                f"{origin}: listed links cost their distance, like every pair, and not {quoted(key)}"
            )
    if (unknown := np.isnan(cost) & to_buy).any():
        dearest = 1.0 if np.isnan(cost).all() else float(np.nanmax(cost))
        cost[unknown] = dearest
        remarks.warn(
            f"{origin}: priced {counted(int(unknown.sum()), 'link')} with neither cost nor distance at "
            f"{dearest:.6g}, like the dearest listed link; add coordinates with --sites"
        )
    return Prices(np.nan_to_num(cost), source)
