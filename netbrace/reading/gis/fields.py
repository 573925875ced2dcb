"""The attributes of features: as columns, and as a choice of rows from several layers."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.names import clean_name
from netbrace.reading.meaning.attributes import Records, Spelling
from netbrace.reading.text.numerals import text_of
from solvers.runtime.arrays import Ints


@attrs.frozen(eq=False)
class Columns(Records):
    """Records that are one list for each field, with None where a row has no value."""

    columns: Mapping[str, Sequence[Any]]
    count: int
    origin: str
    noun: str = "feature"
    loose: bool = True

    @property
    def keys(self) -> Sequence[str]:
        return list(self.columns)

    def __len__(self) -> int:
        return self.count

    def column(self, key: str) -> Sequence[Any]:
        return self.columns[key]

    def row(self, position: int) -> Mapping[str, Any]:
        return {key: cells[position] for key, cells in self.columns.items() if cells[position] is not None}

    def where(self, position: int | None = None) -> str:
        return self.origin if position is None else f"{self.origin}, {self.noun} {position + 1}"


@attrs.frozen(eq=False, slots=False)
class Stack(Records):
    """The rows of several layers, one after another. Names that differ only in case are one field."""

    layers: Sequence[Records]
    origin: str
    loose: bool = True

    @functools.cached_property
    def _usual(self) -> list[dict[str, str]]:
        """For each layer, the name that each of its fields has here."""
        first: dict[str, str] = {}
        found = []
        for layer in self.layers:
            alike = len({key.casefold() for key in layer.keys}) < len(layer.keys)
            found.append({key: key if alike else first.setdefault(key.casefold(), key) for key in layer.keys})
        return found

    @functools.cached_property
    def _starts(self) -> Ints:
        return np.cumsum([0, *map(len, self.layers)])

    @property
    def keys(self) -> Sequence[str]:
        return list(dict.fromkeys(key for usual in self._usual for key in usual.values()))

    def __len__(self) -> int:
        return int(self._starts[-1])

    def column(self, key: str) -> Sequence[Any]:
        cells: list[Any] = []
        for layer, usual in zip(self.layers, self._usual, strict=True):
            own = next((name for name in usual if usual[name] == key), None)
            cells += itertools.repeat(None, len(layer)) if own is None else layer.column(own)
        return cells

    def row(self, position: int) -> Mapping[str, Any]:
        layer, row = self._find(position)
        return {self._usual[layer].get(key, key): cell for key, cell in self.layers[layer].row(row).items()}

    def where(self, position: int | None = None) -> str:
        if position is None:
            return self.origin
        layer, row = self._find(position)
        return self.layers[layer].where(row)

    def spelling(self) -> Spelling:
        return self.layers[0].spelling()

    def _find(self, position: int) -> tuple[int, int]:
        layer = int(np.searchsorted(self._starts, position, "right")) - 1
        return layer, position - int(self._starts[layer])


@attrs.frozen(eq=False, slots=False)
class Selection(Records):
    """Some rows of other records, with the fields that belong to those rows."""

    base: Records
    rows: Ints | None = None
    """None for all of them."""
    changed: Mapping[str, Sequence[Any]] = attrs.field(factory=dict)
    """Columns that are added, or that replace the base's."""
    dropped: Collection[str] = ()
    muted: Collection[str] = ()
    """Fields that a row still shows, but that mean nothing to the design."""
    loose: bool = True

    @functools.cached_property
    def _keys(self) -> list[str]:
        own = [key for key in self.base.keys if key not in self.dropped and key not in self.muted]
        if len(self) < len(self.base):
            # Points and lines can share a table, in which the fields of the others are empty.
            own = [key for key in own if _filled(self.column(key)) or not _filled(self.base.column(key))]
        return list(dict.fromkeys([*own, *self.changed]))

    @property
    def keys(self) -> Sequence[str]:
        return self._keys

    def __len__(self) -> int:
        return len(self.base if self.rows is None else self.rows)

    def column(self, key: str) -> Sequence[Any]:
        if key in self.changed:
            return self.changed[key]
        cells = self.base.column(key)
        if self.rows is None:
            return cells
        return cells[self._run] if self._run else [cells[row] for row in self.rows.tolist()]

    def row(self, position: int) -> Mapping[str, Any]:
        row = {
            **self.base.row(self._at(position)),
            **{k: cells[position] for k, cells in self.changed.items()},
        }
        return {key: cell for key, cell in row.items() if cell is not None and key not in self.dropped}

    def where(self, position: int | None = None) -> str:
        return self.base.where(None if position is None else self._at(position))

    def spelling(self) -> Spelling:
        return self.base.spelling()

    @functools.cached_property
    def _run(self) -> slice | None:
        """The rows as a slice, if they follow each other, as those of one layer do."""
        if self.rows is None or not len(self.rows) or (np.diff(self.rows) != 1).any():
            return None
        return slice(int(self.rows[0]), int(self.rows[-1]) + 1)

    def _at(self, position: int) -> int:
        return position if self.rows is None else int(self.rows[position])


def rows_of(records: Records, rows: Ints) -> Records:
    """Return some rows, given in rising order."""
    return records if len(rows) == len(records) else Selection(records, rows)


def stacked(layers: Sequence[Records], origin: str) -> Records:
    """Return the rows of all layers."""
    return layers[0] if len(layers) == 1 else Stack(layers, origin)


def plain_cells(values: Any) -> list[Any]:
    """Return a NumPy array as Python's values, with None for NaN."""
    if values.dtype.kind == "f" and np.isnan(values).any():
        values = np.where(np.isnan(values), None, values)
    return list(values.tolist())


def _filled(cells: Sequence[Any]) -> bool:
    # An empty text is no value, but a zero is.
    return any(str(cell).strip() for cell in filter(None, cells)) or 0 in cells


def names_in(cells: Sequence[Any]) -> list[str]:
    """Return cells as names, "" where there is none."""
    if set(map(type, cells)) == {str}:
        # If all of them together need no tidying, none does.
        together = " ".join(cells)
        if '="' not in together and clean_name(together) == together:
            return list(cells)
    return ["" if cell is None else text_of(cell) for cell in cells]
