"""KML, as Google Earth and GIS programs save it. Each folder is a layer.

It is read here and not by GDAL, whose driver can follow links to styles and other documents.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import Any

from netbrace.reading.gis.layers import Layer, chosen_names
from netbrace.reading.gis.network import list_layers
from netbrace.reading.gis.shapes import Kind, Sketch
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.reader import Input
from netbrace.reading.text.xml_document import Element
from solvers.runtime.errors import InputError

_KINDS = {"Point": Kind.POINT, "LineString": Kind.LINE, "LinearRing": Kind.LINE, "Polygon": Kind.AREA}
_SPACED_COMMA = re.compile(r"\s+,\s*|,\s+")
# ArcGIS keeps a feature's fields only in a table in its balloon.
_TABLE_ROW = re.compile(
    r"<tr[^<>]*>\s*<t[dh][^<>]*>([^<>]+)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>", re.IGNORECASE
)


def read(given: Input) -> Listing:
    """List pins and areas as sites, and paths as links."""
    origin, found = given.source.name, layers(given)
    wanted = chosen_names([layer.name for layer in found], given.options, origin, given.remarks)
    titles = (title.text for document in given.xml.all("Document") for title in document.all("name"))
    name = next(filter(None, titles), given.source.stem)
    found = [layer for layer in found if layer.name in wanted]
    return list_layers(found, name, "KML", origin, given.options, given.remarks, given.known)


def layers(given: Input) -> list[Layer]:
    """Return a layer for each folder that holds placemarks."""
    origin = given.source.name
    if link := given.xml.first("NetworkLink"):
        given.remarks.doubt(
            f"{origin}, line {link.line}: a link to another document is never opened; save its contents "
            "into this one"
        )
    folders: dict[str, list[Element]] = {}
    for name, placemark in _placemarks(given.xml, given.source.stem):
        folders.setdefault(name, []).append(placemark)
    if not folders:
        linked = "; the documents that it links to are never opened" if link else ""
        raise InputError(f"{origin}: there are no placemarks{linked}")
    return [_layer(name, placemarks, origin) for name, placemarks in folders.items()]


def _placemarks(container: Element, name: str) -> Iterator[tuple[str, Element]]:
    name = next((title.text for title in container.all("name") if title.text), name)
    for child in container.children:
        if child.tag == "Placemark":
            yield name, child
        elif child.tag in ("Document", "Folder"):
            yield from _placemarks(child, name)


def _layer(name: str, placemarks: list[Element], origin: str) -> Layer:
    lines = [placemark.line for placemark in placemarks]
    records = Entries(list(map(_fields, placemarks)), origin, "placemark", lines.__getitem__, loose=True)
    sketch = Sketch()
    for number, placemark in enumerate(placemarks):
        try:
            _draw(sketch, number, placemark)
        except Sketch.FAULTS:
            raise InputError(
                f"{records.where(number)}: expected coordinates as longitude,latitude with spaces between "
                "positions"
            ) from None
    return Layer(name, records, sketch.shapes(len(placemarks)), "EPSG:4326")


def _draw(sketch: Sketch, number: int, holder: Element) -> None:
    for child in holder.children:
        if child.tag in ("MultiGeometry", "MultiTrack"):
            _draw(sketch, number, child)
        elif child.tag == "Track":
            sketch.add(number, Kind.LINE, [spot.text.split() for spot in child.all("coord")])
        elif child.tag in _KINDS and (
            given := (child.first("outerBoundaryIs") or child).first("coordinates")
        ):
            positions = [spot.rstrip(",").split(",") for spot in _SPACED_COMMA.sub(",", given.text).split()]
            if any(len(position) > 3 for position in positions):
                raise ValueError
            sketch.add(number, _KINDS[child.tag], positions)


def _fields(placemark: Element) -> dict[str, Any]:
    fields = {child.tag: child.text for child in placemark.children if child.tag in ("name", "description")}
    if rows := _TABLE_ROW.findall(fields.get("description", "")):
        del fields["description"]
    stated = [(html.unescape(key).strip(), html.unescape(value).strip()) for key, value in rows]
    for data in placemark.all("ExtendedData"):
        for field in (*data.below("Data"), *data.below("SimpleData")):
            stated.append((field.attributes.get("name", ""), (field.first("value") or field).text))
    fields |= {key: value for key, value in stated if key and value and value != "<Null>"}
    return {key: value for key, value in fields.items() if value}
