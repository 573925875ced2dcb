"""A table with named columns: a grid less its titles, header and totals."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading.language import lexicon
from netbrace.reading.language.vocabulary import folded_set, meaning, role_of, words
from netbrace.reading.meaning.attributes import Records, Spelling
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.headings import find_header, has_twins, is_number
from netbrace.reading.text.numerals import is_blank, numeral, text_of
from solvers.runtime.errors import InputError

_SAMPLE = 200
_NUMERIC = ("cost", "price", "weight", "length", "x", "y", "lat", "lon", "max_degree", "k")
_RULE = re.compile(r"[-=:+ ]{3,}")


@attrs.frozen(eq=False)
class Table(Records):
    """Rows of data under unique keys. A column without a heading is called "column 3"."""

    body: Grid
    headings: tuple[str, ...]
    headed: bool
    loose: bool = True

    @classmethod
    def of(cls, grid: Grid, options: Options, remarks: Remarks) -> Table:
        """Find the header and the rows of data."""
        if not grid.columns:
            raise InputError(f"{grid.origin}: there is nothing in it")
        header, start = find_header(grid, options)
        cells = [""] * len(grid.columns) if header is None else grid.texts(header)
        _report_titles(grid, start if header is None else header, remarks)
        if header is not None and start + 1 < len(grid) and _is_subheading(grid, start, cells):
            remarks.note(f"{grid.where(start)}: skipped the rule or the units below the header")
            start += 1
        stop = _end_of_data(grid, start, cells, remarks)
        body = grid.rows(start, stop)
        if header is not None:
            body = _without_repeats(body, [column[header] for column in grid.columns], remarks)
            _refuse_overflow(body, cells)
        return cls(body, _keys(cells), header is not None)

    @property
    def keys(self) -> Sequence[str]:
        return self.headings

    def __len__(self) -> int:
        return len(self.body)

    def column(self, key: str) -> Sequence[Any]:
        return self.body.columns[self.headings.index(key)]

    def row(self, position: int) -> Mapping[str, Any]:
        cells = (column[position] for column in self.body.columns)
        trimmed = (cell.strip() if isinstance(cell, str) else cell for cell in cells)
        return {key: cell for key, cell in zip(self.headings, trimmed, strict=True) if cell != ""}

    def where(self, position: int | None = None) -> str:
        return self.body.origin if position is None else self.body.where(position)

    def spelling(self) -> Spelling:
        numeric = filter(self.holds_numbers, self.headings)
        return Spelling(self.body.delimiter, [cell for key in numeric for cell in self.column(key)[:_SAMPLE]])

    def named(self, name: str) -> str | None:
        """Return the key that a heading or a column's number stands for."""
        by_number = {str(number): key for number, key in enumerate(self.headings, 1)}
        return super().named(name) or by_number.get(name)

    def names(self, key: str) -> list[str]:
        """Return a column as trimmed text."""
        return list(map(text_of, self.column(key)))

    def holds_numbers(self, key: str) -> bool:
        """Tell whether at least half of a column's first values are numbers."""
        values = [text_of(cell) for cell in self.column(key)[:_SAMPLE] if not is_blank(cell)]
        return bool(values) and 2 * sum(map(is_number, values)) >= len(values)


def _keys(cells: list[str]) -> tuple[str, ...]:
    keys: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        key = cell or f"column {number}"
        while key in keys:
            key = f"{key} ({number})"
        keys[key] = None
    return tuple(keys)


def _report_titles(grid: Grid, count: int, remarks: Remarks) -> None:
    if count:
        rows = [grid.texts(row) for row in range(count)]
        like_data = any(all(row) and any(map(is_number, row)) for row in rows)
        tell = remarks.doubt if like_data else remarks.note
        first = quoted(" ".join(filter(None, rows[0])))
        tell(f"{grid.where(0)}: skipped {counted(count, 'row')} above the table, from {first}")


def _end_of_data(grid: Grid, start: int, header: list[str], remarks: Remarks) -> int:
    """Return where the totals and footnotes below a table begin."""
    linked = any(sense and sense.role == "source" for sense in map(meaning, header)) or has_twins(header)
    stop = len(grid)
    while stop > start + 1 and len(grid.columns) > 1:
        cells = grid.texts(stop - 1)
        filled = list(filter(None, cells))
        if not filled:
            break
        if _is_total(grid.rows(start, stop), cells, linked):
            remarks.note(f"{grid.where(stop - 1)}: skipped the row of totals")
        elif _is_footnote(grid, stop - 1, cells, linked):
            remarks.doubt(f"{grid.where(stop - 1)}: skipped {quoted(' '.join(filled))} below the table")
        else:
            break
        stop -= 1
    return stop


def _is_subheading(grid: Grid, row: int, header: list[str]) -> bool:
    # A heading that is merged over two rows stands in both.
    cells = ["" if cell == above else cell for cell, above in zip(grid.texts(row), header, strict=True)]
    below = grid.texts(row + 1)
    filled = list(filter(None, cells))
    if all(map(_RULE.fullmatch, filled)):
        return True
    over_numbers = all(is_number(under) for cell, under in zip(cells, below, strict=True) if cell)
    in_brackets = all(cell[0] + cell[-1] in ("()", "[]") for cell in filled)
    return ((over_numbers and not cells[0]) or in_brackets) and not any(map(is_number, filled))


def names_total(text: str) -> bool:
    """Tell whether a label begins with a word for "total"."""
    return not folded_set(lexicon.TOTALS).isdisjoint(words(text)[:1]) or "".join(words(text)) == "grandtotal"


def _is_total(body: Grid, cells: list[str], linked: bool) -> bool:
    """Tell whether the last row, whose cells are given, sums up the others."""
    label, *values = filter(None, cells)
    if not names_total(label) or not all(is_number(cell) or is_blank(cell) for cell in values):
        return False
    # A site can be called Total, so a full row has to add up.
    sums = (_is_sum(cell, column[:-1]) for cell, column in zip(cells, body.columns, strict=True))
    return "" in cells[: 2 + linked] or (not linked and any(sums))


def _is_footnote(grid: Grid, row: int, cells: list[str], linked: bool) -> bool:
    if sum(map(bool, cells)) != 1:
        return False
    place = next(number for number, cell in enumerate(cells) if cell)
    text = cells[place]
    if is_number(text):
        return linked and place >= 2 and _is_sum(text, grid.columns[place][:row])
    # A last site without coordinates, or half a link, also fills a single cell.
    apart = grid.lines[row] > grid.lines[row - 1] + 1
    sentence = ": " in text or text.count(" ") >= (1 if apart else 2 if linked else 4)
    return sentence and not any(text in column[:row] for column in grid.columns[:3])


def _is_sum(text: str, above: Sequence[Any]) -> bool:
    total, parts = numeral(text), [found for found in map(numeral, above) if found]
    return total is not None and any(
        np.isclose(getattr(total, mark) or 0, sum(getattr(part, mark) or 0 for part in parts), rtol=1e-3)
        for mark in ("point", "comma")
        if getattr(total, mark)
    )


def _without_repeats(body: Grid, header: list[Any], remarks: Remarks) -> Grid:
    """Drop the header where it stands again, as in files that were joined."""
    if header[0] not in body.columns[0]:
        return body
    keep = [list(row) != header for row in zip(*body.columns, strict=True)]
    if all(keep):
        return body
    remarks.note(f"{body.where(keep.index(False))}: skipped the header where it repeats")
    columns = [list(itertools.compress(column, keep)) for column in body.columns]
    return attrs.evolve(body, columns=columns, lines=body.lines[keep])


def _refuse_overflow(body: Grid, header: list[str]) -> None:
    """Refuse cells beyond the header: an unquoted delimiter in a value shifts all that follow."""
    width = max((number for number, cell in enumerate(header, 1) if cell), default=0)
    # After a last column of numbers, a shift would push out a number; text is a note in the margin.
    margin = role_of(header[width - 1]) in _NUMERIC
    for column in body.columns[width:] if body.delimiter else ():
        for row, cell in enumerate(column):
            if cell.strip() and not (margin and not is_number(cell)):
                raise InputError(
                    f"{body.where(row)}: {quoted(cell)} stands beyond the header's last column; "
                    "quote values that hold the delimiter, or give --delimiter"
                )
