"""Reading a GeoPackage of 100,000 lines as a network, against pyogrio reading the same layers."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pyogrio
import shapely

import netbrace
from benchmarks.measuring import median_timed, table

SIDE = 224
"""A grid of this many sites each way has just under 100,000 links."""
CASES = {
    "lines alone": {"points": False},
    "lines and points": {},
    "lines that miss their points by 1 m": {"miss": 1e-5},
    "lines that name their points": {"named": True},
    "lines of 20 vertices, and points": {"vertices": 20},
}


def write_grid(
    path: Path, points: bool = True, miss: float = 0, named: bool = False, vertices: int = 4
) -> None:
    """Save a grid of bent routes of about 1 km, in degrees."""
    random = np.random.default_rng(0)
    grid = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    places = (
        np.column_stack(np.divmod(grid.ravel(), SIDE)) * 0.01
        + (8, 48)
        + random.uniform(0, 0.003, (grid.size, 2))
    )
    tail = np.concatenate([grid[:-1].ravel(), grid[:, :-1].ravel()])
    head = np.concatenate([grid[1:].ravel(), grid[:, 1:].ravel()])
    routes = np.linspace(places[tail], places[head], vertices, axis=1)
    routes[:, 1:-1] += random.uniform(-1e-4, 1e-4, routes[:, 1:-1].shape)
    routes += random.uniform(-miss, miss, routes.shape)
    names = np.array([f"site {site}" for site in range(grid.size)], dtype=object)
    fields: dict[str, Any] = {"cost": random.integers(1, 10_000, len(tail)), "status": "planned"}
    fields |= {"from": names[tail], "to": names[head]} if named else {}
    geopandas.GeoDataFrame(fields, geometry=shapely.linestrings(routes), crs=4326).to_file(
        path, layer="routes"
    )
    if points:
        geopandas.GeoDataFrame({"name": names}, geometry=shapely.points(places), crs=4326).to_file(
            path, layer="sites"
        )


def read_layers(path: Path) -> list[Any]:
    return [pyogrio.read_dataframe(path, layer=name) for name, _ in pyogrio.list_layers(path)]


def read_raw(path: Path) -> list[Any]:
    """Read the layers into arrays, and leave their geometries as bytes."""
    return [pyogrio.raw.read(path, layer=name) for name, _ in pyogrio.list_layers(path)]


def run() -> str:
    """Return the Markdown table."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for number, (name, options) in enumerate(CASES.items()):
            write_grid(path := Path(folder, f"{number}.gpkg"), **options)
            topology, ours = median_timed(netbrace.read, path)
            theirs = [median_timed(read, path)[1] for read in (read_layers, read_raw)]
            assert (len(topology.sites), len(topology.cost)) == (SIDE * SIDE, 2 * SIDE * (SIDE - 1))
            rows.append((name, f"{ours:.2f} s", *(f"{time:.2f} s ({ours / time:.1f}x)" for time in theirs)))
    readers = "`netbrace.read`", "`pyogrio.read_dataframe`", "`pyogrio.raw.read`"
    return table(("GeoPackage of 99,904 lines", *readers), rows)
