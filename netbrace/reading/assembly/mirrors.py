"""Links that are listed once in each direction. Undirected, their two rows are no redundancy."""

from __future__ import annotations

import re

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading.language.vocabulary import role_of, words
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank
from netbrace.reading.text.spans import distinct_texts
from solvers.runtime.arrays import Floats, Ints, ints, ranks

_DIGITS = 9
"""Two directions are often measured apart, and so agree only nearly."""


def mirror_rows(listing: Listing, cost: Floats, options: Options, remarks: Remarks) -> tuple[Ints, Ints]:
    """Return the first row and the later, opposite row of each link that is listed twice."""
    none, origin = (ints(), ints()), listing.links.where()
    if options.mirrored == "keep" or (options.mirrored is None and listing.parallel):
        return none
    rows = _with_opposites(listing)
    if not len(rows):
        return none
    if options.mirrored == "merge":
        found, reason = _paired(listing, rows, cost, []), "as --mirrored says"
    else:
        alike = [_rounded(values[rows]) for values in (cost, listing.measured) if values is not None]
        found, reason = _paired(listing, rows, cost, alike), "as every row has a mirror of equal cost"
        if 2 * len(found[0]) < (listing.source != listing.target).sum():
            found, reason = _by_id(listing, rows, cost, alike)
    if len(found[0]):
        dearer = (
            "" if (_rounded(cost[found[0]]) == _rounded(cost[found[1]])).all() else ", at the higher cost"
        )
        tell = remarks.note if options.mirrored else remarks.doubt
        tell(
            f"{origin}: {counted(len(found[0]), 'pair')} of opposite rows {_is(found[0])} read as one link "
            f"each{dearer}, {reason}; --mirrored keep makes them parallel links, and --directed one-way ones"
        )
    left = _paired(listing, np.setdiff1d(rows, np.concatenate(found)), cost, [])[0]
    if len(left):
        remarks.warn(
            f"{listing.link_at(int(left.min()))} is also listed the other way, and "
            f"{counted(len(left), 'such pair')} of rows {_is(left)} read as two parallel links; "
            "--mirrored merge makes a pair one link, and --directed two one-way ones"
        )
    return found


def _is(items: Ints) -> str:
    return "is" if len(items) == 1 else "are"


def _pair_ids(listing: Listing, rows: Ints | slice) -> Ints:
    """Number each row by its pair of sites, and in the lowest bit by its direction."""
    source, target = listing.source[rows], listing.target[rows]
    pairs: Ints = np.minimum(source, target) * len(listing.sites.names) + np.maximum(source, target)
    return pairs << 1 | (source > target)


def _with_opposites(listing: Listing) -> Ints:
    """Return the rows whose sites are also joined the other way."""
    ids = _pair_ids(listing, slice(None))
    ordered = np.sort(ids)
    both = ordered[1:][(ordered[1:] ^ ordered[:-1]) == 1] >> 1
    return np.flatnonzero(np.isin(ids >> 1, both)) if len(both) else ints()


def _rounded(values: Floats) -> Floats:
    fraction, exponent = np.frexp(np.nan_to_num(values))
    return np.ldexp(fraction.round(_DIGITS), exponent)


def _paired(listing: Listing, rows: Ints, cost: Floats, alike: list[Floats]) -> tuple[Ints, Ints]:
    """Pair opposite rows that agree in each of `alike`, the cheapest of one way with that of the other."""
    if not len(rows):
        return ints(), ints()
    ids = _pair_ids(listing, rows)
    keys = [*alike, ids >> 1]
    order = np.lexsort([cost[rows], *keys])
    fresh = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    group, rows, back = np.concatenate([[0], np.cumsum(fresh)]), rows[order], (ids[order] & 1).astype(bool)
    seats = group * len(rows) + ranks(2 * group + back)
    _, there, home = np.intersect1d(seats[~back], seats[back], assume_unique=True, return_indices=True)
    one, other = rows[~back][there], rows[back][home]
    return np.minimum(one, other), np.maximum(one, other)


def _by_id(listing: Listing, rows: Ints, cost: Floats, alike: list[Floats]) -> tuple[tuple[Ints, Ints], str]:
    for key in filter(_is_id, listing.links.keys):
        texts, codes = distinct_texts(listing.links.column(key))
        if len(texts) == 1 and len(codes) > 2:
            continue
        # A street that is made of several ways lists their ids, in either order.
        seen: dict[tuple[str, ...], int] = {}
        parts = (re.findall(r"[^\s,\[\]]+", text) if text[:1] == "[" else [text] for text in texts)
        ids = ints([seen.setdefault(tuple(sorted(part)), len(seen)) for part in parts])[codes]
        given = ~np.array(list(map(is_blank, texts)))[codes[rows]]
        # An id that more than two rows bear is a whole street's, so the costs must agree as well.
        own = np.bincount(ids)[ids[rows]] == 2
        keys = [np.where(own, 0.0, values)[given] for values in alike]
        found = _paired(listing, rows[given], cost, [*keys, ids[rows[given]].astype(np.float64)])
        if len(found[0]):
            return found, f"as they share their {quoted(key)}"
    return (ints(), ints()), ""


def _is_id(key: str) -> bool:
    # networkx numbers the parallel links of each pair by "key", from 0.
    return role_of(key) == "id" and words(key) != ["key"]
