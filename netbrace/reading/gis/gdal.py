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
from typing import Any

import numpy as np
import pyogrio
import shapely

from netbrace.model.polylines import Polylines
from netbrace.reading import limits
from netbrace.reading.gis.fields import Columns, plain_cells
from netbrace.reading.gis.layers import Layer
from netbrace.reading.gis.shapes import Kind, Shapes
from solvers.runtime.arrays import offsets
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
            _check_count(path, table, origin)
            meta, ids, binary, cells = pyogrio.raw.read(
                path, layer=table, encoding=encoding, force_2d=True, return_fids=True, datetime_as_string=True
            )
            binary = [None] * len(ids) if binary is None else binary.tolist()
            shapes = _simple(binary) or Shapes.of(shapely.from_wkb(np.array(binary, dtype=object)))
    except InputError:
        raise
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        cause = str(error).replace(str(path), name).partition("\n")[0][:200]
        raise InputError(f"{origin}: cannot be read: {cause}") from None
    columns = dict(zip(meta["fields"].tolist(), map(plain_cells, cells), strict=True))
    return Layer(name, Columns(columns, len(ids), origin), shapes, meta["crs"])


def _check_count(path: Path, table: str | None, origin: str) -> None:
    """Refuse a layer by the number of features that it claims, if its file is large enough for too many."""
    if path.stat().st_size > 20 * limits.SITES:
        facts = pyogrio.read_info(path, layer=table)
        is_sites = str(facts["geometry_type"]).startswith("Point")
        limit, noun = (limits.SITES, "sites") if is_sites else (limits.LINKS + limits.SITES, "features")
        limits.enforce(facts["features"], limit, noun, origin)


def _simple(binary: list[Any]) -> Shapes | None:
    """Take the coordinates straight out of GDAL's WKB, if each feature is one flat point or line.

    Making an object of each of those would take half as long again as reading them.
    """
    if not binary or None in binary:
        return None
    data, sizes = np.frombuffer(b"".join(binary), np.uint8), np.fromiter(map(len, binary), np.int64)
    starts = offsets(sizes)[:-1]
    # The byte order, the type, and then the number of vertices or of parts.
    head = data[starts[:, None] + np.arange(9)]
    kind, count = head[:, 1:].copy().view("<u4").T
    header = np.select([kind == 1, kind == 2, (kind == 5) & (count == 1)], [5, 9, 18], 0)
    if not (header.all() and (head[:, 0] == 1).all() and (sizes > header).all()):
        return None
    body = np.repeat(np.tile([False, True], len(sizes)), np.column_stack([header, sizes - header]).ravel())
    points = data[body].view("<f8").reshape(-1, 2)
    if np.isnan(points).any():  # That is how WKB writes an empty point.
        return None
    parts = Polylines(points, offsets((sizes - header) // 16))
    return Shapes(len(sizes), parts, np.where(kind == 1, Kind.POINT, Kind.LINE), np.arange(len(sizes)))
