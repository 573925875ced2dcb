"""A table with a link in each row."""

from __future__ import annotations

from netbrace.model.quoting import quoted
from netbrace.reading import limits
from netbrace.reading.language.statuses import status_of
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Entries, Records
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.end_names import named_sites
from netbrace.reading.tables.end_places import coordinate_of, placed_ends
from netbrace.reading.tables.ends import end_keys, id_ends
from netbrace.reading.tables.named_columns import Table
from solvers.runtime.errors import InputError


def list_links(table: Table, name: str, options: Options, remarks: Remarks) -> Listing:
    """Read links, and the sites that they name."""
    if not len(table):
        raise InputError(f"{table.where()}: there is a header, but no links")
    limits.enforce(len(table), limits.LINKS, "links", table.where())
    keys = end_keys(table, options, remarks)
    ids = None if {"source", "target"} & options.columns.keys() else id_ends(table, keys)
    sites, source, target = named_sites(table, keys, ids, remarks)
    others = [key for key in table.keys if key not in (*keys, *(ids or ())) and not coordinate_of(key)]
    links: Records = table
    spare = [key for key in others if role_of(key) is None and table.holds_numbers(key)]
    # pandas writes its row numbers first, under no heading.
    spare = [key for key in spare if key != "column 1" and not _is_spoken_for(table, key, options)]
    by_position = None
    if not table.headed and table.body.delimiter == " " and options.cost is None:
        _refuse_ragged(table, [key for key in others if key not in spare])
    described = [key for key in others if not table.headed and str(table.column(key)[0]).startswith("{")]
    if described and described[0] != others[0] and table.body.delimiter == " " and options.cost is None:
        raise InputError(
            f"{table.where(0)}: more than two names stand before the attributes; quote names that hold a "
            "space, or name the costs' column with --cost NUMBER"
        )
    if others and others[0] in described:
        links, spare = _attribute_dictionaries(table, others[0]), []
    elif not table.headed and spare and options.cost is None:
        by_position, spare = _cost_by_position(table, spare, remarks), []
    return Listing(
        name=name,
        format="table of links",
        sites=placed_ends(sites, (source, target), table, options, remarks),
        source=source,
        target=target,
        links=links,
        remarks=remarks,
        sites_declared=False,
        spare_numbers=tuple(spare),
        cost_key=by_position,
    )


def _is_spoken_for(table: Table, key: str, options: Options) -> bool:
    """Tell whether a column has a use other than as the cost, by an option or by its heading."""
    named = map(table.named, [*options.claimed, *options.columns.values()])
    return key in named or status_of(key) is not None or key.startswith("Unnamed: ")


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
    from netbrace.reading.text.dictionaries import parse_dictionary  # Few tables have any.

    rows = []
    for row, cell in enumerate(table.column(key)):
        if (fields := parse_dictionary(str(cell) or "{}")) is None:
            raise InputError(f"{table.where(row)}: {quoted(cell)} is no dictionary of attributes")
        rows.append(fields)
    return Entries(rows, table.where(), "link", table.body.lines.tolist().__getitem__, loose=True, coded=True)
