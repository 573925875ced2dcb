"""The output formats, chosen by a path's extension."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from netbrace.writing.atomic import write_each
from netbrace.writing.destinations import PathName, check_destinations, extension

if TYPE_CHECKING:
    from netbrace.design import Design
    from netbrace.model.topology import Topology

# The module and the function in it that turn a design into bytes.
_RENDERERS = {
    ".json": ("writing.outputs", "design_json"),
    ".csv": ("writing.design_tables", "design_csv"),
    ".xlsx": ("writing.design_tables", "design_xlsx"),
    ".graphml": ("writing.graphml", "design_graphml"),
    ".geojson": ("writing.geojson", "design_geojson"),
    ".svg": ("report.plot", "design_svg"),
    ".png": ("report.plot", "design_png"),
    ".html": ("report.page", "design_html"),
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
            from netbrace.writing.geojson import require_coordinates

            require_coordinates(topology, f"cannot write {path}: ")


def write(design: Design, paths: Iterable[PathName]) -> None:
    """Write `design` to each path. One that fails does not stop the others, and is reported at the end."""

    def render(path: Path) -> bytes:
        module, function = _RENDERERS[extension(path, EXTENSIONS)]
        content: bytes = getattr(importlib.import_module(f"netbrace.{module}"), function)(design)
        return content

    write_each(paths, render, design.topology.files)


def design_json(design: Design) -> bytes:
    """Return the result as `--json` prints it."""
    return f"{design.to_json()}\n".encode()
