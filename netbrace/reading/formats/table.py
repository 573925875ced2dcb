"""Tables in text files and workbooks, whether of links, of sites or a matrix of costs."""

from __future__ import annotations

import re
from collections.abc import Collection

from netbrace.model.quoting import quoted, some
from netbrace.reading.listing import Listing, unlinked
from netbrace.reading.options import Options
from netbrace.reading.overlay import overlay
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.delimited import read_delimited
from netbrace.reading.tables.link_table import list_links
from netbrace.reading.tables.matrix import find_square, list_matrix
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.tables.opening import only_sheet, roles_of
from netbrace.reading.tables.site_table import lists_sites, table_sites
from netbrace.reading.tables.workbook import read_workbook
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_OF_SITES = {"x", "lat", "max_degree", "max_in_degree"}
_ENDS = {"source", "target"}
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
        return list_workbook(source, options, remarks, given.known)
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
    table = Table.of(_without_counts(grid, remarks), options, remarks)
    if not known and not lists_sites(table, options):
        return list_links(table, name, options, remarks)
    sites = table_sites(table, options, remarks, known)
    if not known and not sites.placed.any() and not options.sites:
        raise InputError(
            f"{grid.origin}: these sites have no coordinates and no links; give the links as the input "
            "and this file as --sites, or name the coordinates with --column lat=NAME --column lon=NAME"
        )
    return unlinked(name, "table of sites", sites, grid.origin, remarks)


def _without_counts(grid: Grid, remarks: Remarks) -> Grid:
    """Drop the first line of an edge list if it gives the numbers of sites and links."""
    if len(grid.columns) != 3 or grid.delimiter != " ":
        return grid
    sites, links, third = grid.texts(0)
    if third or not sites.isdigit() or links != str(len(grid) - 1):
        return grid
    remarks.note(f"{grid.where(0)}: taken as the numbers of sites and links")
    return grid.rows(1)


def list_workbook(source: Source, options: Options, remarks: Remarks, known: Collection[str] = ()) -> Listing:
    """List the sheet of links, with the sheet of sites if there is one."""
    sheets = read_workbook(source, options.sheet)
    roles = {title: roles_of(grid, options) for title, grid in sheets.items()}
    of_sites = [title for title in sheets if roles[title] & _OF_SITES and not roles[title] >= _ENDS]
    of_links = [title for title in sheets if roles[title] >= _ENDS or find_square(sheets[title], options)]
    # A sheet of requirements has ends too.
    of_links = [title for title in of_links if "k" not in roles[title]] or of_links
    tables = [title for title, grid in sheets.items() if len(grid.columns) > 1 and len(grid) > 1]
    unknown = [title for title in tables if title not in of_sites and "k" not in roles[title]]
    main = only_sheet((of_sites if known else of_links or of_sites) or unknown or list(sheets), source.name)
    listing = list_grid(sheets[main], source.stem, options, remarks, known)
    used = [main]
    if main not in of_sites and len(of_sites) == 1 and not options.sites and not known:
        used += of_sites
        grid, names = sheets[of_sites[0]], set(map(str, listing.sites.names))
        given = list_grid(grid, source.stem, options.for_side_file(), remarks, names).sites
        listing = overlay(listing, given, grid.origin, remarks)
    if unused := [title for title in sheets if title not in used]:
        tell = remarks.warn if set(unused) & set(tables) and not known else remarks.note
        tell(f"{source.name}: read {' and '.join(map(quoted, used))}, and not {some(unused)}; see --sheet")
    return listing
