"""The sites that a table of links names, each once however it is spelled."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from netbrace.model.names import plain_name
from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.listing import labelled
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.text.numerals import is_error, text_of
from netbrace.reading.text.spans import Spans, distinct
from solvers.runtime.arrays import Ints
from solvers.runtime.errors import InputError

_FLOAT = re.compile(r"-?\d+\.0+")
# Punctuation after a letter, a leading hash and leading zeros are easily typed in two ways.
_SLIPS = re.compile(r"[ .'#0_-](?:(?<=[^\W\d_][ .'_-])[ .'_-]*|(?<=\n#)#*|(?<=\n0)0*(?=\d))")
_ACCENTS = re.compile("[\u0300-\u036f]")
# The Cyrillic letters that look like Latin ones.
_LATIN = str.maketrans("\u0430\u0432\u0435\u043a\u043c\u043d\u043e\u0440\u0441\u0442\u0445", "abekmhopctx")


def named_sites(
    table: Table, keys: tuple[str, str], id_keys: tuple[str, str] | None, remarks: Remarks
) -> tuple[Sites, Ints, Ints]:
    """Return the sites in the order in which they first appear, and each link's source and target."""
    names, ends = _numbered(table, keys, remarks)
    _refuse_non_names(table, keys, names, ends)
    sites = Sites(names=tuple(names))
    if id_keys:
        sites, ends = _with_ids(table, id_keys, sites, ends, remarks)
    else:
        _warn_of_lookalikes(names, table, remarks)
    return sites, ends[::2].copy(), ends[1::2].copy()


def _numbered(table: Table, keys: tuple[str, str], remarks: Remarks) -> tuple[list[str], Ints]:
    """Return the distinct names of two columns, read row by row, and each cell's place among them."""
    spellings, ends = distinct(_alternating(*map(table.column, keys)))
    if _are_tidy(spellings):
        names = spellings
    else:
        _refuse_stray_quotes(table, spellings, ends)
        # Tidying each distinct spelling, and not each cell, is what keeps a long table fast.
        names, site_of = distinct(list(map(text_of, spellings)))
        ends = site_of[ends]
    limits.enforce(len(names), limits.SITES, "sites", table.where())
    same = _whole_numbers(names, ends, table, keys, remarks) or _plainly_typed(names, table, remarks)
    if same is None:
        return names, ends
    names, merged = distinct(same)
    return names, merged[ends]


def _are_tidy(spellings: list[Any]) -> bool:
    """Tell at a glance that tidying would change none of them."""
    text = "|".join(spellings) if set(map(type, spellings)) == {str} else "\n"
    return (
        text.isascii() and text.isprintable() and not any(s in f"|{text}|" for s in ("| ", " |", "  ", '="'))
    )


def _refuse_stray_quotes(table: Table, spellings: list[Any], ends: Ints) -> None:
    if delimiter := table.body.delimiter:
        for number, cell in enumerate(spellings):
            if "\n" in cell and delimiter in cell:
                row = int((ends == number).argmax()) // 2
                raise InputError(f"{table.where(row)}: a stray quote joins several rows into {quoted(cell)}")


def _alternating(tails: Sequence[Any], heads: Sequence[Any]) -> Sequence[Any]:
    if isinstance(tails, Spans) and isinstance(heads, Spans):
        return tails.alternating(heads)
    cells: list[Any] = [""] * (2 * len(tails))
    cells[::2], cells[1::2] = tails, heads
    return cells


def _whole_numbers(
    names: list[str], ends: Ints, table: Table, keys: tuple[str, str], remarks: Remarks
) -> list[str] | None:
    """Return the names without ".0", if a program wrote just one of the columns as floats."""
    if bool(_FLOAT.fullmatch(names[ends[0]])) == bool(_FLOAT.fullmatch(names[ends[1]])):
        return None
    floating = np.array([bool(_FLOAT.fullmatch(name)) for name in names])[ends].reshape(-1, 2)
    if (floating != floating[0]).any():
        return None
    side = int(floating[0].argmax())
    remarks.warn(
        f"{table.where()}: each site under {quoted(keys[side])} is like {quoted(names[ends[side]])}, "
        "and is taken as that whole number"
    )
    return [name.partition(".")[0] if _FLOAT.fullmatch(name) else name for name in names]


def _plainly_typed(names: list[str], table: Table, remarks: Remarks) -> list[str] | None:
    """Return the first spelling of each name, if some differ only in the shape of their punctuation."""
    if (text := "".join(names)).isascii() and "`" not in text:
        return None
    first: dict[str, str] = {}
    same = [first.setdefault(plain_name(name), name) for name in names]
    if len(first) == len(names):
        return None
    odd = [name for name, usual in zip(names, same, strict=True) if name != usual]
    remarks.doubt(
        f"{table.where()}: took {quoted(odd[0])} and {quoted(first[plain_name(odd[0])])} as one site"
        + (f", and likewise for {some(odd[1:])}" if odd[1:] else "")
        + "; they differ only in the shape of a character"
    )
    return same


def _refuse_non_names(table: Table, keys: tuple[str, str], names: list[str], ends: Ints) -> None:
    # Both the empty name and a spreadsheet's errors sort before "$".
    for name in (name for name in names if name < "$" or name[:4] == "Err:"):
        if not name or is_error(name):
            row, end = divmod(int((ends == names.index(name)).argmax()), 2)
            cause = f", but {quoted(name)} from a formula" if name else ""
            raise InputError(f"{table.where(row)}: the link has no site under {quoted(keys[end])}{cause}")


def _with_ids(
    table: Table, keys: tuple[str, str], sites: Sites, ends: Ints, remarks: Remarks
) -> tuple[Sites, Ints]:
    """Let sites answer to their ids too, and go by those where two sites have one name."""
    ids, by_id = _numbered(table, keys, Remarks())
    if "" in ids or any(map(is_error, ids)):
        return sites, ends
    label = np.empty(len(ids), dtype=np.int64)
    label[by_id[::-1]] = ends[::-1]
    if len(odd := np.flatnonzero(label[by_id] != ends)):
        both = (quoted(sites.names[site]) for site in (label[by_id[odd[0]]], ends[odd[0]]))
        remarks.doubt(
            f"{table.where(int(odd[0]) // 2)}: {quoted(ids[by_id[odd[0]]])} is the id of both "
            f"{' and '.join(both)}, which stay two sites; to go by the ids, name their columns with --column"
        )
        return sites, ends
    if len(ids) == len(sites.names):
        return Sites(names=sites.names, ids=tuple(ids)), ends
    shared = [sites.names[site] for site in np.flatnonzero(np.bincount(label) > 1)]
    remarks.doubt(f"{table.where()}: several sites are called {some(shared)}; their ids tell them apart")
    names = labelled(ids, [sites.names[site] for site in label], table.where(), Remarks())
    return Sites(names=tuple(names), ids=tuple(ids)), by_id


def _warn_of_lookalikes(names: list[str], table: Table, remarks: Remarks) -> None:
    text = "\n".join(["", *names, ""]).casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).translate(_LATIN)
    keys = _SLIPS.sub("", text.replace(".0\n", "\n")).split("\n")[1:-1]
    if len(set(keys)) == len(names):
        return
    seen: dict[str, str] = {}
    for name, key in zip(names, keys, strict=True):
        other = seen.setdefault(key, name)
        if other != name:
            remarks.doubt(
                f"{table.where()}: {quoted(other)} and {quoted(name)} are different sites; "
                "if they are one, spell them alike"
            )
            return
