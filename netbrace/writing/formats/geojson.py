"""A design as GeoJSON: a point for each site and a line for each link."""

from __future__ import annotations

import json
import re
from typing import Any

from netbrace.model.result import Result
from netbrace.reading.gis.systems import DEGREES
from netbrace.writing.chosen import Chosen
from netbrace.writing.geometry import LOCAL_PLANE, Line, Map
from netbrace.writing.spreadsheets import Table
from netbrace.writing.tabulation import link_table, pin_table, summary_table


def render(design: Result) -> bytes:
    """Return a feature collection. What has no place has a null geometry."""
    chosen = Chosen.of(design)
    drawn = Map.of(chosen)
    points = [place and {"type": "Point", "coordinates": place} for place in drawn.places]
    name = re.sub(r"^(\w+):(\w+)$", r"urn:ogc:def:crs:\1::\2", drawn.system.crs or LOCAL_PLANE)
    collection = {
        "type": "FeatureCollection",
        "netbrace": {row[0]: row[1] for row in summary_table(design).rows},
        **({} if drawn.system == DEGREES else {"crs": {"type": "name", "properties": {"name": name}}}),
        "features": [
            *_features(pin_table(chosen), points),
            *_features(link_table(chosen), list(map(_line, drawn.routes))),
        ],
    }
    return f"{json.dumps(collection, ensure_ascii=False, allow_nan=False)}\n".encode()


def _features(table: Table, geometries: list[Any]) -> list[dict[str, Any]]:
    return [
        {"type": "Feature", "geometry": geometry, "properties": dict(zip(table.header, row, strict=True))}
        for row, geometry in zip(table.rows, geometries, strict=True)
    ]


def _line(parts: list[Line]) -> dict[str, Any] | None:
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts} if parts else None
