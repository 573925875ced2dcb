"""A design's geometry as shapely holds it."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from netbrace.writing.geometry import Map


def site_shapes(drawn: Map) -> Any:
    """Return a point for each site; None where it has no place."""
    return np.array([place and shapely.Point(place[:2]) for place in drawn.places], dtype=object)


def link_shapes(drawn: Map) -> Any:
    """Return a line for each link; None where it cannot be drawn."""
    lines = ([shapely.LineString(np.array(part)[:, :2]) for part in parts] for parts in drawn.routes)
    shapes = [
        parts[0] if len(parts) == 1 else shapely.MultiLineString(parts) if parts else None for parts in lines
    ]
    return np.array(shapes, dtype=object)
