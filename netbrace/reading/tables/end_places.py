"""Coordinates that a table of links gives for each end, as in "From lat" and "To lat"."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.reading.language.vocabulary import role_of, words
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.text.numerals import angle, numeral
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Ints
from solvers.runtime.errors import InputError

_SYSTEMS = ((("lon", "lat"), Metric.GREAT_CIRCLE), (("x", "y"), Metric.EUCLIDEAN))
_ENDS = ("source", "target")
_TOLERANCE = 1e-4


def coordinate_of(key: str) -> tuple[str, str] | None:
    """Return the end and the axis that a heading names, as ("source", "lat") for "lat1"."""
    parts = words(key)
    for at, word in enumerate(parts):
        axis, end = role_of(word), role_of(" ".join(["site", *parts[:at], *parts[at + 1 :]]))
        if axis in ("lon", "lat", "x", "y") and end in _ENDS:
            return str(end), str(axis)
    return None


def placed_ends(
    sites: Sites, ends: tuple[Ints, Ints], table: Table, options: Options, remarks: Remarks
) -> Sites:
    """Return the sites at the coordinates of the links' ends, if the table has those."""
    keys = {coordinate_of(key): key for key in table.keys}
    for axes, metric in _SYSTEMS:
        used = [keys.get((end, axis)) for end in _ENDS for axis in axes]
        if None in used:
            continue
        parse = angle if metric.spherical else numeral
        columns = [numbers(table, str(key), options.decimal, remarks, parse) for key in used]
        points, site_of = np.column_stack(columns).reshape(-1, 2), np.column_stack(ends).ravel()
        given = np.flatnonzero(~np.isnan(points).all(axis=1))
        placed, first = np.unique(site_of[given], return_index=True)
        coordinates, lines = (
            np.full((len(sites.names), 2), np.nan),
            np.zeros(len(sites.names), dtype=np.int64),
        )
        coordinates[placed], lines[placed] = points[given[first]], table.body.lines[given[first] // 2]
        moved = ~np.isclose(points, coordinates[site_of], rtol=0, atol=_TOLERANCE) & ~np.isnan(points)
        if (moved := moved.any(axis=1)).any():
            row, site = int(moved.argmax()) // 2, site_of[moved.argmax()]
            raise InputError(
                f"{table.where(row)}: {quoted(sites.names[site])} has other coordinates on line {lines[site]}"
            )
        remarks.note(f"{table.where()}: coordinates from {some(used)}")
        records = Entries([{}] * len(lines), table.where(), "site", lines.tolist().__getitem__)
        return attrs.evolve(sites, records=records, stated=None if metric.spherical else "").at(
            coordinates, metric
        )
    return sites
