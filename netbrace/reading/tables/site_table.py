"""A table with a site in each row."""

from __future__ import annotations

from collections.abc import Collection

import attrs

from netbrace.model.names import loose_name
from netbrace.model.quoting import quoted, some
from netbrace.options.reading import SITE_ROLES
from netbrace.reading import limits
from netbrace.reading.language.vocabulary import Fit, meaning, role_of
from netbrace.reading.listing import positions
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import Sites, coordinate_keys, describe
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.end_places import coordinate_of
from netbrace.reading.tables.ends import named_ends, share_sites
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.text.numerals import is_blank, is_error, text_of
from solvers.runtime.errors import InputError

_BY_POSITION = {1: ("max_degree",), 2: ("x", "y"), 3: ("x", "y", "max_degree")}
_NAMING = ("site", "place", "id")
_SAMPLE = 200


def lists_sites(table: Table, options: Options) -> bool:
    """Tell a table of sites from a table of links."""
    ends = named_ends(table, options)
    if {"source", "target"} & options.columns.keys():
        return False
    measured = any(role_of(key) in ("cost", "price", "weight", "length") for key in table.keys)
    # Beside a length and no y, x is a reactance.
    if measured and table.candidates("x") and not table.candidates("y") and not table.candidates("lat"):
        return bool(options.columns.keys() & set(SITE_ROLES))
    if _has_site_headings(table, options) and not any(map(coordinate_of, table.keys)):
        # Sites can have a "Source" and a "Z", but the two ends of links are named alike.
        if not (ends[0] and ends[1]) or table.holds_numbers(ends[0]) != table.holds_numbers(ends[1]):
            return True
        # They can also have a "Name 1" and a "Name 2".
        counted = all(sense is None or sense.doubtful for sense in map(meaning, ends))
        return (
            counted
            and bool(table.candidates("y") or table.candidates("lon"))
            and not share_sites(table, ends[0], ends[1])
        )
    if any(ends) or measured:
        return False
    # With no heading to go by: the second end of a link is a name, and never a fraction.
    keys = table.keys
    if not 2 <= len(keys) <= 4 or not all(map(table.holds_numbers, keys[1:])):
        return False
    first, second = (set(table.names(key)[:_SAMPLE]) for key in keys[:2])
    if first & second and not table.holds_numbers(keys[0]):
        return False
    if len(keys) > 2 and len(first) < min(len(table), _SAMPLE):
        return False
    fractions = any("." in cell or "," in cell for cell in second) and 2 * len(first & second) < len(second)
    return fractions or (len(keys) == 3 and not table.holds_numbers(keys[0]))


def _has_site_headings(table: Table, options: Options) -> bool:
    if options.columns.keys() & set(SITE_ROLES[1:]):
        return True
    return (
        any(
            (sense := meaning(key))
            and sense.role in ("x", "lat", "max_degree", "max_in_degree")
            and sense.fit < Fit.PARTIAL
            for key in table.keys
        )
        or any(key.casefold() in ("wkt", "geometry") for key in table.keys)
        or (bool(table.candidates("lat")) and bool(table.candidates("lon")))
    )


def table_sites(table: Table, options: Options, remarks: Remarks, known: Collection[str] = ()) -> Sites:
    """Read the sites. Of several columns of names, the one that matches most of `known` is taken."""
    if not len(table):
        raise InputError(f"{table.where()}: there is a header, but no sites")
    limits.enforce(len(table), limits.SITES, "sites", table.where())
    key = name_key(table, options, known) or _first_text(table)
    guessed: tuple[str, ...] = ()
    if not _has_site_headings(table, options):
        key, columns = _by_position(table, key, options, remarks, bool(known))
        options, guessed = attrs.evolve(options, columns={**options.columns, **columns}), (*columns.values(),)
    if key is None and not known:
        remarks.note(f"{table.where()}: no column has names, so sites are numbered from 1")
        return describe([str(row + 1) for row in range(len(table))], table, options, remarks)
    key = key or table.keys[0]
    if role_of(key) in SITE_ROLES[1:] and "site" not in options.columns:
        raise InputError(f"{table.where()}: no column has the sites' names; give one with --column site=NAME")
    names = table.names(key)
    if "" in names:
        raise InputError(f"{table.where(names.index(''))}: the site has no name under {quoted(key)}")
    if failed := next(filter(is_error, names), None):
        raise InputError(f"{table.where(names.index(failed))}: {quoted(failed)} from a formula is no site")
    positions(names, table)
    remarks.note(f"{table.where()}: site names from {quoted(key)}")
    sites = attrs.evolve(describe(names, table, options, remarks), guessed=guessed)
    if not sites.placed.any() and coordinate_keys(table, options) is None:
        spare = _spare_numbers(table, key, options)
        if len(spare) > 1:
            remarks.warn(
                f"{table.where()}: {some(spare)} are not used; name coordinates with --column lat=NAME"
            )
    return sites


def name_key(records: Records, options: Options, known: Collection[str] = ()) -> str | None:
    """Return the field with the sites' names, if a heading shows one."""
    if "site" in options.columns:
        return records.find("site", options.columns)
    keys = [key for role in _NAMING for key in records.keys if role_of(key) == role]
    if len(keys) == 1 and not known:
        return keys[0]

    def merit(key: str) -> tuple[int, bool]:
        names = {text_of(cell) for cell in records.column(key) if cell is not None} - {""}
        return sum(name in known or loose_name(name) in known for name in names), len(names) == len(records)

    merits = {key: merit(key) for key in keys}
    best = max(keys, key=merits.__getitem__, default=None)
    if known and (best is None or 2 * merits[best][0] < min(len(known), len(records))):
        # Whatever its heading, a column that has most of the network's sites, each once, names them.
        others = {key: merit(key) for key in records.keys if role_of(key) is None}
        fitting = (key for key, (count, once) in others.items() if once and 2 * count > len(records))
        return next(fitting, best)
    return best


def _first_text(table: Table) -> str | None:
    free = [key for key in table.keys if role_of(key) not in SITE_ROLES[1:]]
    texts = (
        key for key in free if not table.holds_numbers(key) and not all(map(is_blank, table.column(key)))
    )
    return next(texts, None) or (free[0] if table.headed and free[:1] == [table.keys[0]] else None)


def _spare_numbers(table: Table, names: str | None, options: Options) -> list[str]:
    used = {names, *map(table.named, options.claimed)}
    return [key for key in table.keys if key not in used and not role_of(key) and table.holds_numbers(key)]


def _by_position(
    table: Table, key: str | None, options: Options, remarks: Remarks, named: bool
) -> tuple[str | None, dict[str, str]]:
    if key is None and (named or len(table.keys) > 2):
        key = table.keys[0]
    numeric = _spare_numbers(table, key, options)
    claimed = any(map(table.named, options.claimed))
    if named and (claimed or (table.headed and not numeric and len(table.keys) > 1)):
        return key, {}
    if len(numeric) not in _BY_POSITION:
        raise InputError(
            f"{table.where()}: found no coordinates or port limits among {some(table.keys)}; name them with "
            "--column lat=NAME --column lon=NAME (or x and y, or max_degree)"
        )
    columns = dict(zip(_BY_POSITION[len(numeric)], numeric, strict=True))
    taken = ", ".join(f"{quoted(other)} as {role}" for role, other in columns.items())
    remarks.doubt(
        f"{table.where()}: read as sites, with {taken}, by position; "
        "--column ROLE=NUMBER names other roles, such as lat and lon, or source and target"
    )
    return key, columns
