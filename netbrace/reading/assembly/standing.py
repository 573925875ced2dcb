"""One status for each listed link, from all that its fields, its format and --upgrade say."""

from __future__ import annotations

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.phrases import listing as in_a_list
from netbrace.model.quoting import quoted
from netbrace.reading.language.statuses import Status
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.statuses import Statement, statements
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Ints
from solvers.runtime.errors import InputError

_WORDS = {Status.EXISTING: "existing", Status.REQUIRED: "required", Status.OUT: "ruled out"}


def standing(listing: Listing, options: Options, remarks: Remarks) -> Ints:
    """Return each link's `Status`."""
    said = statements(listing.links, options, remarks) if len(listing.links) else []
    status = np.zeros(len(listing.source), dtype=np.int64)
    if listing.required is not None:
        status[listing.required] = Status.REQUIRED
    # What exists needs no permission to be built, so permissions come last.
    for statement in sorted(said, key=lambda statement: statement.permits):
        values = statement.status
        if statement.permits:
            values = np.where(status == Status.EXISTING, Status.UNSTATED, values)
        _refuse_clashes(listing, status, values, statement.key)
        status = np.maximum(status, values)
        _report(listing, statement.key, values, remarks)
    return _upgraded(listing, status, said, remarks) if options.upgrade else status


def clashing(first: Ints, second: Ints) -> Ints:
    """Return where one status rules a link out, and the other needs or has it."""
    low, high = np.minimum(first, second), np.maximum(first, second)
    return np.flatnonzero((high == Status.OUT) & (low >= Status.REQUIRED) & (low < Status.OUT))


def _refuse_clashes(listing: Listing, status: Ints, values: Ints, key: str) -> None:
    if len(rows := clashing(status, values)):
        other = _WORDS[Status(min(status[rows[0]], values[rows[0]]))]
        raise InputError(
            f"{listing.link_at(int(rows[0]))} is both {other} and forbidden; see its {quoted(key)}"
        )


def _report(listing: Listing, key: str, values: Ints, remarks: Remarks) -> None:
    counts = np.bincount(values, minlength=len(Status))
    marked = [
        f"{counted(int(counts[kind]), 'link')} as {word}" for kind, word in _WORDS.items() if counts[kind]
    ]
    if marked:
        remarks.note(f"{listing.links.where()}: {quoted(key)} marks {in_a_list(marked)}")


def _upgraded(listing: Listing, status: Ints, said: list[Statement], remarks: Remarks) -> Ints:
    """Mark links as existing, except those of which a field says the opposite."""
    unbuilt = np.zeros(len(status), dtype=np.bool_)
    for statement in said:
        own = statement.status
        denied = (status < Status.EXISTING) & ((own == Status.CANDIDATE) | (statement.in_words & (own > 0)))
        if not denied.any():
            continue
        start = f"{listing.links.where()}: {quoted(statement.key)} says that"
        # A field that tells no link from another is that of a plan, which has since been built.
        if denied[status != Status.OUT].all():
            if statement.in_words:
                remarks.warn(f"{start} no link is built yet, but with --upgrade all are; see --all-pairs")
            continue
        unbuilt |= denied
        count = int(denied.sum())
        remarks.doubt(
            f"{start} {counted(count, 'link')} {'is' if count == 1 else 'are'} not built yet, "
            "which --upgrade does not change"
        )
    kept = unbuilt | (status == Status.OUT)
    remarks.note(f"every {'other ' * bool(kept.any())}listed link is existing, and costs nothing")
    return np.where(kept, status, Status.EXISTING)
