"""Tells a file's format from its content, and calls that format's reader."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from netbrace.reading import limits
from netbrace.reading.formats.geojson import read_geojson
from netbrace.reading.formats.gml import read_gml
from netbrace.reading.formats.graphml import read_graphml
from netbrace.reading.formats.node_link import read_node_link
from netbrace.reading.formats.sndlib import read_sndlib, read_sndlib_xml
from netbrace.reading.formats.steinlib import MAGIC, read_steinlib
from netbrace.reading.formats.tsplib import read_tsplib
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.contents import list_grid, list_workbook
from netbrace.reading.tables.delimited import read_delimited
from netbrace.reading.text.json_document import parse_json
from netbrace.reading.text.source import Source
from netbrace.reading.text.xml_document import parse_xml
from solvers.runtime.errors import InputError

_HEAD = 1 << 16
_SIGNATURES = {
    "json": r'\A(\s*+((//|#)[^\n]*+|/\*[\s\S]*?\*/))*+\s*(\{\s*("|\}|\Z|//|/\*|\'|\w+\s*:)|\[\s*[\[{\]])',
    "xml": r"\A\s*<(\?xml|!|(\w+:)?(graphml|network|gexf|kml|html|svg|osm)\b)",
    "sndlib": r"^[ \t]*(\?SNDlib|NODES[ \t]*\([ \t]*$)",
    "steinlib": rf"^[ \t]*({MAGIC}|SECTION[ \t]+(Graph|Comments?)[ \t]*$)",
    "tsplib": r"^[ \t]*(EDGE_WEIGHT_TYPE\b|NODE_COORD_SECTION|(DIMENSION|TYPE) *: *(\d+|A?TSP|TOUR) *$)",
    "gml": r"(^|\"[ \t])[ \t]*graph\s*\[",
    "Graphviz": r"^[ \t]*(strict[ \t]+)?(di)?graph\b[^\n,;]{0,200}\{",
    "Pajek": r"^\*vertices[ \t]+\d",
    "DIMACS": r"^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$",
    "Matrix Market": r"\A%%MatrixMarket",
}
_FOREIGN = ("Graphviz", "Pajek", "DIMACS", "Matrix Market")


def detect(text: str) -> str:
    """Return the name of the format that a text begins like; what is nothing else is a table."""
    head = text[:_HEAD]
    found = (
        name for name, mark in _SIGNATURES.items() if re.search(mark, head, re.IGNORECASE | re.MULTILINE)
    )
    return next(found, "table")


def list_source(source: Source, options: Options, remarks: Remarks, known: Collection[str] = ()) -> Listing:
    """Return what a file lists. With `known`, a network's site names, it is a file of those sites."""
    if source.is_workbook:
        return list_workbook(source, options, remarks, known)
    text = source.text(options.encoding, remarks)
    if not text or text.isspace():
        raise InputError(f"{source.name}: there is nothing in it")
    detected = detect(text)
    kind = options.format or detected
    if kind in _FOREIGN:
        raise InputError(
            f"{source.name}: {kind} files are not read; convert it to GraphML or a table of links"
        )
    if kind in ("json", "geojson"):
        return _from_json(text, source, options, remarks, known)
    if kind in ("xml", "graphml") or (kind, detected) == ("sndlib", "xml"):
        return _from_xml(text, source, options, remarks)
    if kind == "gml":
        return read_gml(text, source, options, remarks)
    if reader := {"sndlib": read_sndlib, "steinlib": read_steinlib, "tsplib": read_tsplib}.get(kind):
        return reader(text, source, remarks)
    return list_grid(
        read_delimited(text, source.name, options, remarks), source.stem, options, remarks, known
    )


def _from_json(
    text: str, source: Source, options: Options, remarks: Remarks, known: Collection[str]
) -> Listing:
    document = parse_json(text, source.name)
    if isinstance(document, list):
        return list_grid(json_grid(document, source.name), source.stem, options, remarks, known)
    if options.format == "geojson" or (
        isinstance(document, dict) and {"features", "geometry"} & document.keys()
    ):
        return read_geojson(document, text, source, options, remarks, known)
    return read_node_link(document, text, source, options, remarks)


def json_grid(items: list[Any], name: str) -> Grid:
    """Return a JSON list of objects, or of lists, as a table whose rows count from 1."""
    if all(isinstance(item, dict) for item in items):
        keys = list(dict.fromkeys(key for item in items for key in item))
        limits.enforce(len(keys) * len(items), limits.CELLS, "cells", name)
        rows, first = [keys, *([item.get(key) for key in keys] for item in items)], 0
    else:
        rows, first = [item if isinstance(item, list) else [item] for item in items], 1
    plain = [["" if c is None else c if isinstance(c, int | float) else str(c) for c in row] for row in rows]
    return Grid.of_rows(name, plain, range(first, first + len(rows)))


def _from_xml(text: str, source: Source, options: Options, remarks: Remarks) -> Listing:
    root = parse_xml(text, source.name)
    if root.tag == "graphml":
        return read_graphml(root, source, options, remarks)
    if root.tag == "network":
        return read_sndlib_xml(root, source, remarks)
    raise InputError(
        f"{source.name}, line {root.line}: <{root.tag[:40]}> is neither GraphML nor SNDlib; "
        "export it as GraphML, GeoJSON or CSV"
    )
