"""From what a reader found to a topology: direction, existing links, candidates and costs."""

from __future__ import annotations

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import some
from netbrace.model.topology import Topology
from netbrace.reading import limits
from netbrace.reading.assembly.costs import price
from netbrace.reading.assembly.provenance import Origin
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.existing import existing_links
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Flags
from solvers.runtime.errors import InputError


def assemble(listing: Listing, options: Options) -> Topology:
    """Apply the options to a listing."""
    sites, origin, remarks = listing.sites, listing.links.where(), listing.remarks.copy()
    if not sites.names:
        raise InputError(f"{origin}: there are no sites")
    limits.enforce(len(sites.names), limits.SITES, "sites", origin)
    limits.enforce(len(listing.source), limits.LINKS, "links", origin)
    directed = _directed(listing, options, remarks)
    proper = _without_loops(listing, remarks)
    all_pairs = _all_pairs(listing, options, remarks)
    if options.upgrade:
        existing = np.ones(len(proper), dtype=np.bool_)
        remarks.note("every listed link is existing, and costs nothing")
    else:
        existing = existing_links(listing.links, options, remarks)
    prices = price(listing, proper & ~existing, all_pairs, options, remarks)
    rows = index = np.flatnonzero(proper)
    source, target = listing.source[rows], listing.target[rows]
    routes = listing.routes and listing.routes.take(rows)
    if directed and listing.two_way:
        routes = routes and routes.followed_by(routes.reversed())
        source, target = np.concatenate([source, target]), np.concatenate([target, source])
        rows, index = np.tile(rows, 2), np.concatenate([rows, rows + len(proper)])
    return Topology(
        name=listing.name,
        sites=sites.names,
        directed=directed,
        source=source,
        target=target,
        cost=prices.cost[rows],
        existing=existing[rows],
        index=index,
        coordinates=sites.coordinates,
        metric=sites.metric,
        max_degree=sites.max_degree,
        max_in_degree=sites.max_in_degree,
        all_pairs=all_pairs,
        cost_source=prices.source,
        problem=listing.problem,
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
        provenance=Origin(listing, options, rows, all_pairs),
        routes=routes,
        crs=sites.crs,
        doubts=tuple(remarks.doubts),
    )


def _directed(listing: Listing, options: Options, remarks: Remarks) -> bool:
    directed = bool(listing.directed if options.directed is None else options.directed)
    if len(listing.source):
        if listing.directed is None and options.directed is None:
            if not listing.sites_declared and _mirrored(listing):
                remarks.warn(
                    f"{listing.links.where()}: every link is listed both ways, which makes two parallel "
                    "candidates; if they are its two directions, give --directed"
                )
            remarks.note("links are undirected; --directed makes each run from its source to its target")
        elif directed and listing.two_way:
            remarks.note("each pair is a candidate in both directions")
        elif directed and listing.directed is False:
            remarks.warn(f"{listing.links.where()}: undirected links now run only from source to target")
        elif listing.directed and not directed:
            remarks.note("directions are ignored, so two opposite links are parallel candidates")
    return directed


def _mirrored(listing: Listing) -> bool:
    source, target, count = listing.source, listing.target, len(listing.sites.names)
    if len(source) < 4 or not ((source == target[0]) & (target == source[0])).any():
        return False
    return np.array_equal(np.sort(source * count + target), np.sort(target * count + source))


def _without_loops(listing: Listing, remarks: Remarks) -> Flags:
    proper: Flags = listing.source != listing.target
    if len(loops := np.flatnonzero(~proper)):
        names = dict.fromkeys(listing.sites.names[site] for site in listing.source[loops])
        place = listing.links.where(int(loops[0]))
        remarks.warn(f"{place}: ignored {counted(len(loops), 'self-loop')}, at {some(names)}")
    return proper


def _all_pairs(listing: Listing, options: Options, remarks: Remarks) -> bool:
    sites, origin = listing.sites, listing.links.where()
    asked = "--upgrade" if options.upgrade else "--all-pairs" if options.all_pairs else None
    if not asked and len(listing.source):
        return False
    if not sites.placed.any():
        if asked:
            raise InputError(
                f"{origin}: {asked} prices new links by distance, but no site has coordinates; "
                "give them (lat and lon, or x and y) with --sites FILE"
            )
        if len(sites.names) > 1:
            remarks.warn(f"{origin}: there are no links, and no coordinates from which to make candidates")
        return False
    remarks.note("every pair of sites with coordinates is a candidate")
    if sites.drawn:
        remarks.warn(f"{origin}: distances are measured on the drawing; give real coordinates with --sites")
    if unplaced := [sites.names[site] for site in np.flatnonzero(~sites.placed)]:
        remarks.warn(
            f"{origin}: no new link can reach {counted(len(unplaced), 'site')} without coordinates, which "
            f"keep only their listed links: {some(unplaced, 30)}; add coordinates with --sites"
        )
    return True
