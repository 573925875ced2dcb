"""GeoJSON: a collection, one feature, a list of them, or a sequence with a feature on each line."""

from __future__ import annotations

import json
import re
from typing import Any

from netbrace.reading import limits
from netbrace.reading.gis.catalogue import is_sequence
from netbrace.reading.gis.layers import Layer
from netbrace.reading.gis.network import list_layers
from netbrace.reading.gis.shapes import Sketch
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.reader import Input
from netbrace.reading.text.json_document import ItemLines, parse_json
from solvers.runtime.errors import InputError


def read(given: Input) -> Listing:
    """List points and areas as sites, and lines as links."""
    (layer,) = layers(given)
    return list_layers(
        [layer], layer.name, "GeoJSON", given.source.name, given.options, given.remarks, given.known
    )


def layers(given: Input) -> list[Layer]:
    """Return the file as one layer."""
    origin, rows, sketch = given.source.name, list[dict[str, Any]](), Sketch()
    items: Any
    if is_sequence(given):
        document: Any = {}
        items, lines = _sequence(given.text, origin)
        records = Entries(rows, origin, "feature", lines.__getitem__, loose=True)
    else:
        is_list = isinstance(given.json, list)
        document = {"features": given.json} if is_list else given.json
        items = document.get("features", [document]) if isinstance(document, dict) else None
        records = Entries(
            rows, origin, "feature", ItemLines(given.text, None if is_list else "features"), loose=True
        )
    if not isinstance(items, list):
        raise InputError(f'{origin}: expected a GeoJSON FeatureCollection with a list of "features"')
    for number, item in enumerate(items):
        try:
            sketch.add_geojson(number, item["geometry"])
            rows.append(dict(item.get("properties") or {}))
        except Sketch.FAULTS:
            raise InputError(
                f"{records.where(number)}: expected a geometry with numbers for coordinates"
            ) from None
        if "id" in item:
            rows[-1].setdefault("id", item["id"])
    name = str(document.get("name") or given.source.stem)
    return [
        Layer(name, records, sketch.shapes(len(items)), stated_crs(document.get("crs")), usually_degrees=True)
    ]


def _sequence(text: str, origin: str) -> tuple[list[Any], list[int]]:
    """Return the features of a sequence, and the line of each."""
    limits.enforce(text.count('"Point"'), limits.SITES, "sites", origin)
    body, lines, line, at = [], [], 1, 0
    for record in re.finditer(r"[^\x1e\s][^\x1e]*" if "\x1e" in text else r"\S.*\s*", text):
        line, at = line + text.count("\n", at, record.start()), record.start()
        body.append(record[0])
        lines.append(line)
    # As a list whose items stay on their lines, it is parsed at once, and a fault keeps its place.
    items = parse_json("[" + "\n" * (lines[0] - 1 if lines else 0) + ",".join(body) + "]", origin)
    if len(items) != len(lines):
        raise InputError(f"{origin}: expected one feature on each line")
    return items, lines


def stated_crs(stated: Any) -> str | None:
    """Return the name of a system; a link to one is never followed."""
    if not isinstance(stated, dict):
        return None if stated is None else str(stated)
    fields = stated.get("properties")
    if not isinstance(fields, dict):
        return json.dumps(stated)
    return str(fields.get("name") or fields.get("href") or f"EPSG:{fields.get('code')}")
