"""GeoPandas frames, which are layers already."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np

from netbrace.reading.gis.fields import Columns
from netbrace.reading.gis.layers import Layer
from netbrace.reading.gis.network import list_layers
from netbrace.reading.gis.shapes import Shapes
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks

_NAME = "the GeoDataFrame"


def list_geoframe(frame: Any, options: Options, remarks: Remarks, known: Collection[str] = ()) -> Listing:
    """List a frame's points and areas as sites, and its lines as links."""
    shapes = Shapes.of(np.asarray(frame.geometry.array))
    layer = Layer(_NAME, frame_columns(frame, _NAME), shapes, frame.crs and frame.crs.to_wkt())
    return list_layers([layer], "network", "GeoDataFrame", _NAME, options, remarks, known)


def frame_columns(frame: Any, origin: str) -> Columns:
    """Return all but a frame's geometry, each cell as it is. A named index counts as columns."""
    fields = {str(key): cells for key, cells in frame.items() if str(cells.dtype) != "geometry"}
    for level, name in enumerate(frame.index.names):
        if name is not None or (frame.index.nlevels == 1 and frame.index.inferred_type == "string"):
            fields.setdefault("id" if name is None else str(name), frame.index.get_level_values(level))
    columns = {
        key: [
            None if lacking else cell
            for cell, lacking in zip(cells.tolist(), cells.isna().tolist(), strict=True)
        ]
        for key, cells in fields.items()
    }
    return Columns(columns, len(frame), origin, "row")
