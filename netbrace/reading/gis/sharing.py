"""The attributes of links that are made of several features, or of a part of one."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading.gis.fields import Selection, plain_cells
from netbrace.reading.gis.layers import LAYER
from netbrace.reading.gis.tracing import Traced
from netbrace.reading.language.statuses import Status
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.meaning.statuses import statements
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank
from solvers.runtime.arrays import Flags, Floats, Ints, floats, offsets
from solvers.runtime.errors import InputError

_ADDITIVE = ("cost", "price", "amount", "weight", "length")


def can_be_one(records: Records, options: Options, ends: Ints) -> Flags:
    """Tell which pairs of ends, as 2 x feature + side, have one status and, if it counts, one direction."""
    feature, side = np.divmod(ends, 2)
    alike = (side[:, 0] != side[:, 1]) | (not options.directed)
    for statement in statements(records, options, Remarks()) if len(ends) else ():
        status = np.maximum(statement.status, Status.CANDIDATE)[feature]
        alike &= status[:, 0] == status[:, 1]
    return np.asarray(alike | (feature[:, 0] == feature[:, 1]))


def link_records(records: Records, traced: Traced, options: Options, remarks: Remarks) -> Records:
    """Return a row for each link. Costs and lengths are added up or shared, and other values listed."""
    if np.array_equal(traced.feature, np.arange(len(records))) and len(traced.ends) == len(records):
        return records
    pairs, pair = np.unique(traced.link * len(records) + traced.feature, return_inverse=True)
    link, feature = np.divmod(pairs, len(records))
    stretch = floats(np.bincount(pair, traced.stretch) + 1e-300)
    share = stretch / np.bincount(feature, stretch)[feature]
    starts = offsets(np.bincount(link, minlength=len(traced.ends)))
    named = {records.named(str(name)) for name in (options.cost, options.length) if name}
    stated = {statement.key for statement in statements(records, options, Remarks())}
    changed: dict[str, Sequence[Any]] = {}
    for key in records.keys:
        if key != LAYER and (key in named or role_of(key) in _ADDITIVE):
            # What is no number stays text, and is refused later if it is needed.
            with contextlib.suppress(InputError):
                values = numbers(records, key, options.decimal, remarks)[feature]
                changed[key] = plain_cells(np.bincount(link, values * share))
                if role_of(key) != "length" or key in named:
                    _report(records, key, values, link, feature, share, stretch, remarks)
        # Pieces have one status, however each spells it.
        if key not in changed and key not in stated and len(link) > len(traced.ends):
            changed[key] = _listed(records.column(key), feature, starts)
    return Selection(records, feature[starts[:-1]], changed)


def _report(
    records: Records,
    key: str,
    values: Floats,
    link: Ints,
    feature: Ints,
    share: Floats,
    stretch: Floats,
    remarks: Remarks,
) -> None:
    if len(divided := np.unique(feature[(share < 1) & (values > 0)])):
        remarks.warn(
            f"{records.where(int(divided[0]))}: the {quoted(key)} of {counted(len(divided), 'line')} that "
            "became several links is shared among those by length"
        )
    first = np.searchsorted(link, link)
    several = np.bincount(link) > 1
    if several.any():
        repeated = several & (np.bincount(link, (values != values[first]) | (values == 0)) == 0)
        uneven = np.bincount(link, ~np.isclose(stretch, stretch[first], rtol=0.01, atol=0)) > 0
        if (doubtful := (repeated & uneven)[link]).any():
            remarks.warn(
                f"{records.where(int(feature[doubtful.argmax()]))}: the pieces of this route all have the "
                "same "
                f"{quoted(key)}, and those were added up; if it is the whole route's, merge the pieces"
            )
        remarks.note(f"{records.where()}: a link of several pieces has the sum of their {quoted(key)}")


def _listed(cells: Sequence[Any], feature: Ints, starts: Ints) -> list[Any]:
    """Return each link's value; where its features differ, all of theirs, as a table lists risk groups."""
    values = [cells[row] for row in feature[starts[:-1]].tolist()]
    for link in np.flatnonzero(np.diff(starts) > 1).tolist():
        own = [cells[row] for row in feature[starts[link] : starts[link + 1]].tolist()]
        if own.count(own[0]) < len(own):
            items = [item for cell in own for item in (cell if isinstance(cell, list) else [cell])]
            values[link] = "; ".join(dict.fromkeys(str(item) for item in items if not is_blank(item))) or None
    return values
