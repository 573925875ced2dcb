"""GeoJSON: points are sites and lines are links."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection, Hashable
from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading import limits
from netbrace.reading.listing import Listing, ends, labelled, positions
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.sites import Sites, with_ports
from netbrace.reading.options import Options
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import text_of
from netbrace.reading.tables.link_table import named_ends
from netbrace.reading.tables.site_table import name_key
from netbrace.reading.text.json_document import ItemLines
from netbrace.reading.text.source import Source
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Ints, Points, ints
from solvers.runtime.errors import InputError

_DEGREES = re.compile(r"CRS:?8[34]|\D4\d{3}$")
_SNAP_KM = 0.05
_SNAP_SHARE = 1e-4
"""Of the extent of all sites, where coordinates have no known unit."""

Position = tuple[float, float]


@attrs.frozen
class _Feature:
    number: int
    kind: str | None
    path: list[Position]
    fields: dict[str, Any]


def read_geojson(
    document: Any, text: str, source: Source, options: Options, remarks: Remarks, known: Collection[str] = ()
) -> Listing:
    """Read a feature collection. `known` are names by which to recognise the field of names."""
    origin = source.name
    items = document.get("features", [document]) if isinstance(document, dict) else None
    if not isinstance(items, list):
        raise InputError(f'{origin}: expected a GeoJSON FeatureCollection with a list of "features"')
    everything = Entries([{}] * len(items), origin, "feature", ItemLines(text, "features"))
    features = [_feature(item, number, everything) for number, item in enumerate(items)]
    lines = [f for f in features if f.kind == "line" or (f.kind is None and _names_ends(f, origin, options))]
    taken = {line.number for line in lines}
    points = [f for f in features if f.kind in ("point", None) and f.number not in taken]
    if others := [f for f in features if f.kind == "other"]:
        place = everything.where(others[0].number)
        remarks.warn(
            f"{place}: ignored {counted(len(others), 'feature')} that are neither a point nor a line"
        )
    nodes, links = (
        Entries(
            [f.fields for f in part],
            origin,
            noun,
            ItemLines(text, "features", [f.number for f in part]),
            True,
        )
        for part, noun in ((points, "point"), (lines, "link"))
    )
    metric = _metric(document, features, origin, remarks)
    named = _end_names(links, options)
    if points:
        sites = _point_sites(points, nodes, metric, options, remarks, {*known, *itertools.chain(*named)})
    else:
        sites = _line_end_sites(lines, named, links, metric, remarks)
    if named:
        by_name = positions(sites.names, nodes)
        tails, heads = (ends([name or None for name in names], by_name, links) for names in named)
    else:
        tails, heads = (_snap(lines, end, sites, links) for end in (0, -1))
    _add_route_lengths(lines, links, metric, remarks)
    return Listing(
        name=str(document.get("name") or source.stem),
        format="GeoJSON",
        sites=sites,
        source=tails,
        target=heads,
        links=attrs.evolve(links),
        remarks=remarks,
    )


def _feature(item: Any, number: int, everything: Entries) -> _Feature:
    try:
        geometry, fields = item["geometry"] or {}, dict(item.get("properties") or {})
        kind = geometry.get("type")
        given = geometry.get("coordinates", [])
        if "id" in item:
            fields.setdefault("id", item["id"])
        if kind is None or (given == [] and kind != "GeometryCollection"):
            return _Feature(number, None, [], fields)
        if kind == "Point" or (kind == "MultiPoint" and len(given) == 1):
            return _Feature(number, "point", [_position(given if kind == "Point" else given[0])], fields)
        if kind not in ("LineString", "MultiLineString"):
            return _Feature(number, "other", [], fields)
        parts = [list(map(_position, part)) for part in ([given] if kind == "LineString" else given)]
        joined = all(part[-1] == following[0] for part, following in itertools.pairwise(parts))
        path = list(itertools.chain(*parts))
    except (TypeError, KeyError, IndexError, ValueError, AttributeError, OverflowError):
        raise InputError(
            f"{everything.where(number)}: expected a geometry with numbers for coordinates"
        ) from None
    if not joined or len(path) < 2:
        raise InputError(
            f"{everything.where(number)}: a link must be one unbroken line; split it into single parts"
        )
    return _Feature(number, "line", path, fields)


def _position(given: Any) -> Position:
    if not isinstance(given, list) or not all(abs(float(value)) <= limits.MAGNITUDE for value in given[:2]):
        raise ValueError
    return float(given[0]), float(given[1])


def _names_ends(feature: _Feature, origin: str, options: Options) -> bool:
    entry = Entries([feature.fields], origin, "feature", loose=True)
    return all(
        entry.named(options.columns.get(role, "")) or entry.candidates(role) for role in ("source", "target")
    )


def _metric(document: Any, features: list[_Feature], origin: str, remarks: Remarks) -> Metric:
    try:
        system = str(document["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        if all(abs(x) <= 360 for feature in features for x, _ in feature.path):
            return Metric.GREAT_CIRCLE
        remarks.warn(f"{origin}: the coordinates are no degrees, so they are taken as x and y in a plane")
        return Metric.EUCLIDEAN
    if _DEGREES.search(system):
        return Metric.GREAT_CIRCLE
    tell = remarks.warn if system.endswith("3857") else remarks.note
    tell(
        f"{origin}: distances are measured on the map {quoted(system)}, in its units and with its distortion"
    )
    return Metric.EUCLIDEAN


def _end_names(links: Entries, options: Options) -> list[list[str]]:
    """Return the names of all sources and of all targets, if the lines' properties give them."""
    source, target = named_ends(links, options) if len(links) else (None, None)
    if source is None or target is None:
        return []
    return [["" if name is None else text_of(name) for name in links.column(key)] for key in (source, target)]


def _point_sites(
    points: list[_Feature],
    nodes: Entries,
    metric: Metric,
    options: Options,
    remarks: Remarks,
    known: set[str],
) -> Sites:
    numbers = [str(row + 1) for row in range(len(points))]
    key = name_key(nodes, options, known)
    names: list[Hashable] = list(numbers)
    if key is None:
        remarks.note(f"{nodes.where()}: sites are numbered from 1; name them with --column site=NAME")
    else:
        labels = [None if label is None else text_of(label) for label in nodes.column(key)]
        names = labelled(numbers, labels, nodes.where(), remarks)
    coordinates = np.array([point.path[0] if point.path else (math.nan, math.nan) for point in points])
    return with_ports(names, nodes, options, remarks).at(coordinates, metric)


def _line_end_sites(
    lines: list[_Feature], named: list[list[str]], links: Entries, metric: Metric, remarks: Remarks
) -> Sites:
    """Make sites of the lines' ends, where there are no points."""
    places: dict[Hashable, Position] = {}
    for row, line in enumerate(lines):
        for end in (0, -1):
            spot = line.path[end] if line.path else (math.nan, math.nan)
            name = named[end][row] if named else f"{spot[0]:.10g} {spot[1]:.10g}"
            if name and math.isnan(places.setdefault(name, spot)[0]):
                places[name] = spot
    remarks.note(f"{links.where()}: there are no points, so the ends of the lines are the sites")
    sites = Sites(names=tuple(places), records=Entries([{}] * len(places), links.where(), "site"))
    return sites.at(np.array(list(places.values())).reshape(-1, 2), metric)


def _embedded(coordinates: Any, metric: Metric) -> Points:
    from solvers.graph.geometry import Geometry  # Loads Numba, which a file of points does not need.

    return Geometry.of(np.array(coordinates).reshape(-1, 2), metric).points


def _snap(lines: list[_Feature], end: int, sites: Sites, links: Entries) -> Ints:
    """Return the site at one end of each line."""
    if not lines:
        return ints()
    from scipy.spatial import KDTree

    placed = np.flatnonzero(sites.placed)
    if not len(placed) or not all(line.path for line in lines):
        raise InputError(f"{links.where()}: links need coordinates, or the properties source and target")
    points = _embedded(sites.coordinates[placed], sites.metric)
    gaps, nearest = KDTree(points).query(
        _embedded([line.path[end] for line in lines], sites.metric), k=[1, 2]
    )
    gaps, nearest = np.asarray(gaps), np.asarray(nearest)
    reach = _SNAP_KM if sites.metric.spherical else _SNAP_SHARE * float(np.ptp(points, axis=0).max())
    if (doubtful := (gaps[:, 0] > reach) | (gaps[:, 1] <= 2 * gaps[:, 0])).any():
        row = int(doubtful.argmax())
        name = quoted(sites.names[placed[nearest[row, 0]]])
        unit = " km" if sites.metric.spherical else ""
        fault = (
            f"{gaps[row, 0]:.3g}{unit} from the nearest site"
            if gaps[row, 0] > reach
            else "at several sites, one"
        )
        raise InputError(
            f"{links.where(row)}: the line ends {fault}, {name}; "
            "move its end, or add the properties source and target"
        )
    return ints(placed[nearest[:, 0]])


def _add_route_lengths(lines: list[_Feature], links: Entries, metric: Metric, remarks: Remarks) -> None:
    """Give bent lines their length along the route, which is what a cable would need."""
    if (
        links.candidates("length")
        or not all(line.path for line in lines)
        or all(len(f.path) == 2 for f in lines)
    ):
        return
    from solvers.graph.geometry import Geometry

    geometry = Geometry.of(np.array([spot for line in lines for spot in line.path]), metric)
    steps = np.arange(len(geometry.points) - 1)
    lengths = geometry.distances(steps, steps + 1)
    start = 0
    for line in lines:
        line.fields["route length"] = float(lengths[start : start + len(line.path) - 1].sum())
        start += len(line.path)
    remarks.note(
        f"{links.where()}: 'route length' is measured along each line{' in km' if metric.spherical else ''}"
    )


def read(given: Input) -> Listing:
    """Read a GeoJSON document."""
    return read_geojson(given.json, given.text, given.source, given.options, given.remarks, given.known)
