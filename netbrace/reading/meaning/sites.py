"""Sites with their places and port limits, taken from their attributes."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.options.checks import LARGEST_COUNT
from netbrace.reading import limits
from netbrace.reading.language.statuses import Status, status_of
from netbrace.reading.language.units import length_unit_in
from netbrace.reading.language.vocabulary import Fit, words
from netbrace.reading.meaning.attributes import Entries, Records
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import angle, is_blank, numeral
from netbrace.reading.text.spans import distinct_texts
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Flags, Floats, Points
from solvers.runtime.errors import InputError

# These words mean a length beside links, and a longitude beside a latitude.
_LENGTH_OR_LONGITUDE = ("Länge", "Laenge", "Lengte", "Długość", "Délka", "Längd", "Lengde", "Pituus")
_WKT_POINT = re.compile(r"\s*POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)\s*", re.IGNORECASE)
DEGREES = "EPSG:4326"
_SYSTEM_FIELDS = ("crs", "srs", "srid", "epsg", "epsgcode", "coordinatesystem", "koordinatensystem")
_DEGREE_WORDS = frozenset(["deg", "degree", "degrees", "dd", "wgs", "gps", "grad"])
_ON_EARTH = ("v_nom", "v_mag_pu_set", "sub_network", "substation_lv", "under_construction")
"""Columns that only the buses of PyPSA and PyPSA-Eur have."""
_UNLIMITED = re.compile(r"unlimited|any|no limit|unbegrenzt|illimité|ilimitado", re.IGNORECASE)


@attrs.frozen(eq=False, kw_only=True)
class Sites:
    """The sites of an input. The arrays have a row for each name, NaN where nothing is given."""

    names: tuple[Hashable, ...]
    ids: tuple[Hashable, ...] = ()
    """What the file calls the sites, where they are named by their labels."""
    records: Records | None = None
    coordinates: Points = attrs.field()
    metric: Metric = Metric.EUCLIDEAN
    crs: str | None = None
    """The coordinates' reference system, as pyproj takes it, where the input names one."""
    unit: str = ""
    """The unit of coordinates in a plane, such as "m", where it is known."""
    stated: str | None = None
    """For plain x and y, the system that the input names, or "". None once that has been looked up."""
    guessed: tuple[str, ...] = ()
    """The columns that were taken as coordinates or ports only by their position."""
    drawn: bool = False
    """Whether the coordinates are only those of a drawing."""
    max_degree: Floats = attrs.field()
    max_in_degree: Floats = attrs.field()

    @coordinates.default
    def _nowhere(self) -> Points:
        return np.full((len(self.names), 2), np.nan)

    @max_degree.default
    @max_in_degree.default
    def _unlimited(self) -> Floats:
        return np.full(len(self.names), np.nan)

    @property
    def placed(self) -> Flags:
        """Which sites have coordinates."""
        return ~np.isnan(self.coordinates[:, 0])

    @property
    def distance_unit(self) -> str:
        """The unit of the distance between two sites, where it is known."""
        return "km" if self.metric.spherical else self.unit

    def at(self, coordinates: Points, metric: Metric, *, drawn: bool = False) -> Sites:
        """Return these sites at other coordinates, which are checked."""
        where = self.records or Entries((), "the input", "site")
        lacking = np.isnan(coordinates)
        reach = [360.0, 90.0] if metric is Metric.GREAT_CIRCLE else limits.MAGNITUDE
        faults = (
            (lacking.any(axis=1) & ~lacking.all(axis=1), "has only one of its coordinates"),
            (
                (np.abs(coordinates) > reach).any(axis=1),
                "is not on the globe; are latitude and longitude swapped, or are they x and y?"
                if metric is Metric.GREAT_CIRCLE
                else f"has a coordinate over the limit of {limits.MAGNITUDE:g}",
            ),
        )
        for faulty, cause in faults:
            if faulty.any():
                row = int(faulty.argmax())
                raise InputError(f"{where.where(row)}: site {quoted(self.names[row])} {cause}")
        return attrs.evolve(self, coordinates=coordinates, metric=metric, drawn=drawn)


def with_ports(names: Sequence[Hashable], records: Records, options: Options, remarks: Remarks) -> Sites:
    """Return the sites with the limits that their records hold."""
    limits.enforce(len(names), limits.SITES, "sites", records.where())
    for key in records.candidates("status", Fit.PADDED):
        if gone := [text for text in distinct_texts(records.column(key))[0] if status_of(text) is Status.OUT]:
            remarks.doubt(
                f"{records.where()}: sites whose {quoted(key)} is {some(gone)} still count; remove them, "
                "or name the others with --terminals"
            )
    return Sites(
        names=tuple(names),
        records=records,
        max_degree=_ports(records, "max_degree", options, remarks),
        max_in_degree=_ports(records, "max_in_degree", options, remarks),
    )


def describe(names: Sequence[Hashable], records: Records, options: Options, remarks: Remarks) -> Sites:
    """Return the sites with the coordinates and limits that their records hold."""
    sites = with_ports(names, records, options, remarks)
    if found := coordinate_keys(records, options):
        keys, metric = found
        stated = None if metric.spherical else _stated_system(records, keys, remarks)
        sites = attrs.evolve(sites, stated=stated, unit="" if metric.spherical else length_unit_in(keys[0]))
        parse = angle if metric.spherical or _has_degree_signs(records, keys) else numeral
        columns = [numbers(records, key, options.decimal, remarks, parse) for key in keys]
        remarks.note(f"{records.where()}: coordinates from {quoted(keys[0])} and {quoted(keys[1])}")
        return sites.at(np.column_stack(columns), metric)
    for key in records.keys:
        if key.casefold() in ("pos", "wkt", "geometry"):
            points = np.array([_point(value) for value in records.column(key)]).reshape(-1, 2)
            if not np.isnan(points).all():
                remarks.note(f"{records.where()}: x and y from {quoted(key)}")
                return attrs.evolve(sites, stated="").at(points, Metric.EUCLIDEAN)
    return sites


def in_system(sites: Sites, fields: Mapping[Any, Any]) -> Sites:
    """Return sites whose plain x and y are in the system that a graph's own attributes name, if any."""
    named = (value for key, value in fields.items() if "".join(words(str(key))) in _SYSTEM_FIELDS and value)
    system = next(named, None)
    return sites if system is None or sites.stated is None else attrs.evolve(sites, stated=str(system))


def coordinate_keys(records: Records, options: Options) -> tuple[tuple[str, str], Metric] | None:
    """Return the keys of longitude and latitude or, failing those, of x and y."""
    chosen = options.columns
    systems = [("lon", "lat", Metric.GREAT_CIRCLE), ("x", "y", Metric.EUCLIDEAN)]
    half = None
    for across, up, metric in systems[:: -1 if "x" in chosen or "y" in chosen else 1]:
        first, second = records.find(across, chosen), records.find(up, chosen)
        if second and not first and metric.spherical:
            first = next(filter(None, map(records.named, _LENGTH_OR_LONGITUDE)), None)
        if first and second:
            return (first, second), metric
        for role, key, other in ((across, first, up), (up, second, across)):
            if key and key in records.candidates(role, Fit.EXACT) and records.loose and not records.coded:
                half = f"{quoted(key)} has no {other} beside it; name that with --column {other}=NAME"
    if half:
        raise InputError(f"{records.where()}: {half}")
    return None


def system_in_field(records: Records) -> str | None:
    """Return the reference system that a field such as "srid" names."""
    for key in records.keys:
        if "".join(words(key)) in _SYSTEM_FIELDS:
            systems = [text for text in distinct_texts(records.column(key))[0] if not is_blank(text)]
            if len(systems) > 1:
                raise InputError(f"{records.where()}: {quoted(key)} mixes {some(systems)}; convert to one")
            if systems:
                return systems[0]
    return None


def _stated_system(records: Records, keys: tuple[str, str], remarks: Remarks) -> str:
    """Return the reference system of x and y, where a field, their headings or their cells show it."""
    if system := system_in_field(records):
        return system
    if not _DEGREE_WORDS.isdisjoint(words(keys[0])) or "°" in keys[0] or _has_degree_signs(records, keys):
        return DEGREES
    if sign := next(filter(None, map(records.named, _ON_EARTH)), None):
        # PyPSA keeps longitude and latitude in x and y, but its teaching examples have small whole numbers.
        points = np.column_stack([numbers(records, key) for key in keys])
        if not (np.abs(points) > (180, 90)).any() and (points % 1 > 0).any():
            remarks.warn(
                f"{records.where()}: {quoted(sign)} shows a PyPSA table of buses, so x and y are taken as "
                "longitude and latitude; if they are not, give --crs plane"
            )
            return DEGREES
    return ""


def _has_degree_signs(records: Records, keys: tuple[str, str]) -> bool:
    return any("°" in str(cell) for cell in records.column(keys[0])[:20])


def _point(value: Any) -> tuple[float, float]:
    try:
        if isinstance(value, str):
            match = _WKT_POINT.fullmatch(value)
            value = match.groups() if match else None
        x, y = value
        return float(x), float(y)
    except (TypeError, ValueError, OverflowError):
        return math.nan, math.nan


def _ports(records: Records, role: str, options: Options, remarks: Remarks) -> Floats:
    key = records.find(role, options.columns, Fit.PADDED)
    if key is None:
        # A design's own table of sites counts the ports that are used, and that its method allows.
        for near in (k for k in records.candidates(role) if words(k)[-1] not in ("used", "allowed")):
            remarks.warn(f"{records.where()}: {quoted(near)} is not used; see --column {role}=NAME")
        return np.full(len(records), np.nan)
    if records.coded and key != role and not all(is_blank(c) or numeral(c) for c in records.column(key)):
        remarks.warn(f"{records.where()}: {quoted(key)} holds no numbers, and is not used as {role}")
        return np.full(len(records), np.nan)
    values = numbers(
        records,
        key,
        options.decimal,
        remarks,
        lambda cell: numeral(
            math.inf if isinstance(cell, str) and _UNLIMITED.fullmatch(cell.strip()) else cell
        ),
    )
    wrong = (values < 0) | (np.floor(values) < values)
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{records.where(row)}: {quoted(key)} must be a whole number, 0 or more, not {values[row]:g}"
        )
    remarks.note(f"{records.where()}: {role} from {quoted(key)}")
    # A site that is called unlimited must not fall back on the problem's limit.
    return np.minimum(values, LARGEST_COUNT)
