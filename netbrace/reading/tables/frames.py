"""A pandas frame as a grid of cells. pandas is not imported: whoever holds a frame has done that."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from netbrace.reading import limits
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.tables.cells import Grid

ORIGIN = "the frame"
_NAMING = {"site", "place", "id", "source", "target"}


def is_frame(thing: Any) -> bool:
    """Tell whether this is a DataFrame or a GeoDataFrame."""
    return "pandas" in sys.modules and isinstance(thing, sys.modules["pandas"].DataFrame)


def frame_grid(frame: Any) -> tuple[Grid, bool]:
    """Return a frame's cells, and whether the first row has its labels. Rows count from 0, as in `iloc`."""
    limits.enforce(frame.size, limits.CELLS, "cells", ORIGIN)
    labels = [" ".join(map(str, label)) if isinstance(label, tuple) else label for label in frame.columns]
    columns = [_cells(frame.iloc[:, at]) for at in range(len(labels))]
    index, unlabelled = frame.index, labels == list(range(len(labels)))
    square = len(index) == len(labels) and set(index) == set(frame.columns)
    square = square and not (unlabelled and any(column[at] for at, column in enumerate(columns)))
    counts = not any(index.names) and index.dtype.kind in "iu"
    if counts and not square and _unnamed_sites(frame):
        labels, columns = ["site", *labels], [index.tolist(), *columns]
    elif square or not counts:
        levels = [at for at, name in enumerate(index.names) if name is None or name not in labels]
        labels = ["" if square else index.names[at] or "" for at in levels] + labels
        columns = [_cells(index.get_level_values(at)) for at in levels] + columns
    if unlabelled and not square:
        return Grid(ORIGIN, columns, np.arange(len(index))), False
    headed = [[label, *column] for label, column in zip(labels, columns, strict=True)]
    return Grid(ORIGIN, headed, np.arange(-1, len(index)).clip(0)), True


def _unnamed_sites(frame: Any) -> bool:
    """Tell whether the rows are sites that have no other names than their numbers in the index."""
    roles = {role_of(str(label)) for label in frame.columns}
    numeric = all(dtype.kind in "iuf" for dtype in frame.dtypes)
    return numeric and bool(roles & {"y", "lat", "max_degree", "k"}) and not roles & _NAMING


def _cells(column: Any) -> list[Any]:
    cells: list[Any] = column.tolist()
    for row in np.flatnonzero(np.asarray(column.isna())).tolist():
        cells[row] = ""
    if column.dtype.kind == "O" and not set(map(type, cells)) <= {str, int, float, bool}:
        return [cell.tolist() if isinstance(cell, np.ndarray | np.generic) else cell for cell in cells]
    return cells
