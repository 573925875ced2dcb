"""The list of output formats. A path's extension chooses one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path

import attrs

from netbrace.model.result import Result
from netbrace.model.topology import Topology
from netbrace.writing.atomic import write_each
from netbrace.writing.destinations import PathName, check_destinations, extension
from netbrace.writing.formats import geojson, geopackage, graphml, kml, link_list, result, workbook
from netbrace.writing.geometry import require_coordinates, require_globe
from solvers.runtime.errors import InputError


@attrs.frozen
class Writer:
    """How a design becomes the bytes of one format."""

    render: Callable[[Result], bytes]
    check: Callable[[Topology], None] = lambda topology: None
    """Raises InputError if no design of this input fits the format, which is asked before solving."""


def _svg(design: Result) -> bytes:
    from netbrace.report.plot import design_svg  # The report loads Matplotlib and the solvers.

    return design_svg(design)


def _png(design: Result) -> bytes:
    from netbrace.report.plot import design_png

    return design_png(design)


def _html(design: Result) -> bytes:
    from netbrace.report.page import design_html

    return design_html(design)


WRITERS = {
    ".json": Writer(result.render),
    ".csv": Writer(link_list.render),
    ".xlsx": Writer(workbook.render),
    ".graphml": Writer(graphml.render),
    ".geojson": Writer(geojson.render, require_coordinates),
    ".gpkg": Writer(geopackage.render, require_coordinates),
    ".kml": Writer(kml.render, require_globe),
    ".kmz": Writer(kml.render_zipped, require_globe),
    ".svg": Writer(_svg),
    ".png": Writer(_png),
    ".html": Writer(_html),
}
EXTENSIONS = tuple(WRITERS)


def check_paths(
    paths: Iterable[PathName], inputs: Iterable[PathName | None], topology: Topology | None = None
) -> None:
    """Raise InputError if a design could not be written to `paths`, or would overwrite an input."""
    paths = list(paths)
    check_destinations(paths, [*inputs, *(topology.files if topology else ())], EXTENSIONS)
    if topology is not None:
        for path in paths:
            try:
                WRITERS[extension(path, EXTENSIONS)].check(topology)
            except InputError as error:
                raise InputError(f"cannot write {path}: {error}") from None


def write(design: Result, paths: Iterable[PathName]) -> None:
    """Write `design` to each path. One that fails does not stop the others, and is reported at the end."""

    def render(path: Path) -> bytes:
        writer = WRITERS[extension(path, EXTENSIONS)]
        writer.check(design.topology)
        return writer.render(design)

    write_each(paths, render, design.topology.files)
