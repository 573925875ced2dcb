"""Labelled rows of text, laid out for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

LINES, COLUMNS = 24, 80
_LABEL = 13
Row = tuple[str, str]


def aligned(rows: Iterable[Row]) -> list[str]:
    """Return a line for each row, with the texts one below the other."""
    return [f"{label:<{_LABEL}}{text}" for label, text in rows]


def folded(line: str, columns: int = COLUMNS) -> list[str]:
    """Break an aligned line between words, so that its text stays clear of the labels."""
    if len(line) <= columns or columns < 2 * _LABEL:
        return [line]
    return textwrap.wrap(line, columns, subsequent_indent=" " * _LABEL, break_on_hyphens=False)


def height(lines: Iterable[str]) -> int:
    """Return how much of a screen the lines take. No line is measured far past the screen's end."""
    return sum(len(folded(line[: 2 * LINES * COLUMNS])) for line in lines)


def fitted(lines: Iterable[str], room: int) -> list[str]:
    """Cut off the ends of the longest lines, until all fit in `room` or each takes only one."""
    lines = list(lines)
    heights = [height([line]) for line in lines]
    allowed = list(heights)
    while sum(allowed) > max(room, len(lines)):
        allowed[allowed.index(max(allowed))] -= 1
    return [
        line if most == full else _clipped(line, most)
        for line, full, most in zip(lines, heights, allowed, strict=True)
    ]


def _clipped(line: str, most: int) -> str:
    line = line[: most * COLUMNS]
    while len(folded(f"{line} ...")) > most:
        line = line[:-1].rstrip()
    return f"{line} ..."
