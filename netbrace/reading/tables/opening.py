"""Reads a table from a text file or a workbook, whatever it is a table of."""

from __future__ import annotations

from netbrace.model.quoting import quoted, some
from netbrace.reading.language.vocabulary import meaning
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.delimited import read_delimited
from netbrace.reading.tables.headings import find_header
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.tables.workbook import read_workbook
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError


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
    sheets = read_workbook(source, options.sheet)
    fitting = [title for title, grid in sheets.items() if role in roles_of(grid, options)]
    return Table.of(sheets[only_sheet(fitting or list(sheets), source.name)], options, remarks)


def roles_of(grid: Grid, options: Options) -> set[str]:
    """Return the roles that a grid's header names."""
    header, _ = find_header(grid, options)
    cells = [] if header is None else grid.texts(header)
    chosen = {role for role, name in options.columns.items() if name in cells}
    return chosen | {sense.role for sense in map(meaning, cells) if sense}


def only_sheet(titles: list[str], name: str) -> str:
    """Return the one title, or say that the choice is the user's."""
    if not titles:
        raise InputError(f"{name}: there is nothing in it")
    if len(titles) > 1:
        raise InputError(
            f"{name}: each of the sheets {some(titles)} could be meant; "
            f"choose the input's with --sheet {quoted(titles[0])}, and save any other as a file of its own"
        )
    return titles[0]
