"""What calamine leaves empty, although a spreadsheet program shows something there."""

from typing import NamedTuple

FAILED = "#ERROR!"
"""Stands for an error whose own text is not known."""


class Block(NamedTuple):
    """Cells below each other, counted from 0, that all show `text`, or else what the top one holds."""

    top: int
    bottom: int
    column: int
    text: str = ""
