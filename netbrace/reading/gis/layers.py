"""A map's layers, and how several become one in one coordinate system."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from netbrace.model.quoting import quoted, some, suggestion
from netbrace.reading import limits
from netbrace.reading.gis.fields import Selection, stacked
from netbrace.reading.gis.shapes import Kind, Shapes
from netbrace.reading.gis.systems import DEGREES, PLANE, System, converted, look_like_degrees, system_of
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Points
from solvers.runtime.errors import InputError

LAYER = "layer"
"""The field that tells the lines of several layers apart."""


@attrs.frozen(eq=False)
class Layer:
    """Features of any kinds: a row of `records` and one of `shapes` each."""

    name: str
    records: Records
    shapes: Shapes
    crs: str | None = None
    """The coordinate system, as the file states it."""
    usually_degrees: bool = False
    """Whether the format prescribes degrees where the file states nothing."""


def chosen_names(names: Sequence[str], options: Options, origin: str, remarks: Remarks) -> list[str]:
    """Return the names of the layers that --layer asks for, in any case; by default all."""
    for name in options.layers:
        if name.casefold() not in map(str.casefold, names):
            hint = suggestion(name, names) or f"; there are {some(dict.fromkeys(names), 12)}"
            raise InputError(f"{origin}: there is no layer {quoted(name)}{hint}")
    asked = {name.casefold() for name in options.layers}
    kept = [name for name in names if not asked or name.casefold() in asked]
    if len(set(names)) > 1:
        remarks.note(f"{origin}: read the layers {some(dict.fromkeys(kept), 12)}; --layer NAME chooses")
    return kept


def merged(
    layers: Sequence[Layer], origin: str, options: Options, remarks: Remarks
) -> tuple[Records, Shapes, System]:
    """Return all features, in the system of the first layer of lines."""
    for layer in layers:
        _check(layer)
    systems = [_stated(layer, options, remarks) for layer in layers]
    projected = next((system for system in systems if system and system.metres), PLANE)
    if unknown := [layer for layer, system in zip(layers, systems, strict=True) if system is None]:
        points = np.concatenate([layer.shapes.parts.points for layer in unknown])
        assumed = guessed(points, unknown[0].usually_degrees, unknown[0].records.where(), remarks)
        systems = [system or (projected if assumed == PLANE else assumed) for system in systems]
    lines = [at for at, layer in enumerate(layers) if (layer.shapes.kind == Kind.LINE).any()]
    drawn = lines or [at for at, layer in enumerate(layers) if len(layer.shapes.kind)] or [0]
    wanted = systems[drawn[0]] or PLANE
    wanted = wanted if wanted.usual else DEGREES
    shapes = [
        moved(layer.shapes, system or wanted, wanted, layer.records.where(), remarks)
        for layer, system in zip(layers, systems, strict=True)
    ]
    if not wanted.metric.spherical and wanted.crs:
        tell = remarks.warn if wanted.stretched else remarks.note
        tell(
            f"{origin}: distances are measured on the map {quoted(wanted.title)}, in its units and with "
            "its distortion"
        )
    records = [layer.records for layer in layers]
    if len({layers[at].name for at in lines}) > 1 and not any(own.named(LAYER) for own in records):
        for at in lines:
            records[at] = Selection(records[at], changed={LAYER: [layers[at].name] * len(records[at])})
    return stacked(records, origin), Shapes.joined(shapes), wanted


def moved(shapes: Shapes, given: System, wanted: System, where: str, remarks: Remarks) -> Shapes:
    """Return shapes in the wanted system."""
    if given.crs == wanted.crs or not len(shapes.kind):
        return shapes
    points = converted(shapes.parts.points, given, wanted, where)
    if not np.array_equal(points, shapes.parts.points):
        remarks.note(f"{where}: converted from {quoted(given.title)} to {quoted(wanted.title)}")
    return shapes.moved(points)


def guessed(points: Points, usually_degrees: bool, where: str, remarks: Remarks) -> System:
    """Tell degrees from a plane, where the file names no system."""
    if usually_degrees:
        if not (np.abs(points[:, 0]) > 360).any():
            return DEGREES
        remarks.warn(f"{where}: the coordinates are no degrees, so they are taken as x and y in a plane")
    elif look_like_degrees(points):
        remarks.warn(
            f"{where}: no coordinate system is named, and the coordinates look like degrees, so distances "
            "are in km; give --crs EPSG:4326 to confirm that, or --crs plane"
        )
        return DEGREES
    elif len(points):
        remarks.note(f"{where}: no coordinate system is named, so x and y lie in a plane; see --crs")
    return PLANE


def _stated(layer: Layer, options: Options, remarks: Remarks) -> System | None:
    asked = system_of(options.crs, "--crs") if options.crs else None
    where = layer.records.where()
    try:
        own = system_of(layer.crs, where) if layer.crs else None
    except InputError as error:
        if asked is None:
            remarks.doubt(str(error))
        return asked
    if own and own.crs and asked and asked.title != own.title:
        remarks.warn(f"{where}: --crs does not apply, as the file says that it is in {quoted(own.title)}")
    return own if own and own.crs else asked or own


def _check(layer: Layer) -> None:
    shapes = layer.shapes
    points, starts = shapes.parts.points, shapes.parts.starts
    limits.enforce(shapes.count, limits.LINKS + limits.SITES, "features", layer.records.where())
    if not np.abs(points).max(initial=0) <= limits.MAGNITUDE:
        first = int((np.abs(points) <= limits.MAGNITUDE).all(axis=1).argmin())
        feature = shapes.feature[np.searchsorted(starts, first, "right") - 1]
        raise InputError(f"{layer.records.where(feature)}: expected a geometry with numbers for coordinates")
    least = np.select([shapes.kind == Kind.LINE, shapes.kind == Kind.AREA], [2, 3], 1)
    if (short := np.diff(starts) < least).any():
        place = layer.records.where(shapes.feature[short.argmax()])
        raise InputError(f"{place}: a line needs at least two positions, and an area three")
