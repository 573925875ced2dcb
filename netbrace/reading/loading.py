"""The steps from each kind of input to a topology: list it, add the sites file, assemble."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection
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
from solvers.runtime.errors import InputError


def from_input(thing: Any, options: Options) -> Topology:
    """Read a file, standard input, a network of topohub, a networkx graph or a data frame."""
    if isinstance(thing, Topology):
        return thing if options == Options() else _from_topology(thing, options)
    listing, files = _listed(thing, _own(options), Remarks())
    return _finish(listing, options, *files)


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
    raise InputError(
        "expected a path, a networkx graph, a pandas frame or what netbrace.read returns, "
        f"not {type(thing).__name__}"
    )


def _from_topology(topology: Topology, options: Options) -> Topology:
    """Apply options to a topology, over those that it was read with."""
    if not isinstance(topology.provenance, Origin):
        listing, earlier = list_topology(topology), Options(all_pairs=topology.all_pairs)
    else:
        listing, earlier = topology.provenance.listing, topology.provenance.options
    listing = attrs.evolve(listing, name=topology.name, problem=topology.problem)
    return _finish(listing, options.over(earlier), *topology.files)


def _own(options: Options) -> Options:
    """Return the options for the input itself: with a sites file, columns of sites are that file's."""
    if not options.sites:
        return options
    return attrs.evolve(options, columns={r: name for r, name in options.columns.items() if r in LINK_ROLES})


def _finish(listing: Listing, options: Options, *files: FilePath) -> Topology:
    for path in options.sites:
        remarks = listing.remarks.copy()
        known = set(map(str, listing.sites.names))
        if not known and not listing.with_sites:
            break
        given, own = _listed(path, options.for_side_file(), remarks, known)
        if listing.with_sites:
            listing = listing.with_sites(given.sites)
            listing.remarks.extend(remarks)
        else:
            listing = overlay(listing, given.sites, given.links.where(), remarks)
        files += (*own, *given.files)
    read = map(os.path.abspath, (*files, *listing.files))
    return attrs.evolve(assemble(listing, options), files=tuple(dict.fromkeys(read)))
