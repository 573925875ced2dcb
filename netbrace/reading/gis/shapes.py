"""The geometry of a layer's features as flat arrays, whichever format it came in."""

from __future__ import annotations

import enum
import functools
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.polylines import Polylines
from solvers.runtime.arrays import Ints, Points, ints, offsets, positions


class Kind(enum.IntEnum):
    """What a part is. A feature of mixed parts is of the highest kind among them."""

    NONE = 0
    POINT = 1
    AREA = 2
    LINE = 3


@attrs.frozen(eq=False)
class Shapes:
    """Points, lines and the outlines of areas, each a part of one feature, in the features' order."""

    count: int
    """The number of features, some of which may have no part."""
    parts: Polylines
    kind: Ints
    feature: Ints

    @classmethod
    def joined(cls, layers: Sequence[Shapes]) -> Shapes:
        """Lay several layers end to end."""
        if len(layers) == 1:
            return layers[0]
        before = np.cumsum([0, *(shapes.count for shapes in layers)])
        return cls(
            int(before[-1]),
            functools.reduce(Polylines.followed_by, (shapes.parts for shapes in layers)),
            np.concatenate([shapes.kind for shapes in layers]),
            np.concatenate([shapes.feature + at for shapes, at in zip(layers, before, strict=False)]),
        )

    @classmethod
    def at(cls, places: Points) -> Shapes:
        """Return a feature for each row, which is a point unless the row is NaN."""
        placed = np.flatnonzero(~np.isnan(places[:, 0]))
        parts = Polylines(places[placed, :2], np.arange(len(placed) + 1))
        return cls(len(places), parts, np.full(len(placed), Kind.POINT), placed)

    @classmethod
    def of(cls, geometries: Any) -> Shapes:
        """Convert an array of shapely's geometries, in which None is a feature without one."""
        import shapely

        parts, feature = geometries, np.arange(len(geometries))
        while ((types := shapely.get_type_id(parts)) >= shapely.GeometryType.MULTIPOINT).any():
            parts, within = shapely.get_parts(parts, return_index=True)
            feature = feature[within]
        areas = types == shapely.GeometryType.POLYGON
        if areas.any():
            parts = np.where(areas, shapely.get_exterior_ring(parts), parts)
        kind = np.select([areas, types == shapely.GeometryType.POINT], [Kind.AREA, Kind.POINT], Kind.LINE)
        sizes = shapely.get_num_coordinates(parts)
        drawn = sizes > 0
        lines = Polylines(shapely.get_coordinates(parts), offsets(sizes[drawn]))
        return cls(len(geometries), lines, kind[drawn], feature[drawn])

    def kinds(self) -> Ints:
        """Return the kind of each feature."""
        kinds = np.zeros(self.count, dtype=np.int64)
        for kind in Kind:
            kinds[self.feature[self.kind == kind]] = kind
        return kinds

    def take(self, features: Ints, kind: Kind | None = None) -> Shapes:
        """Return some features, given in rising order, with all their parts or those of one kind."""
        position = positions(features, self.count)
        kept = np.flatnonzero((position[self.feature] >= 0) & (kind is None or self.kind == kind))
        if len(kept) and kept[-1] - kept[0] < len(kept):  # The parts of one layer need no copy.
            starts = self.parts.starts[kept[0] : kept[-1] + 2]
            parts = Polylines(self.parts.points[starts[0] : starts[-1]], starts - starts[0])
        else:
            parts = self.parts.take(kept)
        return Shapes(len(features), parts, self.kind[kept], position[self.feature[kept]])

    def moved(self, points: Points) -> Shapes:
        """Return the same shapes with other coordinates."""
        return attrs.evolve(self, parts=Polylines(points, self.parts.starts))


@attrs.define
class Sketch:
    """Collects shapes feature by feature. What is no geometry raises one of `FAULTS`."""

    FAULTS = (TypeError, KeyError, IndexError, ValueError, AttributeError, OverflowError)

    _values: list[float] = attrs.field(factory=list)
    _parts: list[tuple[int, int, int]] = attrs.field(factory=list)

    def add(self, feature: int, kind: Kind, positions: Sequence[Sequence[Any]]) -> None:
        """Add a part. Heights are dropped."""
        for position in positions:
            if isinstance(position, str):
                raise TypeError
            self._values += float(position[0]), float(position[1])
        if len(positions):
            self._parts.append((feature, kind, len(positions)))

    def add_geojson(self, feature: int, geometry: Any) -> None:
        """Add the parts of a GeoJSON geometry, which may be null."""
        name = str(geometry["type"] or "").casefold() if geometry else ""
        if name == "geometrycollection":
            for member in geometry["geometries"]:
                self.add_geojson(feature, member)
        elif name and (given := geometry.get("coordinates")) not in ([], None):
            kind = _GEOJSON[name.removeprefix("multi")]
            for part in given if name.startswith("multi") else [given]:
                self.add(
                    feature, kind, [part] if kind is Kind.POINT else part[0] if kind is Kind.AREA else part
                )

    def shapes(self, count: int) -> Shapes:
        """Return what was added, as `count` features."""
        feature, kind, sizes = ints(self._parts).reshape(-1, 3).T
        return Shapes(count, Polylines(np.array(self._values).reshape(-1, 2), offsets(sizes)), kind, feature)


_GEOJSON = {"point": Kind.POINT, "linestring": Kind.LINE, "polygon": Kind.AREA}
