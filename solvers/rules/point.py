"""An LP's solution in terms of the instance's edges, which is how the rules read it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, runtime_checkable

import numpy as np

from solvers.graph.instance import Instance
from solvers.lp.relaxation import Relaxation
from solvers.lp.rows import Entries, Rows
from solvers.runtime.arrays import Floats, Ints, among, floats, id_set
from solvers.runtime.tolerances import VIOLATION


class Point:
    """The `edges` that a relaxation has columns for. It lasts as long as the columns do."""

    def __init__(self, instance: Instance, relaxation: Relaxation, extras: Ints) -> None:
        """`extras` are the columns that stand for no edge."""
        self.instance, self.relaxation, self.columns = instance, relaxation, relaxation.edges
        self._real = np.flatnonzero(~among(self.columns, extras))
        named, undirected = self.columns[self._real], relaxation.model.undirected
        named = named if undirected is None else undirected.edge_of_each(named)
        self.edges = id_set(named)
        self._edge = np.searchsorted(self.edges, named)
        self._first, self._second = np.full((2, len(self.edges)), -1)
        self._first[self._edge] = self._real
        twins = self._first[self._edge] != self._real
        self._second[self._edge[twins]] = self._real[twins]

    @property
    def x(self) -> Floats:
        """The value of each of `edges`."""
        return floats(np.bincount(self._edge, self.relaxation.x[self._real], minlength=len(self.edges)))

    def on_columns(self, entries: Entries) -> Entries:
        """Return entries on positions in `edges` as entries on the columns."""
        rows = np.arange(entries.row.max(initial=-1) + 1)
        return entries.renumbered(rows, self._first).plus(entries.renumbered(rows, self._second))

    def add(self, rows: Rows, entries: Entries) -> int:
        """Add the rows that x violates, and return their number.

        `entries` are on the columns. The rows' parts may overstate what an outside edge gives.
        """
        lp = self.relaxation.lp
        violated = rows.rhs - entries.times(lp.x, rows.size) > VIOLATION
        position = np.where(violated, np.cumsum(violated) - 1, -1)
        lp.add_rows(rows.take(np.flatnonzero(violated)), entries.renumbered(position, np.arange(len(lp.x))))
        return int(violated.sum())


Separation = Callable[[bool], int]
"""Adds rows that the point violates, and returns their number; if x is whole, none only if there is none.

Its argument says whether to look hard at a fractional x.
"""


@runtime_checkable
class Separable(Protocol):
    """A rule that has rows."""

    def separation(self, point: Point) -> Separation: ...
