"""The sheets of an xlsx, xls or ods workbook as grids of cells."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import python_calamine as calamine

from netbrace.model.quoting import quoted, some
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.workbooks import ods, xls, xlsx
from netbrace.reading.tables.workbooks.blocks import Block
from netbrace.reading.text.numerals import UNCOMPUTED
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_REFERENCE = re.compile(rf"{UNCOMPUTED}=\$?([A-Z]{{1,3}})\$?([1-9]\d{{0,6}})")


def read_workbook(source: Source, sheet: str | None = None) -> dict[str, Grid]:
    """Return by title the chosen sheet, or else each visible one that holds anything."""
    try:
        data, blocks = _prepared(source)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {}
        for number, title in _chosen(book.sheets_metadata, sheet, source.name):
            page = book.get_sheet_by_index(number)
            merged = [Block(top, bottom, left) for (top, left), (bottom, _) in page.merged_cell_ranges or ()]
            rows = page.to_python(skip_empty_area=False)
            _fill(rows, [*blocks.get(number, ()), *merged])
            grids[title] = _grid(rows, f"{source.name}, sheet {quoted(title)}", data is not source.data)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except calamine.PasswordError:
        raise InputError(f"{source.name}: this workbook has a password; save it without one") from None
    except (
        BaseException
    ) as error:  # Damage surfaces as any type of error, and a panic in Rust is no Exception.
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(
            f"{source.name}: not a readable workbook ({cause}); save it as plain .xlsx or CSV"
        ) from None
    return {title: grid for title, grid in grids.items() if grid.columns}


def _prepared(source: Source) -> tuple[bytes, dict[int, list[Block]]]:
    """Return the bytes for calamine, and by sheet what it would miss in them."""
    if not source.is_archive:
        return source.data, xls.failed_cells(source.data)
    if "content.xml" in source.members:
        ods.check_extent(content := source.member("content.xml"), source.name)
        return source.data, ods.merged_and_failed_cells(content)
    if "xl/workbook.xml" in source.members:
        return xlsx.as_shown(source), {}
    raise InputError(
        f"{source.name}: this archive holds no xlsx or ods workbook and no map; unpack it, or save it as CSV"
    )


def _chosen(pages: Sequence[Any], sheet: str | None, name: str) -> Iterator[tuple[int, str]]:
    tables = [(at, page) for at, page in enumerate(pages) if page.typ == calamine.SheetTypeEnum.WorkSheet]
    if sheet is None:
        return ((at, page.name) for at, page in tables if page.visible == calamine.SheetVisibleEnum.Visible)
    named = {str(number): (at, page.name) for number, (at, page) in enumerate(tables, 1)}
    named |= {page.name.strip().casefold(): (at, page.name) for at, page in tables}
    if (wanted := str(sheet).strip().casefold()) not in named:
        raise InputError(f"{name}: no sheet {quoted(sheet)}; there are {some([p.name for _, p in tables])}")
    return iter([named[wanted]])


def _fill(rows: list[list[Any]], blocks: Iterable[Block]) -> None:
    """Give a merged cell's value to each row that it spans. Sideways it would turn a title into a header."""
    for top, bottom, column, text in blocks:
        if top < len(rows) and column < len(rows[top]):
            for row in rows[top : bottom + 1]:
                row[column] = row[column] if row[column] != "" else text or rows[top][column]


def _grid(rows: list[list[Any]], origin: str, has_formulas: bool) -> Grid:
    kept, lines = [], []
    for line, row in enumerate(rows, 1):
        if row.count("") < len(row) and any(str(cell).strip() for cell in row):
            kept.append([_value(_followed(cell, rows) if has_formulas else cell) for cell in row])
            lines.append(line)
    return Grid.of_rows(origin, kept, lines)


def _followed(cell: Any, rows: list[list[Any]]) -> Any:
    """Return the value of a formula without one, if it only refers to another cell of its sheet."""
    found = cell
    for _ in range(len(rows)):
        if not isinstance(found, str) or not (reference := _REFERENCE.fullmatch(found)):
            return found
        row, column = int(reference[2]) - 1, xlsx.column_number(reference[1].encode()) - 1
        if row >= len(rows) or column >= len(rows[row]) or rows[row][column] == "":
            break
        found = rows[row][column]
    return cell


def _value(cell: Any) -> Any:
    if type(cell) is float:
        return int(cell) if cell.is_integer() and abs(cell) < 2**53 else cell
    return cell if isinstance(cell, str | int) else str(cell)
