"""Where a design's sites and links lie, for the formats of maps."""

from __future__ import annotations

import itertools
import math
from typing import TypeAlias

import attrs
import numpy as np

from netbrace.model.topology import Topology
from netbrace.reading.gis.systems import DEGREES, PLANE, System, converted, system_of
from netbrace.writing.chosen import Chosen
from solvers.runtime.arrays import Points, offsets
from solvers.runtime.errors import InputError

Position: TypeAlias = list[float]
Line: TypeAlias = list[Position]

LOCAL_PLANE = 'LOCAL_CS["Plane",UNIT["unknown",1]]'
"""Without a reference system of their own, x and y would be taken for degrees."""


@attrs.frozen
class Map:
    """A site without a place is None, and a link without a route or two placed ends has no parts."""

    system: System
    places: list[Position | None]
    routes: list[list[Line]]
    """Each link from its source to its target, in several parts if it crosses the antimeridian."""

    @classmethod
    def of(cls, chosen: Chosen, *, wgs84: bool = False) -> Map:
        """Lay out a design in the input's system, or in longitude and latitude."""
        topology = chosen.design.topology
        system = system_in(topology)
        places = topology.coordinates[:, :2] if system.metric.spherical else topology.coordinates
        lines = [
            _route(topology, at, places[[u, v]], u)
            for at, u, v in zip(chosen.listed.tolist(), chosen.source, chosen.target, strict=True)
        ]
        if wgs84:
            points = np.concatenate([places[:, :2], *(line[:, :2] for line in lines)])
            known = ~np.isnan(points[:, 0])
            if system.crs != DEGREES.crs:
                points[known] = converted(points[known], system, DEGREES, topology.name)
            places, *lines = np.split(_wrapped(points), offsets([len(places), *map(len, lines)])[1:-1])
            system = DEGREES
        return cls(
            system,
            [None if any(map(math.isnan, place)) else place for place in places.tolist()],
            [_parts(line.tolist(), system) if len(line) else [] for line in lines],
        )


def system_in(topology: Topology) -> System:
    """Return the system of a topology's coordinates."""
    if topology.crs:
        return system_of(topology.crs, topology.name)
    return DEGREES if topology.metric.spherical else PLANE


def require_coordinates(topology: Topology) -> None:
    """Raise InputError unless some site has a place."""
    if np.isnan(topology.coordinates).any(axis=1).all():
        raise InputError(
            "a map needs coordinates, and no site has any; give lat and lon (or x and y) "
            "with --sites, or write .graphml"
        )


def require_globe(topology: Topology) -> None:
    """Raise InputError unless the sites can be put on the globe."""
    require_coordinates(topology)
    if not topology.metric.spherical and not topology.crs:
        raise InputError(
            "KML needs longitude and latitude, and these x and y are in no known system; "
            "name theirs with --crs, or write .gpkg or .geojson"
        )


def _route(topology: Topology, listed: int, ends: Points, source: int) -> Points:
    drawn = topology.route(listed) if listed >= 0 else None
    if drawn is None:
        return ends[:0] if np.isnan(ends).any() else ends
    return drawn if topology.source[listed] == source else drawn[::-1]


def _wrapped(points: Points) -> Points:
    lon = points[:, 0]
    return np.column_stack([np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon), points[:, 1]])


def _parts(line: Line, system: System) -> list[Line]:
    """Cut a line at the antimeridian, as RFC 7946 asks; uncut, it is drawn the long way round the world."""
    longitudes = [position[0] for position in line]
    if not system.metric.spherical or max(longitudes) - min(longitudes) <= 180:
        return [line]
    line = _wrapped(np.array(line)).tolist()
    parts = [[line[0]]]
    for (x, y), end in itertools.pairwise(line):
        if abs(end[0] - x) > 180:
            edge = math.copysign(180, x)
            latitude = y + (end[1] - y) * (edge - x) / (end[0] + 2 * edge - x or 1)
            parts[-1] += [] if x == edge else [[edge, latitude]]
            parts.append([] if end == [-edge, latitude] else [[-edge, latitude]])
        parts[-1].append(end)
    return [part for part in parts if len(part) > 1] or [[line[0], line[0]]]
