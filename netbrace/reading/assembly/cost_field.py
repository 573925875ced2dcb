"""Which of the links' fields holds their costs."""

from __future__ import annotations

from netbrace.model.quoting import quoted, some
from netbrace.reading.assembly.lengths import DISTANCE, ROUTE, agreeing
from netbrace.reading.language.vocabulary import Fit, role_of, words
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.runtime.errors import InputError

HOPS = "hops"
"""What --cost takes for 1 per link."""

_BY_PEOPLE = ("cost", "price", "weight", "length", "amount")
_BY_PROGRAMS = ("cost", "weight", "price", "length", "amount")
_BY_STANDARDS = ("cost", "weight", "length")
_PER_MEGAWATT = ("capital_cost", "marginal_cost")


def cost_key(listing: Listing, options: Options, remarks: Remarks) -> str | None:
    """Return the field that the user names, or else the one that its name or its position shows."""
    links = listing.links
    if options.cost is not None:
        measures = (DISTANCE, HOPS) if listing.measured is None else (DISTANCE, HOPS, ROUTE)
        if not len(links) or (options.cost in measures and links.named(options.cost) is None):
            return None
        return links.require(str(options.cost), "--cost")
    length = None if options.length is None else links.named(options.length)
    key = listing.cost_key or _usual_key(listing, options)
    used = (length, *map(links.named, options.claimed))
    spare = [other for other in listing.spare_numbers if other not in used]
    measurable = listing.sites.placed.any() and not listing.sites.drawn
    if key is None and spare and not (measurable or options.priced_by_length or length):
        if len(spare) > 1:
            raise InputError(
                f"{links.where()}: each of {some(spare)} could be the cost; "
                f"choose with --cost NAME, or count links with --cost {HOPS}"
            )
        key = spare[0]
        remarks.warn(
            f"{links.where()}: took {quoted(key)}, the only other field with numbers, as the cost; see --cost"
        )
    if key in _PER_MEGAWATT and "bus0" in links.keys:
        remarks.warn(f"{links.where()}: took {quoted(key)} as the cost, but PyPSA's is per MW; see --cost")
    rivals = [k for k in links.keys if k != key and role_of(k) in ("cost", "price", "amount")]
    # Standards name many kinds of cost, as SNDlib's routing_cost, that are not the link's.
    rivals = [k for k in rivals if links.loose or len(words(k)) == 1]
    rivals += spare if key is None else ()
    if rivals and (key is None or role_of(key) != "cost") and not options.upgrade:
        remarks.warn(
            f"{links.where()}: {some(rivals)} did not set the costs; to use a field, give --cost NAME"
        )
    return key


def _usual_key(listing: Listing, options: Options) -> str | None:
    links = listing.links
    roles = _BY_STANDARDS if not links.loose else _BY_PROGRAMS if links.coded else _BY_PEOPLE
    # A program's "weight" is meant as the cost, whatever "routing_cost" stands beside it.
    for worst in (Fit.PADDED, Fit.PARTIAL) if links.coded else (Fit.PARTIAL,):
        for role in roles:
            if role == "length" and (options.length is not None or options.priced_by_length):
                if not options.priced_by_length:
                    return links.named(str(options.length))
                continue
            keys = agreeing(listing, listing.fields_for(role, worst), options)
            if len(keys) == 1:
                return keys[0]
            if keys and not (links.coded and worst is Fit.PARTIAL):
                raise InputError(
                    f"{links.where()}: each of {some(keys)} could be the cost; choose with --cost NAME"
                )
    return None
