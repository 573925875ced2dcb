"""CSV, TSV and edge lists as a grid of cells."""

from __future__ import annotations

import csv
import io
import re

import numpy as np

from netbrace.model.phrases import counted
from netbrace.reading import limits
from netbrace.reading.language.vocabulary import meaning
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.dialect import ALIGNED, COMMENT, NAMES, SPACE, detect_delimiter, split
from netbrace.reading.tables.enclosures import requoted
from netbrace.reading.tables.headings import TOP, names_columns
from netbrace.reading.text.spans import split_regular
from solvers.runtime.clock import NEVER, Clock
from solvers.runtime.errors import InputError

LONG = 100_000
"""From this many characters on, it pays to cut a table as arrays."""

_LONGEST_CELL = 1 << 24
_TOP = re.compile(rf"(?:[^\n]*\n){{{TOP}}}")
_NEXT_ROW = re.compile(r"^[ \t]*[^\s#%/].*", re.MULTILINE)
_SEP_LINE = re.compile(r'\s*"?sep=([^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_COMMENT = re.compile(r"(#|%|//)+(\s+\S|\s*$)")
# Decoded text holds no NUL. If this last line does not come back as a row, a quote swallowed it.
_END = "\0"


def read_delimited(text: str, name: str, options: Options, remarks: Remarks) -> Grid:
    """Split text into cells, leaving out empty lines and comments."""
    declared = _SEP_LINE.match(text)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter = options.delimiter or (declared[1] if declared else detect_delimiter(text))
    remarks.note(f"{name}: cells are separated by {NAMES.get(delimiter, repr(delimiter))}")
    limits.enforce(text.count("\n"), 2 * limits.LINKS, "lines", name)
    text = text if delimiter in (SPACE, ALIGNED) else requoted(text, delimiter)
    options.clock.check()
    grid = _long_and_regular(text, name, delimiter, remarks)
    grid = grid or _parsed(text, name, delimiter, remarks, options.clock)
    return grid.without_empty_columns()


def _long_and_regular(text: str, name: str, delimiter: str, remarks: Remarks) -> Grid | None:
    """Parse only the top of a long table, where titles and comments are, and cut the rest as arrays."""
    top = _TOP.match(text) if len(text) > LONG and delimiter != ALIGNED else None
    if top is None or top[0].count('"') % 2:
        return None
    head = _parsed(top[0], name, delimiter, own := Remarks())
    rest = text[top.end() :].rstrip("\n")
    if rest.startswith("\n") or "\n\n" in rest:
        breaks = np.flatnonzero(np.frombuffer(f"\n{rest}\n".encode(), np.uint8) == ord("\n"))
        filled, rest = np.flatnonzero(np.diff(breaks) > 1), re.sub(r"\n\n+", "\n", rest.lstrip("\n"))
    else:
        filled = np.arange(rest.count("\n") + 1)
    columns = split_regular(rest, delimiter, head.columns)
    if columns is None or not len(head):
        return None
    remarks.notes.extend(own.notes)
    lines = np.concatenate([head.lines, TOP + 1 + filled])
    return Grid(name, columns, lines, delimiter)


def _parsed(text: str, name: str, delimiter: str, remarks: Remarks, clock: Clock = NEVER) -> Grid:
    cells, width, skipped, count = _records(text, name, delimiter, remarks, clock)
    lines = np.delete(np.arange(1, count + 1), skipped)
    if count != text.count("\n") + 1 - text.endswith("\n"):
        # Some quoted cell spans lines.
        breaks = np.array([cell.count("\n") for cell in cells], dtype=np.int64).reshape(-1, width).sum(axis=1)
        lines += np.cumsum(breaks) - breaks
    return Grid.of(name, cells, width, lines, SPACE if delimiter == ALIGNED else delimiter)


def _records(
    text: str, name: str, delimiter: str, remarks: Remarks, clock: Clock
) -> tuple[list[str], int, list[int], int]:
    """Return the cells of all rows, their width, the records that are left out and the count of all."""
    cells: list[str] = []
    skipped: list[int] = []
    width, comments, number = 2, 0, -1
    # A drawn route can be longer than the csv module's usual limit on a cell.
    usual = csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    stream = io.StringIO(text + ("" if text.endswith("\n") else "\n") + _END)
    try:
        for number, row in enumerate(split(stream, delimiter)):
            if not number & 0xFFFF:
                clock.check()
            # Empty cells, leading spaces and comment marks all sort before "0".
            if len(row) == width and row[0] >= "0":
                cells += row
                continue
            while row and not row[-1].strip():
                row.pop()
            if row and row[-1].endswith(_END):
                if row != [_END]:
                    line = text.count("\n") - sum(cell.count("\n") for cell in row) + 2 - text.endswith("\n")
                    raise InputError(f'{name}, line {line}: a quote (") opens and is never closed')
                break
            if row and _is_comment(row, delimiter):
                following = _NEXT_ROW.search(text, stream.tell()) if not cells and number < TOP else None
                row = _commented_header(row, following[0], delimiter) if following else []
                comments += not row
            if not row:
                skipped.append(number)
                continue
            if len(row) > width:
                limits.enforce(len(row), limits.COLUMNS, "columns", f"{name}, line {number + 1}")
                # A triangular matrix grows with every row; doubling keeps the copying linear.
                wider = len(row) if len(cells) < 10_000 else max(len(row), 2 * width)
                limits.enforce(wider * (text.count("\n") + 1), limits.CELLS, "cells", name)
                cells, width = _widened(cells, width, wider), wider
            cells += row + [""] * (width - len(row))
        else:
            raise InputError(f'{name}, line {number + 1}: a quote (") opens and is never closed')
    except csv.Error:
        raise InputError(f"{name}, line {number + 2}: a cell is too long; is a quote not closed?") from None
    finally:
        csv.field_size_limit(usual)
    if comments:
        remarks.note(f"{name}: skipped {counted(comments, 'comment line')}")
    return cells, width, skipped, number


def _widened(cells: list[str], width: int, wider: int) -> list[str]:
    grown = [""] * (len(cells) // width * wider)
    for column in range(width):
        grown[column::wider] = cells[column::width]
    return grown


def _is_comment(row: list[str], delimiter: str) -> bool:
    """Tell a comment from a row whose first site is called "#1", or whose first heading is "#"."""
    first = row[0].strip()
    if not first.startswith(COMMENT):
        return False
    return delimiter in (SPACE, ALIGNED) or len(row) == 1 or (first != "#" and bool(_COMMENT.match(first)))


def _commented_header(row: list[str], following: str, delimiter: str) -> list[str]:
    cells = [cell for cell in (row[0].strip().lstrip("#%/ "), *row[1:]) if cell]
    if len(cells) != len(next(split([following], delimiter))):
        return []
    # "# links from A to B" has the words of a header, but does not begin with one.
    return cells if names_columns(cells) and all(map(meaning, cells[:2])) else []
