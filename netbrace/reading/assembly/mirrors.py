"""Links that are listed once in each direction. Undirected, their two rows are no redundancy."""

from __future__ import annotations

import re

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading.language.lexicon import LINK_NOUNS
from netbrace.reading.language.vocabulary import folded_set, role_of, words
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank, text_of
from netbrace.reading.text.spans import distinct
from solvers.runtime.arrays import Floats, Ints, floats, ints, ranks

Mirrors = tuple[Ints, Ints]

_DIGITS = 9
"""Two directions are often measured apart, and so agree only nearly."""


def mirror_rows(listing: Listing, cost: Floats, options: Options, remarks: Remarks) -> Mirrors:
    """Return the first row and the later, opposite row of each link that is listed twice."""
    if options.mirrored == "keep" or (options.mirrored is None and listing.parallel):
        return ints(), ints()
    ids = _pair_ids(listing, slice(None))
    both = _both_ways(ids)
    if not len(both):
        return ints(), ints()
    (first, later), reason = _mirrors(listing, ids, both, cost, options)
    if len(first):
        dearer = "" if (_rounded(cost[first]) == _rounded(cost[later])).all() else " at the higher cost"
        (remarks.note if options.mirrored else remarks.doubt)(
            f"{listing.links.where()}: {2 * len(first):,} opposite rows are read as "
            f"{counted(len(first), 'link')}{dearer}, {reason}; --mirrored keep makes them parallel links, "
            "and --directed one-way ones"
        )
        both = _both_ways(np.delete(ids, np.concatenate([first, later])))
    if len(both):
        others = f", as for {counted(len(both) - 1, 'other pair')} of sites" if len(both) > 1 else ""
        remarks.warn(
            f"{listing.link_at(int((ids >> 1 == both[0]).argmax()))} is also listed the other way, which "
            f"makes two parallel links{others}; --mirrored merge makes them one, and --directed one-way ones"
        )
    return first, later


def _mirrors(listing: Listing, ids: Ints, both: Ints, cost: Floats, options: Options) -> tuple[Mirrors, str]:
    """Return the mirrors among the pairs of sites that are joined `both` ways, and why they are taken so."""
    id_keys = list(filter(_is_id, listing.links.keys))
    # If every row has a mirror, each site is as often a source as a target. That is quick to rule out.
    balanced = listing.source.sum() == listing.target.sum()
    if not (options.mirrored or balanced or id_keys):
        return (ints(), ints()), ""
    rows = np.flatnonzero(np.isin(ids >> 1, both))
    if options.mirrored:
        return _paired(listing, rows, cost, []), "as --mirrored says"
    alike = [_rounded(values[rows]) for values in (cost, listing.measured) if values is not None]
    if balanced:
        found = _paired(listing, rows, cost, alike)
        if 2 * len(found[0]) == (listing.source != listing.target).sum():
            return found, "as every row has a mirror of equal cost"
    for key in id_keys:
        found = _by_id(listing, key, rows, cost, alike)
        if len(found[0]):
            return found, f"as they share their {quoted(key)}"
    return (ints(), ints()), ""


def _pair_ids(listing: Listing, rows: Ints | slice) -> Ints:
    """Number each row by its pair of sites, and in the lowest bit by its direction."""
    source, target = listing.source[rows], listing.target[rows]
    pairs: Ints = np.minimum(source, target) * len(listing.sites.names) + np.maximum(source, target)
    return pairs << 1 | (source > target)


def _both_ways(ids: Ints) -> Ints:
    """Return the pairs of sites that are joined in both directions."""
    ordered = np.sort(ids)
    both: Ints = ordered[1:][(ordered[1:] ^ ordered[:-1]) == 1] >> 1
    return both


def _rounded(values: Floats) -> Floats:
    fraction, exponent = np.frexp(np.nan_to_num(values))
    return np.ldexp(fraction.round(_DIGITS), exponent)


def _paired(listing: Listing, rows: Ints, cost: Floats, alike: list[Floats]) -> Mirrors:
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


def _by_id(listing: Listing, key: str, rows: Ints, cost: Floats, alike: list[Floats]) -> Mirrors:
    column = listing.links.column(key)
    cells, ids = distinct(column)
    if (len(cells) == len(ids) and "[" not in "".join(map(str, cells))) or (len(cells) == 1 and len(ids) > 2):
        return ints(), ints()
    # A street that is made of several ways lists their ids, in either order.
    texts = ["" if is_blank(cell) else text_of(cell) for cell in cells]
    lists = [tuple(sorted(re.findall(r"[^\s,\[\]]+", text))) if text[:1] == "[" else text for text in texts]
    given = np.array(list(map(bool, texts)))[ids[rows]]
    ids = distinct(lists)[1][ids]
    # An id that more than two rows bear is a whole street's, so the costs must agree as well.
    own = np.bincount(ids)[ids[rows]] == 2
    keys = [np.where(own, 0.0, values)[given] for values in alike]
    return _paired(listing, rows[given], cost, [*keys, floats(ids[rows[given]])])


def _is_id(key: str) -> bool:
    # networkx numbers the parallel links of each pair by "key", from 0.
    own = [word for word in words(key) if word not in folded_set(LINK_NOUNS)]
    return "id" in (role_of(key), role_of(" ".join(own))) and words(key) != ["key"]
