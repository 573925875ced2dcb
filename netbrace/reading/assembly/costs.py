"""The cost of each listed link: its own, else a price by length, else its length, else 1."""

from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.assembly.cost_field import HOPS, cost_key
from netbrace.reading.assembly.lengths import (
    DISTANCE,
    ROUTE,
    amounts,
    distance_words,
    distances,
    measure,
    reconciled,
)
from netbrace.reading.language.units import METRES
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Flags, Floats
from solvers.runtime.errors import InputError


class Prices(NamedTuple):
    """A cost for each listed link, and where the costs came from."""

    cost: Floats
    source: str


def price(
    listing: Listing, usable: Flags, to_buy: Flags, all_pairs: bool, options: Options, remarks: Remarks
) -> Prices:
    """Price the listed links. Only those marked `to_buy` must have a cost, and only `usable` ones may."""
    key = cost_key(listing, options, remarks)
    if options.priced_by_length:
        return _by_length(listing, usable, to_buy, key, all_pairs, options, remarks)
    given, unit = np.full(len(to_buy), np.nan), ""
    if key is not None:
        given, unit = amounts(listing, key, "cost", usable, options, remarks)
    if all_pairs:
        if key is not None and options.cost is not None and unit in METRES:
            given = reconciled(given, unit, key, listing, remarks)
        return _among_all_pairs(listing, to_buy, key, given, options, remarks)
    if key is None:
        return _without_field(listing, to_buy, options, remarks)
    if (lacking := np.isnan(given) & to_buy).any():
        raise InputError(
            f"{listing.link_at(int(lacking.argmax()))} has no {quoted(key)}; a missing cost is not taken "
            "as 0 or 1, but --cost-per-length can price such links"
        )
    return Prices(np.where(np.isnan(given), 0.0, given), f"the field {quoted(key)}")


def _by_length(
    listing: Listing,
    usable: Flags,
    to_buy: Flags,
    key: str | None,
    all_pairs: bool,
    options: Options,
    remarks: Remarks,
) -> Prices:
    """Give links without a cost of their own that of --cost-per-link and --cost-per-length."""
    origin, fixed, rate = listing.links.where(), options.cost_per_link or 0, options.cost_per_length or 0
    if options.cost == HOPS and key is None:
        raise InputError(f"{origin}: --cost {HOPS} and a price per link or per length exclude each other")
    if key is not None and (role_of(key) == "length" or key == listing.links.named(options.length or "")):
        key = None
    given = np.full(len(to_buy), np.nan)
    if key is not None:
        given = amounts(listing, key, "cost", usable, options, remarks).values
    unpriced, terms = np.isnan(given), [f"{fixed:,.10g} for each link"] if fixed or not rate else []
    cost = np.where(unpriced, float(fixed), given)
    if rate:
        lengths = measure(listing, usable, all_pairs, options, remarks)
        if (lacking := np.isnan(lengths.values) & unpriced & to_buy).any():
            cause = (
                lengths.fault
                if unpriced[usable].all()
                else f"{listing.link_at(int(lacking.argmax()))} has none"
            )
            raise InputError(f"--cost-per-length needs the length of every link without a cost: {cause}")
        cost = np.where(unpriced, fixed + rate * np.nan_to_num(lengths.values), given)
        terms.append(f"{rate:,.10g} for each {lengths.unit or 'unit'} of {lengths.source}")
    if max(cost.max(initial=0), fixed, rate) > limits.MAGNITUDE:
        raise InputError(f"{origin}: the prices give a cost over the limit of {limits.MAGNITUDE:g}")
    if key is None or unpriced.all():
        return Prices(cost, " plus ".join(terms))
    if not all_pairs and not (unpriced & to_buy).any():
        remarks.warn(
            f"{origin}: every link has its own {quoted(key)}, so no price per link or length is used"
        )
        return Prices(cost, f"the field {quoted(key)}")
    return Prices(cost, f"the field {quoted(key)} where given, else {' plus '.join(terms)}")


def _without_field(listing: Listing, to_buy: Flags, options: Options, remarks: Remarks) -> Prices:
    sites, origin = listing.sites, listing.links.where()
    if listing.measured is not None and options.cost in (None, ROUTE):
        lengths = measure(
            listing, to_buy, False, attrs.evolve(options, length=options.length or ROUTE), remarks
        )
        if not lengths.fault:
            return Prices(np.nan_to_num(lengths.values), lengths.source)
    linked = np.union1d(listing.source[to_buy], listing.target[to_buy])
    unplaced = [sites.names[site] for site in linked[~sites.placed[linked]]]
    lack = f"{counted(len(unplaced), 'site')} without coordinates ({some(unplaced)})"
    if options.cost == DISTANCE and unplaced:
        raise InputError(
            f"{origin}: --cost {DISTANCE} cannot measure the links of {lack}; add them with --sites"
        )
    if options.cost == DISTANCE or (options.cost is None and sites.placed.any() and not sites.drawn):
        if not unplaced:
            return Prices(np.nan_to_num(distances(listing)), distance_words(sites.metric))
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
    straight = distances(listing)
    if key is not None and (options.cost is not None or role_of(key) != "length"):
        cost = np.where(np.isnan(given), straight, given)
        if (to_buy & ~np.isnan(given)).any():
            remarks.warn(
                f"{origin}: links with a {quoted(key)} keep it and all other pairs cost {source}, "
                "so units are mixed unless the two agree; --cost-per-length prices distances"
            )
            source = f"the field {quoted(key)} where given, else {source}"
    else:
        cost = np.where(np.isnan(straight), given, straight)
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
