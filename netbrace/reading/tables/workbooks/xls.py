"""The failed formulas of an xls workbook."""

from __future__ import annotations

import re
import struct

from netbrace.reading.tables.workbooks.blocks import FAILED, Block

_ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x2A: "#N/A"}
# The records of BIFF8 that begin a sheet, hold an error, and hold a formula whose result is an error.
_RECORD = re.compile(
    rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00"
    rb"|\x05\x02\x08\x00(...\x00)..([\x00-\x2b])\x01"
    rb"|\x06\x00..(...\x00)..\x02\x00([\x00-\x2b])...\xff\xff",
    re.DOTALL,
)


def failed_cells(data: bytes) -> dict[int, list[Block]]:
    """Find errors by their records' patterns. One is only ever put into a cell that is otherwise empty."""
    found: dict[int, list[Block]] = {}
    sheet = -1
    for record in _RECORD.finditer(data):
        place, code = record[1] or record[3], record[2] or record[4]
        if place is None:
            sheet += 1
        else:
            row, column = struct.unpack("<HH", place)
            found.setdefault(sheet, []).append(Block(row, row, column, _ERRORS.get(code[0], FAILED)))
    return found
