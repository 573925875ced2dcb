"""The sites of a map: its points, and those of its areas that stand for a site."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading.gis.fields import Selection, names_in
from netbrace.reading.gis.layers import moved
from netbrace.reading.gis.reach import Reach
from netbrace.reading.gis.shapes import Kind, Shapes
from netbrace.reading.gis.systems import DEGREES, System, system_of
from netbrace.reading.listing import labelled
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import Sites, with_ports
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.site_table import name_key
from solvers.runtime.arrays import Flags, Ints, Points, ints, positions


@attrs.frozen(eq=False, slots=False)
class Grounds(Selection):
    """The records of a map's sites, with the areas in which a line reaches each."""

    areas: Shapes = attrs.field(kw_only=True)


def placed(sites: Sites, coordinates: Points, system: System) -> Sites:
    """Return the sites at coordinates of a system."""
    unit = "" if system.metric.spherical else system.unit
    return attrs.evolve(sites.at(coordinates, system.metric), crs=system.crs, unit=unit)


def taken_over(sites: Sites, system: System, origin: str, remarks: Remarks) -> Sites:
    """Return the sites of another file in a map's system. Two planes are one if either has no name."""
    if not sites.placed.any():
        return sites
    own = system_of(sites.crs, origin) if sites.crs else DEGREES if sites.metric.spherical else system
    own = system if system.crs is None and not own.metric.spherical else own
    coordinates, records = sites.coordinates[:, :2].copy(), sites.records
    coordinates[sites.placed] = moved(Shapes.at(coordinates), own, system, origin, remarks).parts.points
    if isinstance(records, Grounds):
        records = attrs.evolve(records, areas=moved(records.areas, own, system, origin, remarks))
    return placed(attrs.evolve(sites, records=records), coordinates, system)


def drawn_sites(
    records: Records,
    shapes: Shapes,
    rows: Ints,
    tips: Points,
    reach: Reach,
    options: Options,
    remarks: Remarks,
    known: Collection[str],
) -> Sites:
    """Make sites of the features `rows`. `tips` holds the ends of lines, and `known` the names in use."""
    kinds = shapes.kinds()[rows]
    dots, areas = shapes.take(rows, Kind.POINT), shapes.take(rows, Kind.AREA)
    coordinates = np.full((len(rows), 2), np.nan)
    coordinates[dots.feature] = dots.parts.points
    # A feature of several points stands for no one place.
    ignored = (np.bincount(dots.feature, minlength=len(rows)) > 1) & (kinds == Kind.POINT)
    owner = np.arange(len(rows))
    if len(areas.kind):
        points = np.flatnonzero((kinds == Kind.POINT) & ~ignored)
        owner, centres = _sort_areas(areas, points, coordinates[points], tips, reach, bool(known))
        coordinates = np.where(np.isnan(coordinates), centres, coordinates)
        ignored |= owner < 0
        if count := int(((owner == np.arange(len(rows))) & (kinds == Kind.AREA)).sum()):
            remarks.note(f"{records.where()}: took {counted(count, 'area')} as sites")
    if ignored.any():
        remarks.warn(
            f"{records.where(int(rows[ignored.argmax()]))}: ignored {counted(int(ignored.sum()), 'feature')} "
            "that are neither a point, nor a line, nor the area of one site"
        )
    kept = np.flatnonzero(~ignored & (owner == np.arange(len(rows))))
    site = np.where(owner < 0, -1, positions(kept, len(rows))[owner])[areas.feature]
    used = np.flatnonzero(site >= 0)
    grounds = Shapes(len(kept), areas.parts.take(used), areas.kind[used], site[used])
    own = Grounds(records, rows[kept], areas=grounds)
    sites = (
        with_ports(_names(own, options, remarks, known), own, options, remarks)
        if len(kept)
        else Sites(names=())
    )
    return placed(sites, coordinates[kept], reach.system)


def site_of_area(areas: Shapes, points: Points, reach: float) -> Ints:
    """Return the site in whose area each point lies, or else the nearest within reach; -1 for none."""
    import shapely

    found = np.full(len(points), -1)
    tree = shapely.STRtree(_polygons(areas))
    point, part = tree.query_nearest(shapely.points(points), max_distance=reach, all_matches=False)
    found[point] = areas.feature[part]
    return found


def _names(records: Records, options: Options, remarks: Remarks, known: Collection[str]) -> list[Hashable]:
    key = name_key(records, options)
    labels = [] if key is None else names_in(records.column(key))
    if known and not set(labels).issuperset(known):
        key = name_key(records, options, known)
        labels = [] if key is None else names_in(records.column(key))
    if key is None:
        remarks.note(f"{records.where()}: sites are numbered from 1; name them with --column site=NAME")
    elif all(labels) and len(set(labels)) == len(labels):
        remarks.note(f"{records.where()}: site names from {quoted(key)}")
        return list(labels)
    numbers = [str(row + 1) for row in range(len(records))]
    return labelled(numbers, labels, records.where(), remarks)


def _polygons(areas: Shapes) -> Any:
    import shapely

    part = np.repeat(np.arange(len(areas.kind)), np.diff(areas.parts.starts))
    return shapely.polygons(shapely.linearrings(areas.parts.points, indices=part))


def _sort_areas(
    areas: Shapes, points: Ints, places: Points, tips: Points, reach: Reach, named: bool
) -> tuple[Ints, Points]:
    """Return the feature whose site each feature belongs to, -1 for none, and the areas' centres.

    An area around one point belongs to that point. One that holds several sites, or most of the
    lines, is a region. Any other is a site if a line leaves it, or if sites here are drawn as areas.
    """
    import shapely

    features, part = np.unique(areas.feature, return_inverse=True)
    shapes = shapely.multipolygons(_polygons(areas), indices=part)
    tree, size = shapely.STRtree(shapes), shapely.area(shapes)
    centres = shapely.centroid(shapes)

    def count(holders: Ints) -> Ints:
        return np.bincount(holders, minlength=len(shapes))

    point, around_point = tree.query(shapely.points(places), predicate="intersects")
    tip, around_tip = tree.query(shapely.points(tips), predicate="dwithin", distance=reach.on_map)
    pairs, ends = np.unique(tip // 2 * len(shapes) + around_tip, return_counts=True)
    entered = count(pairs[ends == 1] % len(shapes)) > 0
    enclosed = count(pairs[ends == 2] % len(shapes))
    inner, outer = tree.query(centres, predicate="intersects")
    inner, outer = inner[size[inner] < size[outer]], outer[size[inner] < size[outer]]
    region: Flags = (
        (count(around_point) > 1) | (count(outer[entered[inner]]) > 1) | (4 * enclosed > len(tips))
    )
    region |= ~entered & (count(outer) + enclosed > 0)
    alone = ~region & (count(around_point) == 0)
    idle_too = named or (not len(points) and (not len(tips) or (entered & alone).any()))
    site = alone & (entered | idle_too)
    owner = np.where(site, features, -1)
    owner[around_point] = np.where(region[around_point], -1, points[point])
    owner[inner[site[outer]]] = -1
    found, middles = np.arange(areas.count), np.full((areas.count, 2), np.nan)
    found[features] = ints(owner)
    middles[features] = shapely.get_coordinates(centres)
    return found, middles
