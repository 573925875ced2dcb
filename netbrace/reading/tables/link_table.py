"""A table with a link in each row."""

from __future__ import annotations

import ast
import collections
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.language.vocabulary import meaning, role_of
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Entries, Records
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import text_of
from netbrace.reading.tables.end_places import coordinate_of, placed_ends
from netbrace.reading.tables.headings import recurs
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.text.spans import Spans
from solvers.runtime.arrays import Ints
from solvers.runtime.errors import InputError

_SAMPLE = 2000
_CAN_BE_AN_END = (None, "source", "target", "site", "place")


def list_links(table: Table, name: str, options: Options, remarks: Remarks) -> Listing:
    """Read links, and the sites that they name."""
    if not len(table):
        raise InputError(f"{table.where()}: there is a header, but no links")
    limits.enforce(len(table), limits.LINKS, "links", table.where())
    keys = end_keys(table, options, remarks)
    names, source, target = _numbered(table, keys)
    _warn_of_lookalikes(names, table, remarks)
    others = [key for key in table.keys if key not in keys and not coordinate_of(key)]
    links: Records = table
    spare = [key for key in others if role_of(key) is None and table.holds_numbers(key)]
    # pandas writes its row numbers first, under no heading.
    spare = [key for key in spare if key != "column 1"]
    by_position = None
    if not table.headed and table.body.delimiter == " " and options.cost is None:
        _refuse_ragged(table, [key for key in others if key not in spare])
    if not table.headed and others and str(table.column(others[0])[0]).startswith("{"):
        links = _attribute_dictionaries(table, others[0])
    elif not table.headed and spare and options.cost is None:
        by_position, spare = _cost_by_position(table, spare, remarks), []
    return Listing(
        name=name,
        format="table of links",
        sites=placed_ends(Sites(names=names), (source, target), table, options, remarks),
        source=source,
        target=target,
        links=links,
        remarks=remarks,
        sites_declared=False,
        spare_numbers=tuple(spare),
        cost_key=by_position,
    )


def named_ends(table: Records, options: Options) -> tuple[str | None, str | None]:
    """Return the keys whose headings say that they hold the links' ends."""
    source, target = (_named_end(table, role, options) for role in ("source", "target"))
    return source, target


def _named_end(table: Records, role: str, options: Options) -> str | None:
    if role in options.columns:
        return table.find(role, options.columns)
    taken = {table.named(name) for name in options.columns.values()}
    senses = {
        key: sense
        for key in table.keys
        if (sense := meaning(key)) and sense.role == role and key not in taken
    }
    ranks = {key: (sense.doubtful, sense.fit) for key, sense in senses.items()}
    keys = [key for key, rank in ranks.items() if rank == min(ranks.values())]
    if not all(_interchangeable(table.column(keys[0]), table.column(key)) for key in keys[1:]):
        raise InputError(
            f"{table.where()}: each of {some(keys)} could be the {role}; choose with --column {role}=NAME"
        )
    return keys[0] if keys else None


def _interchangeable(first: Sequence[Any], second: Sequence[Any]) -> bool:
    """Tell whether two columns name the same sites, as an id and a name do."""
    pairs = set(zip(map(str, first), map(str, second), strict=True))
    return len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs})


def end_keys(table: Table, options: Options, remarks: Remarks) -> tuple[str, str]:
    """Return the keys of the links' two ends: by their headings, or else by position."""
    source, target = named_ends(table, options)
    if source and source == target:
        raise InputError(f"{table.where()}: {quoted(source)} cannot be both the source and the target")
    if source and target:
        remarks.note(f"{table.where()}: links run from {quoted(source)} to {quoted(target)}")
        return source, target
    free = [key for key in table.keys if role_of(key) in _CAN_BE_AN_END and key not in (source, target)]
    if len(free) > 2 and not (source or target) and _numbers_rows(table, free):
        free = free[1:]
    if known := source or target:
        free.sort(key=lambda key: -len(_first(table, key) & _first(table, known)))
    if len(free) < (1 if known else 2):
        raise InputError(
            f"{table.where(0)}: found no two columns for the ends of links "
            f"among {some(table.keys)}; name them with "
            "--column source=NAME --column target=NAME, or give --delimiter"
        )
    source, target = source or free[0], target or free[0 if known else 1]
    tell = remarks.warn if table.headed and len(free) > 3 else remarks.note
    tell(
        f"{table.where()}: took {quoted(source)} and {quoted(target)} as the ends, by position; see --column"
    )
    first = table.body.texts(0) if len(table) > 2 and not table.headed and options.header is None else []
    if first and not any(map(table.holds_numbers, table.keys)) and not recurs(table.body, 0, first):
        remarks.warn(f"{table.where(0)}: took {some(first)} as a link; if that is the header, give --header")
    return source, target


def _first(table: Table, key: str) -> set[str]:
    return set(map(text_of, table.column(key)[:_SAMPLE]))


def _numbers_rows(table: Table, keys: list[str]) -> bool:
    """Tell whether the first column identifies the link, and the next two share their sites."""
    if table.headed and keys[0] == "column 1":
        return True
    first, second, third = (_first(table, key) for key in keys[:3])
    distinct = len(first) == min(len(table), _SAMPLE)
    if not table.holds_numbers(keys[2]):
        return distinct and first.isdisjoint(second) and not second.isdisjoint(third)
    return distinct and not table.holds_numbers(keys[0]) and table.holds_numbers(keys[1]) and len(keys) > 3


def _numbered(table: Table, keys: tuple[str, str]) -> tuple[tuple[str, ...], Ints, Ints]:
    """Number the sites in the order in which they first appear."""
    spellings, spelled = _distinct(*map(table.column, keys))
    # Tidying each distinct spelling, and not each cell, is what keeps a long table fast.
    names: dict[str, int] = {}
    site_of = np.array([names.setdefault(text_of(cell), len(names)) for cell in spellings], dtype=np.int64)
    ends = site_of[spelled]
    if "" in names:
        row, end = divmod(int((ends == names[""]).argmax()), 2)
        raise InputError(f"{table.where(row)}: the link has no site under {quoted(keys[end])}")
    if delimiter := table.body.delimiter:
        for number, cell in enumerate(spellings):
            if "\n" in cell and delimiter in cell:
                row = int((spelled == number).argmax()) // 2
                raise InputError(f"{table.where(row)}: a stray quote joins several rows into {quoted(cell)}")
    return tuple(names), ends[::2].copy(), ends[1::2].copy()


def _distinct(tails: Sequence[Any], heads: Sequence[Any]) -> tuple[list[Any], Ints]:
    """Return the distinct cells of two columns, read row by row, and each cell's place among them."""
    if isinstance(tails, Spans) and isinstance(heads, Spans):
        return tails.alternating(heads).distinct()
    cells: list[Any] = [""] * (2 * len(tails))
    cells[::2], cells[1::2] = tails, heads
    places: dict[Any, int] = collections.defaultdict(itertools.count().__next__)
    spelled = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
    return list(places), spelled


def _warn_of_lookalikes(names: tuple[str, ...], table: Table, remarks: Remarks) -> None:
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault(name.lstrip("#").casefold(), name)
        if other != name:
            remarks.warn(
                f"{table.where()}: {quoted(other)} and {quoted(name)} are different sites; "
                "if they are one, spell them alike"
            )
            return


def _refuse_ragged(table: Table, keys: list[str]) -> None:
    """Without a header, a column that only some rows reach means that a value was split in two."""
    for key in keys if table.body.delimiter else ():
        cells = table.names(key)
        if "" in cells:
            row = next((row for row, cell in enumerate(cells) if bool(cell) != bool(cells[0])), 0)
            raise InputError(
                f"{table.where(row)}: this row's cells do not line up with the first row's; "
                "quote values that hold the delimiter, or name the costs' column with --cost NUMBER"
            )


def _cost_by_position(table: Table, spare: list[str], remarks: Remarks) -> str:
    _refuse_ragged(table, spare[1:])
    tell = remarks.warn if len(spare) > 1 else remarks.note
    tell(f"{table.where()}: there is no header; took {spare[0]} as the cost, by position; see --cost")
    return spare[0]


def _attribute_dictionaries(table: Table, key: str) -> Entries:
    """Read the third column of networkx.write_edgelist, as in `a b {'weight': 3}`."""
    rows = []
    for row, cell in enumerate(table.column(key)):
        try:
            fields = ast.literal_eval(cell or "{}")
        except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            raise InputError(f"{table.where(row)}: {quoted(cell)} is no dictionary of attributes")
        rows.append(fields)
    return Entries(rows, table.where(), "link", table.body.lines.tolist().__getitem__)
