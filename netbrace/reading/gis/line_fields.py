"""What the fields of a map's lines say, and what they only seem to say."""

from __future__ import annotations

import itertools
import re

import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.reading.gis.fields import Selection, names_in, rows_of
from netbrace.reading.gis.layers import LAYER
from netbrace.reading.gis.pieces import Pieces
from netbrace.reading.gis.shapes import Kind, Shapes
from netbrace.reading.gis.systems import PLANE
from netbrace.reading.language.statuses import Status, status_of
from netbrace.reading.language.vocabulary import role_of, words
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.ends import named_ends
from solvers.runtime.arrays import Flags
from solvers.runtime.errors import InputError

# ArcGIS fills this in by itself, in the unit of whichever system the layer was last in.
_AUTOMATIC = re.compile(r"(shape|st)[\W_]*(st)?len(g|gth)?\W*(shape\W*)?", re.IGNORECASE)


def end_names(records: Records, shapes: Shapes, options: Options) -> tuple[Flags, list[list[str]]]:
    """Return which features are links, and the links' sources and targets if fields name those.

    A feature without a geometry is a link if it names its ends.
    """
    kinds = shapes.kinds()
    is_link: Flags = kinds == Kind.LINE
    rows = np.flatnonzero(is_link | (kinds == Kind.NONE))
    possible = rows_of(records, rows)
    source, target = named_ends(possible, options) if len(rows) else (None, None)
    if source is None or target is None:
        return is_link, []
    names = [names_in(possible.column(key)) for key in (source, target)]
    for row in np.flatnonzero(~is_link[rows]).tolist():
        is_link[rows[row]] = bool(names[0][row] and names[1][row])
    return is_link, [list(itertools.compress(side, is_link[rows].tolist())) for side in names]


def without_map_lengths(links: Records, pieces: Pieces, options: Options, remarks: Remarks) -> Records:
    """Mute the fields that hold a length in degrees, unless the user asks for one."""
    if not pieces.system.metric.spherical or not len(pieces):
        return links
    asked = {links.named(str(name)) for name in (options.cost, options.length) if name}
    muted = [
        key
        for key in links.keys
        if key not in asked
        and role_of(key) == "length"
        and (_AUTOMATIC.fullmatch(key) or _in_degrees(links, key, pieces))
    ]
    if not muted:
        return links
    remarks.note(
        f"{links.where()}: {some(muted)} is a length on the map and not on the ground, so it is not used"
    )
    return Selection(links, muted=muted)


def warn_of_layer_names(links: Records, options: Options, remarks: Remarks) -> None:
    """Say so if only the name of their layer tells that lines exist, are required or are ruled out."""
    stated = (
        {"existing", "status"} & options.columns.keys()
        or links.candidates("existing")
        or links.candidates("status")
    )
    if LAYER in links.keys and not stated and not options.upgrade:
        names = list(dict.fromkeys(map(str, links.column(LAYER))))
        # Names that are all just statuses are found like any other field of statuses.
        for name in () if all(map(status_of, names)) else names:
            if set(map(status_of, words(name))) - {None, Status.CANDIDATE}:
                remarks.doubt(
                    f"{links.where()}: the lines of the layer {quoted(name)} are candidates like all others; "
                    f"if a layer's name is its status, give --column status={LAYER} and --status "
                    "NAME=existing"
                )


def _in_degrees(links: Records, key: str, pieces: Pieces) -> bool:
    try:
        given = numbers(links, key)
    except InputError:
        return False
    flat = np.bincount(pieces.feature, Pieces(pieces.lines, pieces.feature, PLANE).lengths, len(links))
    return bool(np.isclose(given, flat, rtol=0.02, atol=0).mean() > 0.75)
