"""GeoPackages: each table of features is a layer, and so is a plain table that names the ends of links."""

from __future__ import annotations

import contextlib
import re
import sqlite3
from pathlib import Path

from netbrace.model.quoting import quoted, some
from netbrace.reading.gis.gdal import copies, read_layer
from netbrace.reading.gis.layers import Layer, chosen_names
from netbrace.reading.gis.network import list_layers
from netbrace.reading.gis.systems import refuse_references
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.reader import Input
from netbrace.reading.tables.ends import named_ends
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_COPY = "layers.gpkg"


def read(given: Input) -> Listing:
    """List points and areas as sites, and lines as links."""
    source = given.source
    return list_layers(
        layers(given), source.stem, "GeoPackage", source.name, given.options, given.remarks, given.known
    )


def layers(given: Input) -> list[Layer]:
    """Return the layers that --layer asks for, or else all."""
    source, origin = given.source, given.source.name
    files = {_COPY: source.data}
    # While a GIS program has the file open, its last saved edits lie in this log.
    if source.path and (log := source.path.with_name(f"{source.path.name}-wal")).is_file():
        files[f"{_COPY}-wal"] = Source.open(log).data
    with copies(files, origin) as folder:
        tables = _tables(folder / _COPY, given)
        found = [
            read_layer(
                folder / _COPY, name, name, f"{origin}, layer {quoted(name)}" if len(tables) > 1 else origin
            )
            for name in chosen_names(list(tables), given.options, origin, given.remarks)
        ]
    found = [
        layer
        for layer in found
        if tables[layer.name] or given.options.layers or all(named_ends(layer.records, Options()))
    ]
    if not found:
        raise InputError(f"{origin}: there is no layer of points, lines or areas")
    return found


def _tables(path: Path, given: Input) -> dict[str, bool]:
    """Return the plain tables, and whether each has geometries, before GDAL sees the file.

    GDAL gives SQLite modules and functions that open other files, so nothing here may call one.
    """
    origin = given.source.name
    try:
        with contextlib.closing(sqlite3.connect(path)) as database:
            schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
            views = {str(name) for kind, name, _, _ in schema if kind == "view"}
            for kind, name, page, definition in schema:
                index = re.fullmatch(
                    r'CREATE VIRTUAL TABLE ("[^"]*"|\'[^\']*\'|\w+) USING (rtree|fts\d)\b.*',
                    str(definition),
                    re.I | re.S,
                )
                reserved = str(name).casefold().startswith(("gpkg", "rtree_"))
                if (kind == "table" and not page and not index) or (kind == "view" and reserved):
                    raise InputError(
                        f"{origin}: the table {quoted(name)} is computed, perhaps from other files; export "
                        "the layers anew"
                    )
            for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
                refuse_references(" ".join(map(str, system)), origin)
            listed = database.execute(
                "SELECT table_name, data_type FROM gpkg_contents WHERE data_type IN ('features', "
                "'attributes') ORDER BY rowid"
            ).fetchall()
    except sqlite3.Error as error:
        raise InputError(f"{origin}: not a readable GeoPackage ({error})") from None
    computed = [name for name, _ in listed if str(name).casefold() in map(str.casefold, views)]
    if computed:
        given.remarks.doubt(f"{origin}: the views {some(computed)} are not read; export them as layers")
    return {str(name): kind == "features" for name, kind in listed if name not in computed}
