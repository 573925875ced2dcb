"""Reads a table from a text file or a workbook, and tells which sheets hold what."""

from __future__ import annotations

from netbrace.model.quoting import quoted, some
from netbrace.reading.language.twins import Likeness, twins
from netbrace.reading.language.vocabulary import meaning, words
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.delimited import read_delimited
from netbrace.reading.tables.headings import find_header
from netbrace.reading.tables.matrix import find_square
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_ENDS = {"source", "target"}
_PRICED = {"cost", "price", "weight", "length"}
_OF_SITES = {"x", "lat", "max_degree", "max_in_degree", "geometry"}


def read_table(
    source: Source, options: Options | None = None, remarks: Remarks | None = None, role: str = "source"
) -> Table:
    """Return a file's table. Of several sheets, that is the one with a column for `role`.

    >>> table = read_table(Source("plan.csv", b"Plan\\nVon;Nach\\nUlm;Hof\\n"))
    >>> table.keys, table.names(table.find("target", {})), table.where(0)
    (('Von', 'Nach'), ['Hof'], 'plan.csv, line 3')
    """
    options, remarks = options or Options(), remarks or Remarks()
    if not source.is_workbook:
        grid = read_delimited(source.text(options.encoding, remarks), source.name, options, remarks)
        return Table.of(grid, options, remarks)
    sheets = _sheets(source, options)
    fitting = [title for title, grid in sheets.items() if role in _roles(grid, options)]
    return Table.of(sheets[_only(fitting or list(sheets), source.name)], options, remarks)


def network_sheets(source: Source, options: Options, remarks: Remarks, sites_only: bool) -> list[Grid]:
    """Return a workbook's main sheet, and then its sheet of sites if that is another."""
    sheets = _sheets(source, options)
    roles = {title: _roles(grid, options) for title, grid in sheets.items()}
    tables = [title for title, grid in sheets.items() if len(grid.columns) > 1 and len(grid) > 1]
    unlinked = [title for title in sheets if not roles[title] >= _ENDS]
    of_sites = [t for t in unlinked if roles[t] & _OF_SITES] or [t for t in unlinked if "claimed" in roles[t]]
    of_links = [title for title in sheets if title not in unlinked or find_square(sheets[title], options)]
    of_links = [title for title in of_links if title in tables] or of_links
    # A sheet of requirements has ends too.
    of_links = [title for title in of_links if "k" not in roles[title] or roles[title] & _PRICED] or of_links
    # So has one of equipment or of services.
    of_links = [t for t in of_links if roles[t] & _PRICED or t in unlinked] or of_links
    unknown = [title for title in tables if title not in of_sites and "k" not in roles[title]]
    used = [_only((of_sites if sites_only else of_links or of_sites) or unknown or list(sheets), source.name)]
    if used != of_sites and len(of_sites) == 1 and not options.sites and not sites_only:
        used += of_sites
    if unused := [title for title in sheets if title not in used]:
        # Two columns headed "figure" and "value" are the summary of a design.
        data = [
            title for title in unused if title in tables and sheets[title].texts(0) != ["figure", "value"]
        ]
        tell = remarks.doubt if data and not sites_only else remarks.note
        tell(f"{source.name}: read {' and '.join(map(quoted, used))}, and not {some(unused)}; see --sheet")
    return [sheets[title] for title in used]


def _sheets(source: Source, options: Options) -> dict[str, Grid]:
    from netbrace.reading.tables.workbooks.sheets import read_workbook  # Only workbooks need calamine.

    return read_workbook(source, options.sheet)


def _roles(grid: Grid, options: Options) -> set[str]:
    """Return the roles that a grid's header names, and "claimed" if the problem names one of its columns."""
    header, _ = find_header(grid, options)
    cells = [] if header is None else grid.texts(header)
    roles = {role for role, name in options.columns.items() if name in cells}
    if any(pair.likeness is Likeness.SITES for pair in twins(cells)):
        roles |= _ENDS
    if any(words(cell) in map(words, options.claimed) for cell in cells if cell):
        roles.add("claimed")
    roles |= {sense.role for sense in map(meaning, cells) if sense}
    return roles if "y" in roles else roles - {"x"}


def _only(titles: list[str], name: str) -> str:
    """Return the one title, or say that the choice is the user's."""
    if not titles:
        raise InputError(f"{name}: there is nothing in it")
    if len(titles) > 1:
        raise InputError(
            f"{name}: each of the sheets {some(titles)} could be meant; "
            f"choose the input's with --sheet {quoted(titles[0])}, and save any other as a file of its own"
        )
    return titles[0]
