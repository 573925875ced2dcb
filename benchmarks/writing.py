"""The time and size of each output of a design of 5,000 sites."""

from __future__ import annotations

import tempfile
from pathlib import Path

import netbrace
from benchmarks.measuring import median_timed, table
from benchmarks.networks import random_sites

FORMATS = ("json", "csv", "xlsx", "graphml", "geojson", "gpkg", "svg", "png", "html")


def run() -> str:
    """Return the Markdown table."""
    design = netbrace.solve(random_sites(5000), netbrace.Problem(k=2, max_degree=3), improve=0)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"design.{extension}") for extension in FORMATS]
        seconds = [f"{median_timed(design.write, path)[1]:.2f}" for path in paths]
        sizes = [f"{path.stat().st_size / 1e6:.1f}" for path in paths]
    return table(("5,000 sites", *FORMATS), [("seconds", *seconds), ("MB", *sizes)])
