"""What the solvers ask of a python-mip back end: min c x, rows >= rhs, columns within bounds."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from solvers.lp.rows import Entries
from solvers.runtime.arrays import Floats, Ints


class Vertex(NamedTuple):
    """A basic optimal solution, with the rows' multipliers."""

    x: Floats
    y: Floats
    iterations: int


class Simplex(Protocol):
    """A model that re-solves from its last basis after every change."""

    def add_columns(self, cost: Floats, entries: Entries) -> None:
        """Append columns with bounds 0 and 1; `entries` number them from 0."""

    def add_rows(self, rhs: Floats, entries: Entries) -> None:
        """Append rows; `entries` number them from 0."""

    def remove_rows(self, rows: Ints) -> None: ...

    def remove_columns(self, columns: Ints) -> None: ...

    def set_costs(self, cost: Floats) -> None: ...

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None: ...

    def set_rhs(self, rows: Ints, rhs: Floats) -> None: ...

    def solve(self) -> Vertex | None:
        """Return the optimum, or None if the rows cannot be met. Raise Stopped if the clock stops."""

    def probe(self, columns: Ints, iterations: int) -> Floats:
        """After a solve, estimate the optimum with each free column at 0, and in a second row at 1."""

    def ray(self) -> Floats | None:
        """After an infeasible solve, return multipliers that show it, if the back end has them."""
