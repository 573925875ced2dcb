"""Which two columns hold the ends of links."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

from netbrace.model.quoting import quoted, some
from netbrace.reading.language.lexicon import END_MARKS
from netbrace.reading.language.twins import Likeness, twins
from netbrace.reading.language.vocabulary import meaning, role_of, words
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.headings import recurs
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.text.numerals import text_of
from solvers.runtime.errors import InputError

_SAMPLE = 2000
_CAN_BE_AN_END = (None, "source", "target", "site", "place")


def named_ends(table: Records, options: Options) -> tuple[str | None, str | None]:
    """Return the keys whose headings say that they hold the links' ends."""
    taken = {table.named(name) for name in options.columns.values()}
    free = [key for key in table.keys if key not in taken]
    sources, targets = (_called(role, free) for role in ("source", "target"))
    if options.columns.keys().isdisjoint(("source", "target")) and not _plain(sources[:1] + targets[:1]):
        # A lone letter can as well be a quantity, as b is beside r and x.
        pairs = _twin_ends(table, free, bool(sources and targets)) or [
            pair for pair in itertools.product(sources, targets) if tuple(map(str.lower, pair)) in END_MARKS
        ]
        if pairs:
            sources, targets = map(list, zip(*pairs, strict=True))
        elif not (sources and targets and share_sites(table, sources[0], targets[0])):
            sources, targets = (
                [key for key in keys if len(key) > 1 or not key.isascii()] for keys in (sources, targets)
            )
    if not (_agree(table, sources) and _agree(table, targets)):
        # Where ids and names differ, `id_ends` tells which of the two is at fault.
        sources, targets = ([key for key in keys if not _is_id(key)] or keys for keys in (sources, targets))
        sources, targets = (
            [k for k in keys if words(k)[-1:] != ["name"]] or keys for keys in (sources, targets)
        )
    source = _one(table, "source", sources, options)
    targets.sort(key=lambda key: _is_id(key) != _is_id(source or ""))
    return source, _one(table, "target", targets, options)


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
        own = _first(table, known)
        free.sort(key=lambda key: (_loops(table, key, known), -len(_first(table, key) & own)))
    if len(free) < (1 if known else 2):
        raise InputError(
            f"{table.where(0)}: found no two columns for the ends of links "
            f"among {some(table.keys)}; name them with "
            "--column source=NAME --column target=NAME, or give --delimiter"
        )
    if table.headed and not known and (pair := _by_values(table, free)):
        remarks.doubt(
            f"{table.where()}: took {quoted(pair[0])} and {quoted(pair[1])} as the ends, because they have "
            "values in common; see --column"
        )
        return pair
    source, target = source or free[0], target or free[0 if known else 1]
    unsure = len(free) > 3 or (len(table) > 2 and not share_sites(table, source, target))
    tell = remarks.doubt if table.headed and unsure else remarks.note
    tell(
        f"{table.where()}: took {quoted(source)} and {quoted(target)} as the ends, by position; see --column"
    )
    first = table.body.texts(0) if len(table) > 2 and not table.headed and options.header is None else []
    if first and not any(map(table.holds_numbers, table.keys)) and not recurs(table.body, 0, first):
        remarks.doubt(f"{table.where(0)}: took {some(first)} as a link; if that is the header, give --header")
    return source, target


def id_ends(table: Records, ends: tuple[str, str]) -> tuple[str, str] | None:
    """Return the columns with the ids of the sites that `ends` name, as "From ID" beside "From"."""
    allowed = {*words(ends[0]), "site", "node"}
    for pair in twins([key for key in table.keys if key not in ends]):
        if role_of(pair.shared[-1]) == "id" and allowed.issuperset(pair.shared[:-1]):
            return pair.source, pair.target
    return None


def share_sites(table: Records, first: str, second: str) -> bool:
    """Tell whether two columns have values in common, as the ends of links nearly always do."""
    return not _first(table, first).isdisjoint(_first(table, second))


def _by_values(table: Table, keys: list[str]) -> tuple[str, str] | None:
    """Return the first neighbouring columns that share sites, if the two leading ones do not."""
    if len(keys) < 3 or share_sites(table, *keys[:2]):
        return None
    for first, second in itertools.pairwise(keys[1:]):
        fractions = table.holds_numbers(first) and any("." in name for name in _first(table, first))
        if not fractions and share_sites(table, first, second) and not _loops(table, first, second):
            return first, second
    return None


def _loops(table: Records, first: str, second: str) -> bool:
    """Tell whether two columns are alike in so many rows that they are hardly the ends of links."""
    rows = list(zip(table.column(first)[:_SAMPLE], table.column(second)[:_SAMPLE], strict=True))
    return 5 * sum(u == v for u, v in rows) > len(rows)


def _called(role: str, keys: list[str]) -> list[str]:
    """Return the keys that name the role best."""
    ranks = {key: (m.doubtful, m.fit) for key in keys if (m := meaning(key)) and m.role == role}
    return [key for key, rank in ranks.items() if rank == min(ranks.values())]


def _plain(keys: list[str]) -> bool:
    return sum(1 for sense in map(meaning, keys) if sense and not sense.doubtful) == 2


def _twin_ends(table: Records, keys: list[str], lettered: bool) -> list[tuple[str, str]]:
    """Return the surest twins. Those without a word for a site need their values as evidence."""
    found = twins(keys)
    pairs = [(pair.source, pair.target) for pair in found if pair.likeness is Likeness.SITES]
    if pairs:
        return [pair for pair in pairs if share_sites(table, *pair)] or pairs
    leading = [key for key in keys if role_of(key) in _CAN_BE_AN_END][:2]
    if lettered or not found or (len(leading) == 2 and _link_up(table, *leading)):
        return []
    return [(pair.source, pair.target) for pair in found if share_sites(table, pair.source, pair.target)][:1]


def _link_up(table: Records, first: str, second: str) -> bool:
    """Tell whether two columns share values, and the first is not just a count of the rows."""
    names = _first(table, first)
    counts = len(names) == min(len(table), _SAMPLE) and all(map(str.isdigit, names))
    return not counts and share_sites(table, first, second)


def _one(table: Records, role: str, keys: list[str], options: Options) -> str | None:
    if role in options.columns:
        return table.find(role, options.columns)
    if not _agree(table, keys):
        raise InputError(
            f"{table.where()}: each of {some(keys)} could be the {role}; choose with --column {role}=NAME"
        )
    return keys[0] if keys else None


def _is_id(key: str) -> bool:
    return "id" in map(role_of, words(key))


def _agree(table: Records, keys: list[str]) -> bool:
    return all(_interchangeable(table.column(keys[0]), table.column(key)) for key in keys[1:])


def _interchangeable(first: Sequence[Any], second: Sequence[Any]) -> bool:
    """Tell whether two columns name the same sites, as an id and a name do."""
    pairs = set(zip(map(str, first), map(str, second), strict=True))
    return len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs})


def _first(table: Records, key: str) -> set[str]:
    return {
        text_of(cell).removesuffix(".0") for cell in table.column(key)[:_SAMPLE] if cell not in (None, "")
    }


def _numbers_rows(table: Table, keys: list[str]) -> bool:
    """Tell whether the first column identifies the link, and the next two share their sites."""
    if table.headed and keys[0] == "column 1":
        return True
    first, second, third = (_first(table, key) for key in keys[:3])
    distinct = len(first) == min(len(table), _SAMPLE)
    if not table.holds_numbers(keys[2]):
        return distinct and first.isdisjoint(second) and not second.isdisjoint(third)
    if table.holds_numbers(keys[0]):
        # More rows than sites cannot all begin at a site of their own.
        return (
            table.headed and distinct and len(second | third) < len(first) and share_sites(table, *keys[1:3])
        )
    return distinct and table.holds_numbers(keys[1]) and len(keys) > 3
