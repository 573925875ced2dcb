"""Finds a table's header below any title rows, or finds that there is none."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from netbrace.reading.language.twins import Likeness, twins
from netbrace.reading.language.vocabulary import meaning, words
from netbrace.reading.options import Options
from netbrace.reading.tables.cells import Grid
from netbrace.reading.text.numerals import angle, is_blank, numeral, text_of

TOP = 50
"""The header is among this many first rows."""

_SAMPLE = 2000
_NAMING = {"source", "target", "site", "id", "place"}
_TELLING = ({"source", "target"}, {"x", "y"}, {"lat", "lon"}, {"lat", "length"}, {"geometry"})
_LIMITS = {"max_degree", "max_in_degree"}


def is_number(text: str) -> bool:
    """Tell whether a cell is a number or an angle."""
    return numeral(text) is not None or ("°" in text and angle(text) is not None)


def names_columns(cells: Sequence[str]) -> bool:
    """Tell whether a row has the usual headings of a table of links or of sites."""
    senses = [sense for sense in map(meaning, cells) if sense]
    roles = {sense.role for sense in senses}
    # A heading can be a year, but "start,end,5" is a link.
    if any(map(is_number, cells)) and sum(not sense.doubtful for sense in senses) < 3:
        return False
    return (
        any(needed <= roles for needed in _TELLING)
        or bool(roles & _LIMITS and roles & _NAMING)
        or has_twins(cells)
    )


def has_twins(cells: Sequence[str]) -> bool:
    """Tell whether two cells are headings for the ends of links, as "bus0" and "bus1" are."""
    return any(pair.likeness < Likeness.MARKS for pair in twins(cells))


def find_header(grid: Grid, options: Options) -> tuple[int | None, int]:
    """Return the header's row, if there is one, and the first row of data."""
    rows = [grid.texts(row) for row in range(min(TOP, len(grid)))]
    filled = [sum(map(bool, row)) for row in rows]
    start = next((row for row, count in enumerate(filled) if count > 1), 0)
    if options.header is False:
        return None, start
    wanted = [words(name) for name in options.columns.values() if not name.isdigit()]
    for row in range(start, len(rows)):
        if _is_known_header(grid, row, rows[row], wanted):
            return row, row + 1
    if options.header:
        row = next(row for row, count in enumerate(filled) if count >= filled[len(rows) // 2])
        return row, row + 1
    # In a language that we do not know, the header is text that stands over numbers.
    for row in range(start, len(rows) - 1):
        if filled[row] >= max(filled[: row + 1]) and _stands_over_numbers(
            grid, row, rows[row], rows[row + 1]
        ):
            return row, row + 1
        if filled[row] >= filled[len(rows) // 2]:
            return (row, row + 1) if _has_a_heading(grid, row, rows[row]) else (None, start)
    return None, start


def recurs(grid: Grid, row: int, cells: Collection[str]) -> bool:
    """Tell whether one of a row's cells appears in another row, as a site's name does."""
    own = grid.texts(row)
    others = zip(*(map(text_of, column[:_SAMPLE]) for column in grid.columns), strict=True)
    sought = set(filter(None, cells))
    return any(not sought.isdisjoint(other) for other in others if list(other) != own)


def _is_known_header(grid: Grid, row: int, cells: list[str], wanted: list[list[str]]) -> bool:
    if sum(words(cell) in wanted for cell in cells if cell) >= 2:
        return True
    if not names_columns(cells):
        return False
    senses = [meaning(cell) for cell in cells]
    if sum(1 for sense in senses if sense and not sense.doubtful) >= 2:
        return len(cells) > 2 or row == 0 or not recurs(grid, row, cells)
    # "a,b" is a link between two sites, unless it stands over numbers or has a heading beside it.
    if any(sense and not sense.doubtful and sense.role not in _NAMING for sense in senses):
        return True
    below = grid.texts(min(row + 1, len(grid) - 1))
    unlike = has_twins(cells) and {*words(" ".join(cells))}.isdisjoint(words(" ".join(below)))
    return row == 0 and (unlike or any(map(is_number, below))) and not recurs(grid, row, cells)


def _has_a_heading(grid: Grid, row: int, cells: list[str]) -> bool:
    """Tell whether a row of text has one known heading, and nothing that comes up again."""
    known = any(sense and not sense.doubtful and sense.role != "place" for sense in map(meaning, cells))
    return known and not any(map(is_number, cells)) and not recurs(grid, row, cells)


def _stands_over_numbers(grid: Grid, row: int, cells: list[str], below: list[str]) -> bool:
    over = [cell for cell, under in zip(cells, below, strict=True) if cell and is_number(under)]
    if not over or any(map(is_number, over)) or all(map(is_blank, over)):
        return False
    # A first link with a faulty cost looks the same, but its sites come up again.
    return any(sense and not sense.doubtful for sense in map(meaning, over)) or not recurs(grid, row, cells)
