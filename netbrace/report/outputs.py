"""The output formats, chosen by a path's extension."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from netbrace.report.atomic import write_each
from netbrace.report.destinations import PathName, check_destinations, extension

if TYPE_CHECKING:
    from netbrace.design import Design
    from netbrace.topology import Topology

# The module and the function in it that turn a design into bytes.
_RENDERERS = {
    ".json": ("outputs", "design_json"),
    ".csv": ("records", "design_csv"),
    ".xlsx": ("records", "design_xlsx"),
    ".graphml": ("graphml", "design_graphml"),
    ".geojson": ("geojson", "design_geojson"),
    ".svg": ("plot", "design_svg"),
    ".png": ("plot", "design_png"),
    ".html": ("page", "design_html"),
}
EXTENSIONS = tuple(_RENDERERS)


def check_paths(
    paths: Iterable[PathName], inputs: Iterable[PathName | None], topology: Topology | None = None
) -> None:
    """Raise InputError if a design could not be written to `paths`, or would overwrite one of `inputs`."""
    paths = list(paths)
    check_destinations(paths, inputs, EXTENSIONS)
    for path in paths:
        if topology is not None and extension(path, EXTENSIONS) == ".geojson":
            from netbrace.report.geojson import require_coordinates

            require_coordinates(topology, f"cannot write {path}: ")


def write(design: Design, paths: Iterable[PathName]) -> None:
    """Write `design` to each path. One that fails does not stop the others, and is reported at the end."""

    def render(path: Path) -> bytes:
        module, function = _RENDERERS[extension(path, EXTENSIONS)]
        content: bytes = getattr(importlib.import_module(f"netbrace.report.{module}"), function)(design)
        return content

    write_each(paths, render, design.topology.files)


def design_json(design: Design) -> bytes:
    """Return the result as `--json` prints it."""
    return f"{design.to_json()}\n".encode()
