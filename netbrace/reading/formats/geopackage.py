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
_STORED = re.compile(
    r"CREATE (TABLE (?!.*\bAS\s*[(/-])|(UNIQUE )?INDEX |TRIGGER "
    r"|VIRTUAL TABLE (\"[^\"]*\"|\w+) USING rtree\b)",
    re.IGNORECASE | re.DOTALL,
)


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
    """Return the tables of the copy, and whether each has geometries, before GDAL sees it."""
    origin = given.source.name
    try:
        with contextlib.closing(sqlite3.connect(path)) as database:
            computed = _remove_computed(database)
        # The changed schema is only seen by a new connection.
        with contextlib.closing(sqlite3.connect(path)) as database:
            for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
                refuse_references(" ".join(map(str, system)), origin)
            contents = database.execute("SELECT table_name, data_type FROM gpkg_contents ORDER BY rowid")
            listed = {str(name): kind for name, kind in contents if kind in ("features", "attributes")}
    except (sqlite3.Error, UnicodeError) as error:
        raise InputError(f"{origin}: not a readable GeoPackage ({error})") from None
    if skipped := [name for name in listed if name.casefold() in computed]:
        given.remarks.doubt(
            f"{origin}: the computed layers {some(skipped)} are not read; export them as plain layers"
        )
    return {name: kind == "features" for name, kind in listed.items() if name not in skipped}


def _remove_computed(database: sqlite3.Connection) -> set[str]:
    """Remove views, virtual tables and tables with computed columns, and return their names.

    They can call the modules and functions that GDAL gives SQLite, some of which open other files.
    """
    schema = database.execute("SELECT rowid, tbl_name, sql FROM sqlite_master").fetchall()
    computed = {str(table).casefold() for _, table, sql in schema if sql and not _STORED.match(str(sql))}
    if computed:
        database.execute("PRAGMA writable_schema = ON")
        gone = [(row,) for row, table, _ in schema if str(table).casefold() in computed]
        database.executemany("DELETE FROM sqlite_master WHERE rowid = ?", gone)
        database.commit()
    return computed
