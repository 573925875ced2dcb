"""Coordinate reference systems: what one is, as pyproj tells, and how to measure in it."""

from __future__ import annotations

import math
import re
from typing import Any

import attrs
import numpy as np

from netbrace.model.quoting import quoted
from solvers.graph.metric import EARTH_KM, Metric
from solvers.runtime.arrays import Floats, Points
from solvers.runtime.errors import InputError

METRES_A_DEGREE = 1000 * EARTH_KM * math.pi / 180

# EPSG:4326, urn:ogc:def:crs:EPSG::4326, http://www.opengis.net/def/crs/EPSG/0/4326 and +init=epsg:4326
_CODE = re.compile(
    r"(?:urn:[\w:-]*?crs:|https?://[\w.]+/def/crs/|\+init=)?([a-z]\w*)[:/](?:[\d.]*[:/])?(\w+)", re.IGNORECASE
)
_DEFINITION = re.compile(r"[A-Z_]+\s*[\[(]|\+proj=", re.IGNORECASE)
# The ways in which a definition can make PROJ open a file or a URL.
_FILE = re.compile(
    r"(init|grids|file|model)\s*=(?!@null[\s\"])|PARAMETERFILE|PROJ4_GRIDS|GEOIDMODEL", re.IGNORECASE
)
_BATCH = 1 << 13
_UNITS = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
_PLANES = {"metres": "m", "meters": "m", "feet": "ft"}


@attrs.frozen
class System:
    """How coordinates are to be understood. x is always the easting or the longitude."""

    metric: Metric
    crs: str | None = None
    """A code or WKT; None for a plane that is tied to no place on earth."""
    metres: float | None = None
    """The length of a plane's unit, where it is known."""
    title: str = "a plane"
    stretched: bool = False
    """Whether it is a web map, whose distances grow with the latitude."""
    usual: bool = True
    """False for angles that are not degrees from Greenwich, which have to be converted."""

    @property
    def unit(self) -> str:
        """The unit of lengths measured in this system; empty if it is unknown."""
        if self.metric.spherical:
            return "km"
        return next(
            (u for u, size in _UNITS.items() if math.isclose(self.metres or 0, size, rel_tol=1e-4)), ""
        )

    @property
    def metre(self) -> float:
        """A metre in the unit of lengths; one unit, if that is unknown."""
        return 0.001 if self.metric.spherical else 1 / (self.metres or 1)

    def embedded(self, points: Points) -> Points:
        """Return points in a space whose straight distances are, over short spans, this system's."""
        if not self.metric.spherical:
            return points
        space = np.empty((len(points), 3))
        for rows in _batches(len(points)):
            lon, lat = np.radians(points[rows, 0]), np.radians(points[rows, 1])
            across = EARTH_KM * np.cos(lat)
            space[rows, 0], space[rows, 1] = across * np.cos(lon), across * np.sin(lon)
            space[rows, 2] = EARTH_KM * np.sin(lat)
        return space

    def distances(self, first: Points, second: Points) -> Floats:
        """Return the distance between each pair of embedded points."""
        first, second = np.broadcast_arrays(first, second)
        found = np.empty(len(first))
        for rows in _batches(len(first)):
            between = first[rows] - second[rows]
            found[rows] = straight = np.sqrt(np.einsum("ij,ij->i", between, between))
            if self.metric.spherical:
                found[rows] = 2 * EARTH_KM * np.arcsin(np.minimum(straight / (2 * EARTH_KM), 1))
        return found

    def span(self, length: float) -> str:
        """Write a length for a message."""
        if not self.metric.spherical and self.metres is None:
            return f"{length:.3g}"
        metres = length / self.metre
        return f"{metres:.3g} m" if metres < 999 else f"{metres / 1000:,.{2 if metres < 1e4 else 0}f} km"


DEGREES = System(Metric.GREAT_CIRCLE, "EPSG:4326", title="WGS 84")
PLANE = System(Metric.EUCLIDEAN)


def _batches(count: int) -> list[slice]:
    """Cut a long array into runs whose intermediate results stay in the processor's cache."""
    return [slice(start, start + _BATCH) for start in range(0, count, _BATCH)]


def system_of(text: str, where: str) -> System:
    """Return the system that a code, WKT, a PROJ string, "plane", "metres" or "feet" names.

    >>> system_of("urn:ogc:def:crs:OGC:1.3:CRS84", "a.geojson") == DEGREES
    True
    """
    text = text.strip()
    code = _CODE.fullmatch(text)
    name = f"{code[1]}:{code[2]}".upper() if code else f"EPSG:{text}" if text.isdigit() else text
    if name.upper() in ("EPSG:4326", "OGC:CRS84", "CRS:84", "CRS84", "WGS84", "WGS 84"):
        return DEGREES
    if text.casefold() == "plane" or re.match(r'LOCAL_CS\["[^"]*",\s*UNIT\["unknown"', text):
        return PLANE
    if unit := _PLANES.get(text.casefold()):
        return System(Metric.EUCLIDEAN, metres=_UNITS[unit])
    crs = _looked_up(name, where) if code or text.isdigit() or _DEFINITION.match(text) else None
    if crs is None or not (crs.is_geographic or crs.is_projected or crs.is_engineering):
        raise InputError(
            f"{where}: {quoted(text)} is no known coordinate system for a map; "
            "name one with --crs, such as EPSG:4326, or give --crs plane"
        )
    axis = crs.axis_info[0]
    if not code and not crs.is_engineering and (known := crs.to_authority()):
        return system_of(":".join(known), where)
    if crs.is_engineering:
        return PLANE
    if crs.is_projected:
        stretched = re.search("pseudo.mercator|web.mercator", crs.name, re.IGNORECASE) is not None
        return System(Metric.EUCLIDEAN, name, axis.unit_conversion_factor, crs.name, stretched)
    usual = math.isclose(axis.unit_conversion_factor, math.pi / 180) and crs.prime_meridian.longitude == 0
    return System(Metric.GREAT_CIRCLE, name, title=crs.name, usual=usual)


def refuse_references(definition: str, where: str) -> None:
    """Refuse a definition of a system that names a file or a URL to load."""
    if found := _FILE.search(definition):
        raise InputError(
            f"{where}: its coordinate system refers to another file ({quoted(found[0])}), which is never "
            "opened; save the layer in a system with an EPSG code"
        )


def _looked_up(name: str, where: str) -> Any:
    import pyproj

    refuse_references(name, where)
    try:
        crs = pyproj.CRS(name)
    except pyproj.exceptions.CRSError:
        return None
    while crs.is_bound or crs.is_compound:
        crs = crs.source_crs if crs.is_bound else crs.sub_crs_list[0]  # type: ignore[assignment]
    return crs


def look_like_degrees(points: Points, decimals: int = 2) -> bool:
    """Tell whether points fit degrees and some have more than these decimals, as places on earth do."""
    return not (np.abs(points) > (360, 90)).any() and bool(
        (np.abs(points - points.round(decimals)) > 1e-9).any()
    )


def converted(points: Points, given: System, wanted: System, where: str) -> Points:
    """Return points in another system. No grid is downloaded for it."""
    if given.crs is None or wanted.crs is None:
        raise InputError(f"{where}: only some of the coordinates have a known system; name it with --crs")
    import pyproj

    network: Any = pyproj.network
    online = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        change = pyproj.Transformer.from_crs(given.crs, wanted.crs, always_xy=True)
        moved = np.column_stack(change.transform(points[:, 0].tolist(), points[:, 1].tolist()))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{where}: the coordinates cannot be converted: {error}") from None
    finally:
        network.set_network_enabled(online)
    if not np.isfinite(moved).all():
        raise InputError(f"{where}: some coordinates lie outside their system; check it, or give --crs")
    return moved
