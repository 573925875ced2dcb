"""A design as a networkx graph."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from netbrace.model.result import Result
from netbrace.writing.chosen import Chosen


def design_graph(design: Result) -> nx.Graph[Any]:
    """Return all sites and the chosen links, with the input's attributes and `cost`, `existing`, `index`.

    It is a multigraph if the input has parallel links or keys, whichever links were chosen.
    """
    topology = design.topology
    chosen = Chosen.of(design)
    described = chosen.attributes()
    multigraph = any("key" in given for given in described) or _is_multigraph(chosen)
    graph: nx.Graph[Any]
    if topology.directed:
        graph = nx.MultiDiGraph() if multigraph else nx.DiGraph()
    else:
        graph = nx.MultiGraph() if multigraph else nx.Graph()
    graph.name = topology.name
    # Pairs, not keyword arguments: an attribute may be called anything, such as "node_for_adding".
    graph.add_nodes_from((site, dict(topology.site_attributes(i))) for i, site in enumerate(topology.sites))
    for site, cost in design.site_costs.items():
        graph.nodes[site].update(opened=True, paid=cost)
    # Links with a key go first, so that a generated key never takes the place of theirs.
    for link, given in sorted(zip(design.edges, described, strict=True), key=lambda row: "key" not in row[1]):
        attributes = {**given, "cost": link.cost, "existing": link.existing, "index": link.index}
        attributes |= {"required": True} if link.required else {}
        if isinstance(graph, nx.MultiGraph):
            key = attributes.pop("key", None)
            if key is not None and graph.has_edge(link.source, link.target, key):
                attributes["key"], key = key, None
            key = graph.add_edge(link.source, link.target, key)
            graph.edges[link.source, link.target, key].update(attributes)
        else:
            graph.add_edges_from([(link.source, link.target, attributes)])
    return graph


def _is_multigraph(chosen: Chosen) -> bool:
    topology = chosen.design.topology
    if len(topology.source) and "key" in topology.link_attributes(0):
        return True
    # A generated link can run beside an existing one, where the input itself has no parallel links.
    generated = chosen.listed < 0
    ends = np.array(
        [np.r_[topology.source, chosen.source[generated]], np.r_[topology.target, chosen.target[generated]]]
    )
    if not topology.directed:
        ends.sort(axis=0)
    pairs = np.sort(ends[0] * len(topology.sites) + ends[1])
    return bool((pairs[1:] == pairs[:-1]).any())
