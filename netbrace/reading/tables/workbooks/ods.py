"""The extent, merged cells and failed formulas of an OpenDocument spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Iterator

from netbrace.reading import limits
from netbrace.reading.tables.workbooks.blocks import FAILED, Block
from netbrace.reading.text.numerals import UNCOMPUTED, is_error
from netbrace.reading.text.source import Source
from netbrace.reading.text.xml_document import Element, parse_xml

_MARKS = (b"number-rows-spanned", b'value-type="error"', b":formula=")
_TAG = re.compile(rb"<table:(?:covered-)?(table(?:-row|-cell)?)(?=[\s/>])([^<>]*+)>")
_REPEATED = re.compile(rb"""-repeated\s*=\s*["']\+?0*(\d{1,18})""")


def check_extent(content: Source, origin: str) -> None:
    """calamine spells out repeated rows and cells, and cannot recover if memory runs out."""
    rows = columns = top = left = 0
    for tag in _TAG.finditer(content.data):
        repeated = _REPEATED.search(tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            rows = columns = top = 0
        elif tag[1] == b"table-row":
            top, left = top + count, 0
        else:
            left += count
            if (b"value" in tag[2] or not tag[2].endswith(b"/")) and (top > rows or left > columns):
                rows, columns = top, max(left, columns)
                limits.enforce_extent(rows, columns, origin)


def merged_and_failed_cells(content: Source) -> dict[int, list[Block]]:
    """Return them by sheet. The document is parsed a second time only if it has any."""
    if not any(mark in content.data for mark in _MARKS):
        return {}
    tables = parse_xml(content.text(), content.name).below("table")
    return {number: list(_blocks(table, content.name)) for number, table in enumerate(tables)}


def _blocks(table: Element, origin: str) -> Iterator[Block]:
    top = 0
    for row in table.below("table-row"):
        height, column = _count(row, "rows-repeated"), 0
        for cell in row.children:
            width, span = _count(cell, "columns-repeated"), _count(cell, "rows-spanned")
            if (text := _fault(cell)) or span > 1:
                limits.enforce(column + width, limits.COLUMNS, "columns", origin)
                yield from (Block(top, top + max(span, height) - 1, column + at, text) for at in range(width))
            column += width
        top += height


def _count(element: Element, what: str) -> int:
    return int(element.attributes.get(f"table:number-{what}", 1))


def _fault(cell: Element) -> str:
    shown = "".join(paragraph.text for paragraph in cell.all("p"))
    if is_error(shown) or cell.attributes.get("calcext:value-type") == "error":
        return shown if is_error(shown) else FAILED
    formula = cell.attributes.get("table:formula")
    computed = cell.children or "office:value-type" in cell.attributes
    return f"{UNCOMPUTED}={formula.partition('=')[2]}" if formula and not computed else ""
