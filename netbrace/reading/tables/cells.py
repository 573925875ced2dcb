"""Cells in rows and columns, before anything is known of what they mean."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.reading import limits
from netbrace.reading.text.numerals import text_of
from solvers.runtime.arrays import Ints


@attrs.frozen(eq=False)
class Grid:
    """The rows of a file or sheet that hold anything. An empty cell is ""."""

    origin: str
    columns: Sequence[Sequence[Any]]
    lines: Ints
    delimiter: str = ""
    """Empty for a workbook's sheet."""

    @classmethod
    def of(cls, origin: str, cells: list[Any], width: int, lines: Ints, delimiter: str = "") -> Grid:
        """Cut rows of equal width, laid end to end, into columns."""
        return cls(origin, [cells[start::width] for start in range(width)], lines, delimiter)

    @classmethod
    def of_rows(
        cls, origin: str, rows: Sequence[Sequence[Any]], lines: Iterable[int], delimiter: str = ""
    ) -> Grid:
        """Build a grid from rows of any width."""
        width = max(map(len, rows), default=0)
        limits.enforce(width, limits.COLUMNS, "columns", origin)
        limits.enforce(width * len(rows), limits.CELLS, "cells", origin)
        cells = [cell for row in rows for cell in (*row, *[""] * (width - len(row)))]
        return cls.of(origin, cells, width, np.fromiter(lines, np.int64), delimiter).without_empty_columns()

    def without_empty_columns(self) -> Grid:
        """Drop the columns that hold nothing."""
        return attrs.evolve(self, columns=[c for c in self.columns if any(map(text_of, filter(None, c)))])

    def rows(self, start: int, stop: int | None = None) -> Grid:
        """Return a run of rows."""
        return attrs.evolve(self, columns=[c[start:stop] for c in self.columns], lines=self.lines[start:stop])

    def __len__(self) -> int:
        return len(self.lines)

    def texts(self, row: int) -> list[str]:
        """Return a row's cells as trimmed text."""
        return [text_of(column[row]) for column in self.columns]

    def where(self, row: int) -> str:
        """Return the place of a row, for a message."""
        return f"{self.origin}, {'line' if self.delimiter else 'row'} {self.lines[row]}"
