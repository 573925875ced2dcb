"""Reading layers with GDAL, which sees only private copies of files whose first bytes were checked.

GDAL chooses a driver by a file's content, and some drivers follow what a file says to other files
or to URLs. A Shapefile and a GeoPackage each have a zero byte at their start, where those drivers
stop looking, and in a folder of their own there is nothing else to find.
"""

from __future__ import annotations

import contextlib
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import pyogrio
import shapely

from netbrace.reading.gis.fields import Columns, plain_cells
from netbrace.reading.gis.layers import Layer
from netbrace.reading.gis.shapes import Shapes
from solvers.runtime.errors import InputError


@contextlib.contextmanager
def copies(files: Mapping[str, bytes], origin: str) -> Iterator[Path]:
    """Yield a temporary folder that holds just these files."""
    with contextlib.ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="netbrace-")))
            for name, content in files.items():
                (folder / name).write_bytes(content)
        except OSError as error:
            raise InputError(f"{origin}: cannot make a temporary copy to read: {error.strerror}") from None
        yield folder


def read_layer(path: Path, table: str | None, name: str, origin: str, encoding: str | None = None) -> Layer:
    """Return a layer of a copy. Curves become lines, and heights are dropped."""
    try:
        with warnings.catch_warnings(action="ignore"):
            meta, ids, binary, cells = pyogrio.raw.read(
                path, layer=table, encoding=encoding, return_fids=True, datetime_as_string=True
            )
            geometries = shapely.from_wkb([None] * len(ids) if binary is None else binary)
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        cause = str(error).replace(str(path), name).partition("\n")[0][:200]
        raise InputError(f"{origin}: cannot be read: {cause}") from None
    columns = dict(zip(meta["fields"].tolist(), map(plain_cells, cells), strict=True))
    return Layer(name, Columns(columns, len(ids), origin), Shapes.of(geometries), meta["crs"])
