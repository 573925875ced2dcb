"""Tables in which a column holds each row's geometry, as WKT or as hexadecimal WKB."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection

import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import system_in_field
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.ends import named_ends
from netbrace.reading.text.numerals import is_blank
from solvers.runtime.errors import InputError

_SAMPLE = 50
# Most tables never need these, so they are compiled on first use.
_TEXT = (
    r"(?i)\s*(SRID\s*=\s*\d+\s*;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)"
    r"\s*Z?M?\s*(\(\s*[-+.\d(]|\(\s*\w+[\sZM]*\(|EMPTY\s*$)"
)
_BINARY = r"(?i)010[1-7]0000[02468ACE]0[0-9A-F]{32,}\Z"
_LINE = r"(?i)LINESTRING|^010[25]0000"
_SRID = r"(?i)\s*SRID\s*=\s*(\d+)\s*;"


def geometry_key(records: Records) -> str | None:
    """Return the field of geometries, if there is one; of several, the first that has lines."""
    found = {}
    for key in records.keys:
        cells = records.column(key)[:_SAMPLE]
        texts = [cell for cell in cells if isinstance(cell, str) and not is_blank(cell)]
        if texts and 2 * sum(map(_is_geometry, texts)) >= len(texts):
            found[key] = any(re.search(_LINE, text) for text in texts)
    best = max(found, key=found.__getitem__, default=None)
    # Beside two named ends, a point is only something that is known of a link.
    return None if best and not found[best] and all(named_ends(records, Options())) else best


def _is_geometry(text: str) -> bool:
    return len(text) >= len("POINT(0 0)") and bool(re.match(_TEXT, text) or re.match(_BINARY, text))


def list_geometries(
    records: Records, key: str, name: str, options: Options, remarks: Remarks, known: Collection[str] = ()
) -> Listing:
    """List a table as a map's layer."""
    # Every table is searched for geometries, and few have any.
    import shapely

    from netbrace.reading.gis.fields import Selection
    from netbrace.reading.gis.layers import Layer
    from netbrace.reading.gis.network import list_layers
    from netbrace.reading.gis.shapes import Shapes

    texts = np.array(
        [None if is_blank(cell) else " ".join(str(cell).split()) for cell in records.column(key)],
        dtype=object,
    )
    given = np.flatnonzero(texts.astype(bool))
    binary = bool(re.match(_BINARY, texts[given[0]]))
    # Where semicolons separate cells, they also part an SRID from its geometry.
    parted = (
        re.fullmatch(_SRID, f"{cell};") for other in records.keys for cell in records.column(other)[:_SAMPLE]
    )
    codes = {int(prefix[1]) for prefix in parted if prefix}
    for row in given.tolist():
        if prefix := re.match(_SRID, texts[row]):
            codes.add(int(prefix[1]))
            texts[row] = texts[row][prefix.end() :]
        # GEOS follows nested collections by recursion.
        nested = texts[row].count("0107000") if binary else texts[row].upper().count("COLLECTION")
        if nested > limits.NESTING:
            limits.enforce(nested, limits.NESTING, "collections in one geometry", records.where(row))
    try:
        with warnings.catch_warnings(action="ignore"):
            geometries = (shapely.from_wkb if binary else shapely.from_wkt)(texts, on_invalid="ignore")
    except NotImplementedError:
        raise InputError(f"{records.where()}: {quoted(key)} holds curves; convert them to lines") from None
    if len(wrong := given[shapely.is_missing(geometries[given])]):
        raise InputError(
            f"{records.where(int(wrong[0]))}: {quoted(texts[wrong[0]])} in {quoted(key)} is no valid geometry"
        )
    codes = (codes | set(np.unique(shapely.get_srid(geometries[given])).tolist())) - {0}
    if len(codes) > 1:
        raise InputError(
            f"{records.where()}: {quoted(key)} mixes the SRIDs {some(sorted(codes))}; convert them to one"
        )
    remarks.note(f"{records.where()}: geometries from {quoted(key)}")
    layer = Layer(
        name,
        Selection(records, dropped=[key]),
        Shapes.of(geometries),
        f"EPSG:{codes.pop()}" if codes else system_in_field(records),
    )
    return list_layers([layer], name, "table with geometries", records.where(), options, remarks, known)
