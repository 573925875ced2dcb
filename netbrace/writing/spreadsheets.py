"""Tables as CSV and xlsx, in which text stays text."""

from __future__ import annotations

import contextlib
import csv
import io
import json
import math
import numbers
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import attrs

from netbrace.model.escaping import guard_formula, printable

Cell: TypeAlias = str | bool | int | float | None

# Spreadsheets and JavaScript round whole numbers beyond this.
_LARGEST_EXACT = 10**15
_WIDEST_COLUMN = 60
_ROWS_FOR_WIDTHS = 200


def cell(value: Any) -> Cell:
    """Return any value as one that all formats can hold. NaN is an empty cell."""
    if type(value).__module__ == "numpy":
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < _LARGEST_EXACT else str(value)
    if isinstance(value, numbers.Real):
        return None if math.isnan(value) else str(value) if math.isinf(value) else float(value)
    if isinstance(value, list | tuple | dict):
        try:
            return printable(json.dumps(value, default=str, ensure_ascii=False))
        except (TypeError, ValueError):
            return printable(value)
    return printable(value) or None


def _cells(rows: Sequence[Sequence[Any]]) -> tuple[tuple[Cell, ...], ...]:
    return tuple(tuple(map(cell, row)) for row in rows)


@attrs.frozen
class Table:
    """Rows under a header. `name` is the name of its sheet in a workbook."""

    name: str
    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...] = attrs.field(converter=_cells)


def column_type(values: Sequence[Cell]) -> type:
    """Return the one of bool, int, float and str that holds all of a column's values."""
    types = {type(value) for value in values if value is not None}
    if types in ({bool}, {int}):
        return types.pop()
    return float if types <= {int, float} else str


def cell_text(value: Cell) -> str:
    """Spell a cell as text formats do, losing no digit."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def csv_bytes(table: Table) -> bytes:
    """Return the table as UTF-8, with a byte-order mark where Excel would misread it without one."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [guard_formula(value) if isinstance(value, str) else cell_text(value) for value in row]
        for row in (tuple(map(printable, table.header)), *table.rows)
    )
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def xlsx_bytes(tables: Sequence[Table]) -> bytes:
    """Return a workbook with a sheet for each table."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def typed(sheet: Any, value: Cell, font: Any = None) -> Any:
        if not isinstance(value, str | float):
            return value
        # A workbook's text _x0041_ stands for "A", unless its underscore is escaped in the same way.
        made = WriteOnlyCell(sheet, re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", cell_text(value)))
        if isinstance(value, float):
            made.data_type = "n"  # Left to openpyxl, a number loses its seventeenth digit.
            return made
        made.data_type = "s"  # openpyxl takes "=..." for a formula and "#N/A" for an error.
        if guard_formula(value) != value:
            made.quotePrefix = True  # It stays text when someone edits the cell.
        if font is not None:
            made.font = font
        return made

    book = Workbook(write_only=True)
    content = io.BytesIO()
    try:
        for table in tables:
            sheet = book.create_sheet(table.name)
            sheet.freeze_panes = "A2"
            for number, column in enumerate(
                zip(table.header, *table.rows[:_ROWS_FOR_WIDTHS], strict=True), 1
            ):
                widest = max(len(cell_text(value)) for value in column)
                sheet.column_dimensions[get_column_letter(number)].width = min(widest + 3, _WIDEST_COLUMN)
            sheet.append([typed(sheet, printable(name), Font(bold=True)) for name in table.header])
            for row in table.rows:
                sheet.append([typed(sheet, value) for value in row])
        book.save(content)
    except OSError:
        # openpyxl streams each sheet to a temporary file, and would print the failure again when collected.
        for sheet in book.worksheets:
            for stream in filter(None, (sheet._rows, sheet._writer)):
                with contextlib.suppress(Exception):
                    stream.close()
        raise
    return content.getvalue()
