"""The steps from each kind of input to a topology: list it, add the sites file, assemble."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection
from typing import Any

import attrs

from netbrace.model.problem import Problem
from netbrace.model.topology import Topology
from netbrace.options.reading import LINK_ROLES, TOPOHUB
from netbrace.reading.assembly.provenance import Origin
from netbrace.reading.assembly.topology import assemble
from netbrace.reading.detection import list_source
from netbrace.reading.formats.graphs import list_graph, list_topology
from netbrace.reading.formats.table import list_grid
from netbrace.reading.hub import read_topohub
from netbrace.reading.listing import Listing
from netbrace.reading.options import FilePath, Options
from netbrace.reading.overlay import gathered, with_sites
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.frames import frame_grid, is_frame
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError


def from_input(thing: Any, options: Options) -> Topology:
    """Read a file, standard input, a network of topohub, a networkx graph or a data frame."""
    if isinstance(thing, Topology):
        unchanged = attrs.evolve(options, claimed=()) == Options() and not _bears_on(thing, options.claimed)
        return thing if unchanged else _from_topology(thing, options)
    listing, files = _listed(thing, _own(options), Remarks())
    return _finish(_located(listing, options), options, *files)


def _listed(
    thing: Any, options: Options, remarks: Remarks, known: Collection[str] = ()
) -> tuple[Listing, list[FilePath]]:
    """Return what an input lists, and its file if it is one."""
    if isinstance(thing, str) and thing.startswith(TOPOHUB):
        return read_topohub(thing, options), []
    if isinstance(thing, str | os.PathLike):
        return list_source(Source.open(thing), options, remarks, known), [] if thing == "-" else [thing]
    # Whoever holds a graph or a frame has imported its library.
    if "networkx" in sys.modules and isinstance(thing, sys.modules["networkx"].Graph):
        return list_graph(thing, options), []
    if is_frame(thing) and getattr(thing, "active_geometry_name", None) in list(thing.columns):
        from netbrace.reading.gis.frames import list_geoframe  # Loads shapely.

        return list_geoframe(thing, options, remarks, known), []
    if is_frame(thing):
        grid, headed = frame_grid(thing)
        return list_grid(grid, "frame", attrs.evolve(options, header=headed), remarks, known), []
    raise InputError(
        "expected a path, a networkx graph, a pandas frame or what netbrace.read returns, "
        f"not {type(thing).__name__}"
    )


def _located(listing: Listing, options: Options) -> Listing:
    """Put plain x and y into the system that --crs or the input names."""
    sites, origin = listing.sites, listing.links.where()
    if sites.stated is None or not (options.crs or sites.stated):
        return listing
    from netbrace.reading.gis.systems import system_of  # Plain coordinates seldom name a system.

    system = system_of(options.crs, "--crs") if options.crs else system_of(sites.stated, origin)
    if not system.usual:
        raise InputError(f"{origin}: {system.title} is not in degrees from Greenwich; convert x and y")
    listing.remarks.note(f"{origin}: x and y are in {system.title}")
    sites = attrs.evolve(sites, stated=None, crs=system.crs, unit=system.unit or sites.unit)
    return attrs.evolve(listing, sites=sites.at(sites.coordinates, system.metric))


def _bears_on(topology: Topology, claimed: tuple[str, ...]) -> bool:
    """Tell whether a rule names a column that may have been taken as the cost for want of another use."""
    origin = topology.provenance
    return isinstance(origin, Origin) and any(
        origin.listing.links.named(name) in origin.listing.spare_numbers for name in claimed
    )


def _from_topology(topology: Topology, options: Options) -> Topology:
    """Apply options to a topology, over those that it was read with."""
    if not isinstance(topology.provenance, Origin):
        listing, earlier = list_topology(topology), Options(all_pairs=topology.all_pairs)
    else:
        listing, earlier = topology.provenance.listing, topology.provenance.options
    listing = attrs.evolve(listing, name=topology.name, problem=topology.problem)
    return _finish(listing, options.over(earlier), *topology.files)


def claimed_by(problem: Problem) -> tuple[str, ...]:
    """Return the attributes that a problem's rules name."""
    return tuple(filter(None, (problem.site_k, problem.site_cost, problem.risks)))


def _own(options: Options) -> Options:
    """Return the options for the input itself: with a sites file, columns of sites are that file's."""
    if not options.sites:
        return options
    return attrs.evolve(options, columns={r: name for r, name in options.columns.items() if r in LINK_ROLES})


def _finish(listing: Listing, options: Options, *files: FilePath) -> Topology:
    side = options.for_side_file()
    side = attrs.evolve(side, claimed=side.claimed + claimed_by(listing.problem))
    known = set(map(str, listing.sites.names)) if options.sites else set()
    listed = [_listed(path, side, Remarks(), known) for path in options.sites if known or listing.with_sites]
    for given in gathered([_located(given, side) for given, _ in listed]):
        listing = with_sites(listing, given)
    files += tuple(file for given, own in listed for file in (*own, *given.files))
    read = map(os.path.abspath, (*files, *listing.files))
    return attrs.evolve(assemble(listing, options), files=tuple(dict.fromkeys(read)))
