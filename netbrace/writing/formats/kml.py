"""A design as KML for Google Earth: a folder of pins and a folder of paths."""

from __future__ import annotations

import html
import io
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from netbrace.model.escaping import printable
from netbrace.model.result import Result
from netbrace.writing.chosen import Chosen
from netbrace.writing.geometry import Line, Map
from netbrace.writing.spreadsheets import Cell, cell_text
from netbrace.writing.tabulation import link_table, pin_table, summary_table

# KML's colours are alpha, blue, green and red.
_STYLES = {"site": ("ffffffff", 1), "new": ("ff005ed5", 4), "existing": ("ff999999", 2)}


def render(design: Result) -> bytes:
    """Return a document in longitude and latitude, whatever the input's system."""
    chosen = Chosen.of(design)
    drawn = Map.of(chosen, wgs84=True)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _named(root, "Document", printable(design.topology.name))
    summary = [(str(name), value) for name, value in summary_table(design).rows]
    SubElement(document, "description").text = _balloon(summary)
    for name, (colour, width) in _STYLES.items():
        style = SubElement(document, "Style", id=name)
        line = SubElement(style, "LineStyle")
        SubElement(line, "color").text, SubElement(line, "width").text = colour, str(width)
        # The usual balloon would show names and values as HTML.
        SubElement(SubElement(style, "BalloonStyle"), "text").text = "$[description]"
    folder, sites = _named(document, "Folder", "Sites"), pin_table(chosen)
    for row, place in zip(sites.rows, drawn.places, strict=True):
        placemark = _placemark(folder, str(row[0]), "site", sites.header, row)
        if place:
            SubElement(SubElement(placemark, "Point"), "coordinates").text = _coordinates([place])
    folder, links = _named(document, "Folder", "Links"), link_table(chosen)
    for row, link, parts in zip(links.rows, design.edges, drawn.routes, strict=True):
        placemark = _placemark(
            folder, f"{row[0]} - {row[1]}", "existing" if link.existing else "new", links.header, row
        )
        holder = SubElement(placemark, "MultiGeometry") if len(parts) > 1 else placemark
        for part in parts:
            path = SubElement(holder, "LineString")
            SubElement(path, "tessellate").text = "1"
            SubElement(path, "coordinates").text = _coordinates(part)
    indent(root)
    content: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return content + b"\n"


def render_zipped(design: Result) -> bytes:
    """Return the document as a KMZ."""
    import zipfile  # Slow to import, and most runs write none.

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo("doc.kml"), render(design), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _named(parent: Element, tag: str, name: str) -> Element:
    element = SubElement(parent, tag)
    SubElement(element, "name").text = name
    return element


def _placemark(folder: Element, name: str, style: str, header: Sequence[str], row: Sequence[Cell]) -> Element:
    fields = [(key, value) for key, value in zip(header, row, strict=True) if value is not None]
    placemark = _named(folder, "Placemark", name)
    SubElement(placemark, "description").text = _balloon(fields)
    SubElement(placemark, "styleUrl").text = f"#{style}"
    data = SubElement(placemark, "ExtendedData")
    for key, value in fields:
        SubElement(SubElement(data, "Data", name=key), "value").text = cell_text(value)
    return placemark


def _balloon(fields: Sequence[tuple[str, Cell]]) -> str:
    rows = (
        f"<tr><th>{html.escape(key)}</th><td>{html.escape(cell_text(value))}</td></tr>"
        for key, value in fields
    )
    return f"<table>{''.join(rows)}</table>"


def _coordinates(line: Line) -> str:
    return " ".join(f"{x:.9f},{y:.9f}" for x, y in line)
