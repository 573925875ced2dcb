"""A design as a GeoPackage: the layers "sites" and "links", and the table "summary"."""

from __future__ import annotations

import itertools
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from netbrace.model.result import Result
from netbrace.writing.chosen import Chosen
from netbrace.writing.geometry import LOCAL_PLANE, Map
from netbrace.writing.spreadsheets import Cell, Table, cell_text, column_type
from netbrace.writing.tabulation import link_table, pin_table, summary_table
from solvers.runtime.errors import InputError


def render(design: Result) -> bytes:
    """Return a GeoPackage in the input's coordinate system."""
    # These take a while to load, and most runs write no GeoPackage.
    import pyogrio.raw
    import shapely

    from netbrace.writing.features import link_shapes, site_shapes

    chosen = Chosen.of(design)
    drawn = Map.of(chosen)
    several = any(len(parts) > 1 for parts in drawn.routes)
    layers = (
        (pin_table(chosen), shapely.to_wkb(site_shapes(drawn)), "Point"),
        (
            link_table(chosen),
            shapely.to_wkb(link_shapes(drawn)),
            "MultiLineString" if several else "LineString",
        ),
        (summary_table(design), None, None),
    )
    with tempfile.TemporaryDirectory(prefix="netbrace-") as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "design.gpkg")
        for table, shapes, kind in layers:
            *names, key, geometry = _distinct([*table.header, "fid", "geom"])
            columns = _columns(table)
            try:
                pyogrio.raw.write(
                    path,
                    shapes,
                    list(map(_typed, columns)),
                    names,
                    field_mask=[
                        np.array([value is None for value in cells], dtype=np.bool_) for cells in columns
                    ],
                    layer=table.name.lower(),
                    driver="GPKG",
                    geometry_type=kind,
                    crs=kind and (drawn.system.crs or LOCAL_PLANE),
                    promote_to_multi=kind == "MultiLineString",
                    dataset_options={"VERSION": "1.2"},
                    # A spatial index is built on closing, when GDAL no longer reports a full disk.
                    layer_options={"FID": key, "GEOMETRY_NAME": geometry, "SPATIAL_INDEX": "NO"},
                )
            except RuntimeError as error:
                cause = str(error).rpartition("failed: ")[2][:200]
                raise InputError(
                    f"it could not be built in {tempfile.gettempdir()}, which may be full ({cause})"
                ) from None
        return path.read_bytes()


def _columns(table: Table) -> list[list[Cell]]:
    return [[row[column] for row in table.rows] for column in range(len(table.header))]


def _typed(cells: Sequence[Cell]) -> Any:
    kind = column_type(cells)
    if kind is str:
        return np.array([None if value is None else cell_text(value) for value in cells], dtype=object)
    return np.array([value or 0 for value in cells], dtype=kind)


def _distinct(names: Sequence[str]) -> list[str]:
    """SQLite takes names that differ only in case for one."""
    taken: dict[str, str] = {}
    for name in names:
        spellings = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        free = next(spelling for spelling in spellings if spelling.casefold() not in taken)
        taken[free.casefold()] = free
    return list(taken.values())
