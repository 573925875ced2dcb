"""A design as GeoJSON: a point for each site and a line for each link."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from netbrace.model.result import Result
from netbrace.model.topology import Topology
from netbrace.writing.chosen import Chosen
from netbrace.writing.spreadsheets import Table
from netbrace.writing.tabulation import link_table, site_table, summary_table
from solvers.runtime.errors import InputError

# Without a reference system of their own, x and y would be taken for degrees.
_PLANE = {"type": "name", "properties": {"name": 'LOCAL_CS["Plane",UNIT["unknown",1]]'}}


def require_coordinates(topology: Topology) -> None:
    """Raise InputError unless some site has a place."""
    if np.isnan(topology.coordinates).any(axis=1).all():
        raise InputError(
            "GeoJSON needs coordinates, and no site has any; give lat and lon (or x and y) "
            "with --sites, or write .graphml"
        )


def render(design: Result) -> bytes:
    """Return a feature collection. A site without a place, and its links, have a null geometry."""
    topology = design.topology
    chosen = Chosen.of(design)
    spherical = topology.metric.spherical
    rows = topology.coordinates[:, :2] if spherical else topology.coordinates
    places = [None if any(map(math.isnan, row)) else row for row in rows.tolist()]
    points = [place and {"type": "Point", "coordinates": place} for place in places]
    lines = [
        _line(places[u], places[v], spherical) for u, v in zip(chosen.source, chosen.target, strict=True)
    ]
    sites = site_table(chosen)
    # GIS programs label a point by its "name".
    header = ("name", *("input_name" if title == "name" else title for title in sites.header[1:]))
    collection = {
        "type": "FeatureCollection",
        "netbrace": {row[0]: row[1] for row in summary_table(design).rows},
        **({} if spherical else {"crs": _PLANE}),
        "features": [
            *_features(Table("", header, sites.rows), points),
            *_features(link_table(chosen), lines),
        ],
    }
    return f"{json.dumps(collection, ensure_ascii=False, allow_nan=False)}\n".encode()


def _features(table: Table, geometries: list[Any]) -> list[dict[str, Any]]:
    return [
        {"type": "Feature", "geometry": geometry, "properties": dict(zip(table.header, row, strict=True))}
        for row, geometry in zip(table.rows, geometries, strict=True)
    ]


def _line(start: list[float] | None, end: list[float] | None, spherical: bool) -> dict[str, Any] | None:
    if start is None or end is None:
        return None
    if not (spherical and 180 < abs(end[0] - start[0]) < 360 and max(abs(start[0]), abs(end[0])) <= 180):
        return {"type": "LineString", "coordinates": [start, end]}
    # RFC 7946 cuts a line at the antimeridian; uncut, it is drawn the long way round the world.
    edge = math.copysign(180, start[0])
    latitude = start[1] + (end[1] - start[1]) * (edge - start[0]) / (end[0] + 2 * edge - start[0])
    return {"type": "MultiLineString", "coordinates": [[start, [edge, latitude]], [[-edge, latitude], end]]}
