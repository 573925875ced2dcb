"""Inputs that are in memory already: networkx graphs and topologies."""

from __future__ import annotations

from typing import Any

import numpy as np

from netbrace.model.topology import Topology
from netbrace.reading import limits
from netbrace.reading.listing import Listing, ends, stated_problem
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.sites import Sites, describe, in_system
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks

_ORIGIN = "the graph"


def list_graph(graph: Any, options: Options) -> Listing:
    """List a graph of any of networkx's four types. Attributes are copied, so it can change later."""
    limits.enforce(len(graph), limits.SITES, "sites", _ORIGIN)
    if graph.is_multigraph():
        edges = [(u, v, {**data, "key": key}) for u, v, key, data in graph.edges(keys=True, data=True)]
    else:
        edges = [(u, v, dict(data)) for u, v, data in graph.edges(data=True)]
    remarks = Remarks()
    nodes = Entries(
        [dict(data) for _, data in graph.nodes(data=True)], _ORIGIN, "node", loose=True, coded=True
    )
    links = Entries([data for _, _, data in edges], _ORIGIN, "edge", loose=True, coded=True)
    known = {name: position for position, name in enumerate(graph)}
    return Listing(
        name=str(graph.graph.get("name") or "graph"),
        format="networkx",
        sites=in_system(describe(list(graph), nodes, options, remarks), graph.graph),
        source=ends([u for u, _, _ in edges], known, links),
        target=ends([v for _, v, _ in edges], known, links),
        links=links,
        remarks=remarks,
        directed=graph.is_directed(),
        # The order of an undirected edge's ends is an accident, so it cannot be a direction.
        two_way=not graph.is_directed(),
        problem=stated_problem(graph.graph.get("problem"), _ORIGIN),
    )


def list_topology(topology: Topology) -> Listing:
    """List a topology that was built from arrays, and not read."""
    columns = (topology.cost.tolist(), topology.existing.tolist(), topology.required.tolist())
    rows: list[dict[str, Any]] = [
        {"cost": cost, "existing": existing or None, "required": required}
        for cost, existing, required in zip(*columns, strict=True)
    ]
    rows += [{"forbidden": True}] * len(topology.forbidden)
    return Listing(
        name=topology.name,
        format=topology.format,
        sites=Sites(
            names=topology.sites,
            coordinates=topology.coordinates,
            metric=topology.metric,
            max_degree=topology.max_degree,
            max_in_degree=topology.max_in_degree,
        ),
        source=np.concatenate([topology.source, topology.forbidden[:, 0]]),
        target=np.concatenate([topology.target, topology.forbidden[:, 1]]),
        links=Entries(rows, topology.name, "link"),
        remarks=Remarks.of(topology),
        directed=topology.directed,
        parallel=True,
    )
