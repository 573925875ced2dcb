"""Matching the links of somebody's design to the input's candidates."""

from __future__ import annotations

import math
import os
import sys
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from netbrace.model.link import Link
from netbrace.model.phrases import pair
from netbrace.model.result import Result
from netbrace.model.topology import Topology
from solvers.graph.network import Network
from solvers.runtime.arrays import Ints, among, id_set, ints
from solvers.runtime.errors import InputError


def links_of(design: Any, topology: Topology) -> tuple[Link, ...]:
    """Return the links of a Design, a file, a frame, a networkx graph, or a list of links or pairs."""
    if isinstance(design, Result):
        return design.edges
    if isinstance(design, str | os.PathLike) or hasattr(design, "itertuples"):
        from netbrace.reading.designs import read_design

        return read_design(design, topology)
    if "networkx" in sys.modules and isinstance(design, sys.modules["networkx"].Graph):
        edges = design.edges(data=True)
        return tuple(
            Link(d.get("index"), u, v, d.get("cost", math.nan), bool(d.get("existing"))) for u, v, d in edges
        )
    if not isinstance(design, Iterable):
        raise InputError(
            f"a design must be a Design, a path, a graph or a list of pairs, not {type(design).__name__}"
        )
    return tuple(map(_link, design))


def _link(item: Any) -> Link:
    if isinstance(item, Link):
        return item
    if not isinstance(item, tuple | list) or len(item) != 2:
        raise InputError(f"a link of a design must be a pair of sites, not {item!r}")
    return Link(None, item[0], item[1], math.nan)


def matched(links: tuple[Link, ...], topology: Topology, network: Network) -> Ints:
    """Return the edge behind each link: the one at its index, or else an unused one between its ends.

    Among parallel candidates that is one of the link's cost, or an existing one, or the cheapest.
    """
    ends = ints([(topology.find(link.source), topology.find(link.target)) for link in links]).reshape(-1, 2)
    pairs, listed = network.pair_ids(ends[:, 0], ends[:, 1]), network.pair_ids(network.tail, network.head)
    unused: dict[int, list[int]] = defaultdict(list)
    for edge in np.flatnonzero(among(listed, id_set(pairs))).tolist():
        unused[int(listed[edge])].append(edge)
    found, left = [], []
    for link, key in zip(links, pairs.tolist(), strict=True):
        if exact := [edge for edge in unused[key] if topology.index[edge] == link.index]:
            unused[key].remove(exact[0])
            found.append(exact[0])
        else:
            left.append((link, key))
    placed = ints() if network.geometry is None else network.geometry.placed
    usable = among(ends[:, 0], placed) & among(ends[:, 1], placed)
    for key in network.generated(ends[usable, 0], ends[usable, 1]).tolist():
        unused[key].append(key)
    for link, key in left:
        if not unused[key]:
            name = pair(link.source, link.target, topology.directed)
            cause = (
                "more often than the input offers it"
                if key in listed or key in found
                else "which is no candidate"
            )
            raise InputError(f"the design has the link {name}, {cause}")
        costs = network.costs(ints(unused[key])).tolist()
        agrees = [
            isinstance(link.cost, int | float) and math.isclose(cost, link.cost, rel_tol=1e-6)
            for cost in costs
        ]
        found.append(unused[key].pop(min(range(len(costs)), key=lambda i: (not agrees[i], costs[i]))))
    return id_set(found)
