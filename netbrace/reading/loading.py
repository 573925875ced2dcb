"""The steps from each kind of input to a topology: list it, add the sites file, assemble."""

from __future__ import annotations

import os
from typing import Any

import attrs

from netbrace.model.topology import Topology
from netbrace.options.reading import LINK_ROLES, TOPOHUB
from netbrace.reading.assembly.provenance import Origin
from netbrace.reading.assembly.topology import assemble
from netbrace.reading.detection import list_source
from netbrace.reading.formats.graphs import list_graph, list_topology
from netbrace.reading.hub import read_topohub
from netbrace.reading.listing import Listing
from netbrace.reading.options import FilePath, Options
from netbrace.reading.overlay import overlay
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.source import Source


def from_source(source: FilePath, options: Options) -> Topology:
    """Read a file, standard input or a network of topohub."""
    if isinstance(source, str) and source.startswith(TOPOHUB):
        return _finish(read_topohub(source, _own(options)), options)
    listing = list_source(Source.open(source), _own(options), Remarks())
    return _finish(listing, options, *([] if source == "-" else [source]))


def from_graph(graph: Any, options: Options) -> Topology:
    """Convert a networkx graph."""
    return _finish(list_graph(graph, options), options)


def from_topology(topology: Topology, options: Options) -> Topology:
    """Apply options to a topology, over those that it was read with."""
    if not isinstance(topology.provenance, Origin):
        listing, earlier = list_topology(topology), Options(all_pairs=topology.all_pairs)
    else:
        listing, earlier = topology.provenance.listing, topology.provenance.options
    merged = attrs.evolve(
        earlier,
        sites=options.sites,
        cost=earlier.cost if options.cost is None else options.cost,
        directed=earlier.directed if options.directed is None else options.directed,
        all_pairs=earlier.all_pairs or options.all_pairs,
        upgrade=earlier.upgrade or options.upgrade,
    )
    return _finish(
        attrs.evolve(listing, name=topology.name, problem=topology.problem), merged, *topology.files
    )


def _own(options: Options) -> Options:
    """Return the options for the input itself: with a sites file, columns of sites are that file's."""
    if not options.sites:
        return options
    return attrs.evolve(options, columns={r: name for r, name in options.columns.items() if r in LINK_ROLES})


def _finish(listing: Listing, options: Options, *files: FilePath) -> Topology:
    for path in options.sites:
        source, remarks = Source.open(path), listing.remarks.copy()
        known = set(map(str, listing.sites.names))
        if not known and not listing.with_sites:
            break
        given = list_source(source, options.for_side_file(), remarks, known)
        if listing.with_sites:
            listing = listing.with_sites(given.sites)
            listing.remarks.extend(remarks)
        else:
            listing = overlay(listing, given.sites, source.name, remarks)
        files += (path, *given.files)
    read = map(os.path.abspath, (*files, *listing.files))
    return attrs.evolve(assemble(listing, options), files=tuple(dict.fromkeys(read)))
