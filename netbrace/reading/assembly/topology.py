"""From what a reader found to a topology: direction, existing links, candidates and costs."""

from __future__ import annotations

import re

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, some
from netbrace.model.topology import Topology
from netbrace.reading import limits
from netbrace.reading.assembly.costs import price
from netbrace.reading.assembly.lengths import distance_words, measure
from netbrace.reading.assembly.mirrors import mirror_rows
from netbrace.reading.assembly.provenance import Origin
from netbrace.reading.assembly.standing import clashing, standing
from netbrace.reading.language.statuses import Status
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Flags, Floats, Ints
from solvers.runtime.errors import InputError


def assemble(listing: Listing, options: Options) -> Topology:
    """Apply the options to a listing."""
    sites, origin, remarks = listing.sites, listing.links.where(), listing.remarks.copy()
    if not sites.names:
        raise InputError(f"{origin}: there are no sites")
    limits.enforce(len(sites.names), limits.SITES, "sites", origin)
    limits.enforce(len(listing.source), limits.LINKS, "links", origin)
    directed = _directed(listing, options, remarks)
    all_pairs = _all_pairs(listing, options, remarks)
    status, proper = standing(listing, options, remarks), _without_loops(listing, remarks)
    usable = proper & (status != Status.OUT)
    cost, cost_source = price(
        listing, usable, usable & (status != Status.EXISTING), all_pairs, options, remarks
    )
    if distance_words(sites.metric) in cost_source:
        _warn_of_degrees(listing, remarks)
    if not directed and not listing.two_way:
        first, later = mirror_rows(listing, cost, options, remarks)
        _merge(listing, first, later, status, cost)
        proper[later] = False
    if options.length is not None or (sites.placed.any() and listing.fields_for("length")):
        # What is wrong or converted is to be said now, although lengths are worked out on first use.
        measure(listing, usable, all_pairs, options, remarks)
    _warn_of_lists(listing, options, remarks)
    out = proper & (status == Status.OUT)
    forbidden = np.column_stack([listing.source[out], listing.target[out]])
    rows = index = np.flatnonzero(proper & ~out)
    source, target = listing.source[rows], listing.target[rows]
    routes = listing.routes and listing.routes.take(rows)
    if directed and listing.two_way:
        routes = routes and routes.followed_by(routes.reversed())
        source, target = np.concatenate([source, target]), np.concatenate([target, source])
        forbidden = np.concatenate([forbidden, forbidden[:, ::-1]])
        rows, index = np.tile(rows, 2), np.concatenate([rows, rows + len(proper)])
    return Topology(
        name=listing.name,
        sites=sites.names,
        directed=directed,
        source=source,
        target=target,
        cost=cost[rows],
        existing=(status == Status.EXISTING)[rows],
        required=(status == Status.REQUIRED)[rows],
        forbidden=forbidden,
        index=index,
        coordinates=sites.coordinates,
        metric=sites.metric,
        max_degree=sites.max_degree,
        max_in_degree=sites.max_in_degree,
        all_pairs=all_pairs,
        cost_source=cost_source,
        cost_per_link=float(options.cost_per_link or 0),
        cost_per_length=float(options.cost_per_length or 0) if options.priced_by_length else 1.0,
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
            remarks.note("links are undirected; --directed makes each run from its source to its target")
        elif directed and listing.two_way:
            remarks.note("each pair is a candidate in both directions")
        elif directed and listing.directed is False:
            remarks.doubt(f"{listing.links.where()}: undirected links now run only from source to target")
        elif listing.directed and not directed:
            remarks.note("directions are ignored")
    return directed


def _merge(listing: Listing, first: Ints, later: Ints, status: Ints, cost: Floats) -> None:
    """Let the first row of each mirrored link say what both do."""
    if len(clashes := clashing(status[first], status[later])):
        raise InputError(
            f"{listing.link_at(int(later[clashes[0]]))} is forbidden one way, but existing or required the "
            "other way; if these are two links, give --mirrored keep or --directed"
        )
    status[first] = np.maximum(status[first], status[later])
    cost[first] = np.maximum(cost[first], cost[later])


def _warn_of_degrees(listing: Listing, remarks: Remarks) -> None:
    """Plain x and y stay planar, but a small region far from the origin is most likely on the globe."""
    sites = listing.sites
    if sites.stated != "" or sites.unit or sites.drawn or sites.placed.sum() < 3:
        return
    points = sites.coordinates[sites.placed, :2]
    fine = (np.abs(points - points.round(2)) > 1e-9).any()
    if (
        fine
        and (np.abs(points) <= (180, 90)).all()
        and np.abs(points[:, 1]).min() > max(5, np.ptp(points[:, 1]))
    ):
        remarks.doubt(
            f"{listing.links.where()}: x and y are measured in a plane, but look like degrees; "
            "if they are, give --crs EPSG:4326, and if not, --crs plane"
        )


def _warn_of_lists(listing: Listing, options: Options, remarks: Remarks) -> None:
    """A graph's attribute can be a list, so text in it is one name, even if it came from a table."""
    links = listing.links
    names = filter(None, (*options.claimed, listing.problem.risks)) if links.coded else ()
    for key in filter(None, map(links.named, names)):
        texts = (cell for cell in links.column(key) if isinstance(cell, str))
        if text := next((text for text in texts if re.search("[;,|]", text)), None):
            remarks.warn(
                f"{links.where()}: {quoted(text)} in {quoted(key)} is one name; give several as a list"
            )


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
    if not asked and len(listing.source) and not listing.all_pairs:
        return False
    if not sites.placed.any():
        if asked:
            raise InputError(
                f"{origin}: {asked} prices new links by distance, but no site has coordinates; "
                "give them (lat and lon, or x and y) with --sites FILE"
            )
        if len(sites.names) > 1:
            remarks.doubt(f"{origin}: there are no links, and no coordinates from which to make candidates")
        return False
    remarks.note("every pair of sites with coordinates is a candidate")
    if sites.drawn:
        remarks.warn(f"{origin}: distances are measured on the drawing; give real coordinates with --sites")
    if unplaced := [sites.names[site] for site in np.flatnonzero(~sites.placed)]:
        remarks.doubt(
            f"{origin}: no new link can reach {counted(len(unplaced), 'site')} without coordinates, which "
            f"keep only their listed links: {some(unplaced, 30)}; add coordinates with --sites"
        )
    return True
