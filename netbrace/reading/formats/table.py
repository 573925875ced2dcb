"""Tables in text files and workbooks, whether of links, of sites or a matrix of costs."""

from __future__ import annotations

import re
from collections.abc import Collection

from netbrace.model.quoting import quoted
from netbrace.reading.gis.wkt import geometry_key, list_geometries
from netbrace.reading.listing import Listing, unlinked
from netbrace.reading.meaning.sites import coordinate_keys
from netbrace.reading.options import Options
from netbrace.reading.overlay import with_sites
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.delimited import read_delimited
from netbrace.reading.tables.ends import named_ends
from netbrace.reading.tables.link_table import list_links
from netbrace.reading.tables.matrix import find_square, list_matrix
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.tables.opening import network_sheets
from netbrace.reading.tables.site_table import lists_sites, table_sites
from netbrace.reading.text.spans import distinct_texts
from solvers.runtime.errors import InputError

_FOREIGN = {
    "Graphviz": r"^[ \t]*(strict[ \t]+)?(di)?graph\b[^\n,;]{0,200}\{",
    "Pajek": r"^\*vertices[ \t]+\d",
    "DIMACS": r"^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$",
    "Matrix Market": r"\A%%MatrixMarket",
}


def read(given: Input) -> Listing:
    """Read what shows the sign of no other format."""
    source, options, remarks = given.source, given.options, given.remarks
    if source.is_workbook:
        return _list_workbook(given)
    for kind, sign in _FOREIGN.items() if options.format is None else ():
        if re.search(sign, given.head, re.IGNORECASE | re.MULTILINE):
            raise InputError(
                f"{source.name}: {kind} files are not read; convert it to GraphML or a table of links"
            )
    grid = read_delimited(given.text, source.name, options, remarks)
    return list_grid(grid, source.stem, options, remarks, given.known)


def list_grid(
    grid: Grid, name: str, options: Options, remarks: Remarks, known: Collection[str] = ()
) -> Listing:
    """List a grid. With `known`, the names of a network's sites, it is a table of those sites."""
    if not known and (square := find_square(grid, options)):
        return list_matrix(grid, square, name, options, remarks)
    table = Table.of(_without_counts(grid, options, remarks), options, remarks)
    if mapped := _as_map(table, name, options, remarks, known):
        return mapped
    if not known and not lists_sites(table, options):
        return list_links(table, name, options, remarks)
    sites = table_sites(table, options, remarks, known)
    if not known and not sites.placed.any() and not options.sites:
        raise InputError(
            f"{grid.origin}: these sites have no coordinates and no links; give the links as the input "
            "and this file as --sites, or name the coordinates with --column lat=NAME --column lon=NAME"
        )
    return unlinked(name, "table of sites", sites, grid.origin, remarks)


def _as_map(
    table: Table, name: str, options: Options, remarks: Remarks, known: Collection[str]
) -> Listing | None:
    """List a table that has geometries as a map's layer, unless it says more without them."""
    key = geometry_key(table)
    if key is None:
        return None
    linked = not known and all(named_ends(table, options))
    if not linked and coordinate_keys(table, options) and "LINE" not in str(table.column(key)[0]).upper():
        return None
    try:
        listing = list_geometries(table, key, name, options, remarks.copy(), known)
    except InputError as error:
        if not linked:
            raise
        listing = list_links(table, name, options, remarks)
        remarks.warn(f"{error}; so {quoted(key)} is not used")
        return listing
    remarks.extend(listing.remarks)
    return listing


def _without_counts(grid: Grid, options: Options, remarks: Remarks) -> Grid:
    """Drop the first line of an edge list if it gives the numbers of sites and links."""
    if len(grid.columns) < 2 or len(grid) < 3 or not grid.delimiter or options.header:
        return grid
    sites, links, *others = grid.texts(0)
    if options.header is False and not others:
        return grid
    if any(others) or not (sites.isascii() and sites.isdigit()) or links != str(len(grid) - 1):
        return grid
    rest = grid.rows(1)
    names = {name for column in rest.columns[:2] for name in distinct_texts(column)[0]}
    # Without further columns the line looks like any link, so both numbers have to be right.
    if not others and str(len(names)) != sites:
        return grid
    tell = remarks.doubt if not others and names >= {sites, links} else remarks.note
    tell(f"{grid.where(0)}: taken as the numbers of sites and links; if it is a link, give --no-header")
    if str(len(names)) != sites:
        remarks.doubt(f"{grid.where(0)}: {sites} sites are announced, but the links name {len(names):,}")
    return rest


def _list_workbook(given: Input) -> Listing:
    """List the sheet of links, with the sheet of sites if there is one."""
    name, options, remarks = given.source.stem, given.options, given.remarks
    main, *others = network_sheets(given.source, options, remarks, bool(given.known))
    listing = list_grid(main, name, options, remarks, given.known)
    for grid in others:
        known = set(map(str, listing.sites.names))
        listing = with_sites(listing, list_grid(grid, name, options.for_side_file(), Remarks(), known))
    return listing
