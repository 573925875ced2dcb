"""The sheets of an xlsx workbook as grids of cells."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from typing import Any

from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.tables.cells import Grid
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_ZEROS = re.compile("0{2,}")
_UNCOMPUTED = re.compile(rb"</f>(<v ?/>|<v></v>|</c>)")
_SHEET_ROWS = 1 << 20


def read_workbook(source: Source, sheet: str | None = None) -> dict[str, Grid]:
    """Return by title the chosen sheet, or else each visible one that holds anything."""
    import openpyxl  # Slow to import, and only workbooks need it.

    if not source.is_archive:
        raise InputError(f"{source.name}: this is an old .xls workbook; save it as plain .xlsx or CSV")
    try:
        uncomputed = _check_archive(source)
        # openpyxl warns of styles and extensions that it drops, which do not bear on values.
        with warnings.catch_warnings(action="ignore"):
            values, *formulas = (
                openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=computed)
                for computed in ((True, False) if uncomputed else (True,))
            )
            grids = {
                page.title: _grid([page, *(book[page.title] for book in formulas)], source.name)
                for page in _chosen(values, sheet, source.name)
            }
    except InputError:
        raise
    except Exception as error:  # A damaged archive surfaces as almost any type of error.
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"{source.name}: not a readable xlsx workbook ({cause})") from None
    return {title: grid for title, grid in grids.items() if grid.columns}


def _check_archive(source: Source) -> bool:
    """Enforce the limit on size, and tell whether any formula lacks its value."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        limits.enforce(
            sum(m.file_size for m in archive.infolist()), limits.BYTES, "unpacked bytes", source.name
        )
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(
                f"{source.name}: this archive is no xlsx workbook; unpack it, or save it as xlsx or CSV"
            )
        return any(
            _UNCOMPUTED.search(archive.read(part)) for part in archive.namelist() if "worksheets/" in part
        )


def _chosen(book: Any, sheet: str | None, name: str) -> list[Any]:
    if sheet is None:
        return [page for page in book.worksheets if page.sheet_state == "visible"]
    wanted = str(sheet).strip().casefold()
    by_number = {str(number): page for number, page in enumerate(book.worksheets, 1)}
    pages = by_number | {page.title.strip().casefold(): page for page in book.worksheets}
    if wanted not in pages:
        raise InputError(f"{name}: no sheet {quoted(sheet)}; there are {some(book.sheetnames)}")
    return [pages[wanted]]


def _grid(views: list[Any], name: str) -> Grid:
    """Read a sheet's values. A second view has its formulas, which stand in for missing values."""
    origin = f"{name}, sheet {quoted(views[0].title)}"
    for view in views:
        # Many programs state the sheet's extent wrongly.
        view.reset_dimensions()
    rows, lines, count = [], [], 0
    for line, seen in enumerate(zip(*(view.iter_rows() for view in views), strict=True), 1):
        count += len(seen[0])
        limits.enforce(count, limits.CELLS, "cells", origin)
        limits.enforce(line, _SHEET_ROWS, "rows", origin)
        row = [
            _value(cell if _has_value(cell) else formula)
            for cell, formula in zip(seen[0], seen[-1], strict=True)
        ]
        while row and not str(row[-1]).strip():
            row.pop()
        if row:
            rows.append(row)
            lines.append(line)
    return Grid.of_rows(origin, rows, lines)


def _has_value(cell: Any) -> bool:
    # A formula whose value is the empty text has the type "str".
    return cell.value is not None or cell.data_type == "str"


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if type(value) is int and _ZEROS.fullmatch(cell.number_format or ""):
        # The format "000" shows the number 7 as the name 007.
        return str(value).zfill(len(cell.number_format))
    return value if isinstance(value, str | int | float) else str(value)
