"""A JSON list of objects or of lists, which is a table."""

from __future__ import annotations

from typing import Any

from netbrace.reading import limits
from netbrace.reading.formats.table import list_grid
from netbrace.reading.listing import Listing
from netbrace.reading.reader import Input
from netbrace.reading.tables.cells import Grid


def read(given: Input) -> Listing:
    """Read the list as any other table."""
    grid = json_grid(given.json, given.source.name)
    return list_grid(grid, given.source.stem, given.options, given.remarks, given.known)


def json_grid(items: list[Any], name: str) -> Grid:
    """Return a JSON list of objects, or of lists, as a table whose rows count from 1."""
    if all(isinstance(item, dict) for item in items):
        keys = list(dict.fromkeys(key for item in items for key in item))
        limits.enforce(len(keys) * len(items), limits.CELLS, "cells", name)
        rows, first = [keys, *([item.get(key) for key in keys] for item in items)], 0
    else:
        rows, first = [item if isinstance(item, list) else [item] for item in items], 1
    plain = [["" if c is None else c if isinstance(c, int | float) else str(c) for c in row] for row in rows]
    return Grid.of_rows(name, plain, range(first, first + len(rows)))
