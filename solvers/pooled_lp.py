"""An LP whose rows wait in a pool, enter the simplex when violated and leave it when long slack."""

from __future__ import annotations

import time

import numpy as np

from solvers.arrays import Flags, Floats, Ints, floats, ints
from solvers.clock import Clock
from solvers.errors import SolverError
from solvers.rows import NO_ENTRIES, NO_ROWS, Entries, Rows
from solvers.simplex import Vertex, open_simplex
from solvers.tolerances import VIOLATION, ZERO

_IDLE_IN_SIMPLEX = 6
_IDLE_IN_POOL = 100


def _positions(picked: Ints, size: int) -> Ints:
    """Return each item's position in `picked`, or -1."""
    position = np.full(size, -1)
    position[picked] = np.arange(len(picked))
    return position


class PooledLP:
    """min cost x subject to all `rows`. `x`, `y` and `slack` are those of the last solve."""

    def __init__(self, backend: str, clock: Clock) -> None:
        self._backend, self._clock = backend, clock
        self._simplex = open_simplex(backend, clock)
        self.rows, self.entries = NO_ROWS, NO_ENTRIES
        self.cost, self.lower, self.upper, self.x = floats(), floats(), floats(), floats()
        self.y, self.slack = floats(), floats()
        self.active = ints()
        """The pool's row behind each row of the simplex."""
        self.kept = 0
        """The first `kept` rows never leave the pool."""
        self._idle = ints()
        self.work = 0
        """A count that grows about as the time does, but is the same in every run."""
        self.seconds = 0.0
        """Time inside the simplex."""

    def add_columns(self, cost: Floats, entries: Entries) -> None:
        """Append columns; `entries` number them from 0."""
        count, before = len(cost), len(self.cost)
        self._simplex.add_columns(
            cost, entries.renumbered(_positions(self.active, self.rows.size), np.arange(count))
        )
        self.entries = self.entries.plus(entries._replace(column=entries.column + before))
        self.cost, self.upper = np.append(self.cost, cost), np.append(self.upper, np.ones(count))
        self.lower, self.x = np.append(self.lower, np.zeros(count)), np.append(self.x, np.zeros(count))

    def keep_columns(self, keep: Flags) -> None:
        """Delete all other columns."""
        if not keep.all():
            self._simplex.remove_columns(np.flatnonzero(~keep))
            position = _positions(np.flatnonzero(keep), len(keep))
            self.entries = self.entries.renumbered(np.arange(self.rows.size), position)
            self.cost, self.lower, self.upper, self.x = (
                a[keep] for a in (self.cost, self.lower, self.upper, self.x)
            )

    def add_rows(self, rows: Rows, entries: Entries, *, active: bool = True) -> None:
        """Append rows to the pool; `entries` number them from 0."""
        before = self.rows.size
        self.rows = self.rows.plus(rows)
        self.entries = self.entries.plus(entries._replace(row=entries.row + before))
        self.y = np.append(self.y, np.zeros(rows.size))
        self.slack = np.append(self.slack, entries.times(self.x, rows.size) - rows.rhs)
        self._idle = np.append(self._idle, np.zeros(rows.size, dtype=np.int64))
        if active and rows.size:
            self._simplex.add_rows(rows.rhs, entries)
            self.active = np.append(self.active, before + np.arange(rows.size))

    def set_costs(self, cost: Floats) -> None:
        self.cost = cost
        self._simplex.set_costs(cost)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.lower, self.upper = lower.copy(), upper.copy()
        if len(changed):
            self._simplex.set_bounds(changed, lower[changed], upper[changed])

    def set_rhs(self, rhs: Floats) -> None:
        changed = np.flatnonzero((rhs != self.rows.rhs)[self.active])
        self.rows = self.rows._replace(rhs=rhs)
        if len(changed):
            self._simplex.set_rhs(changed, rhs[self.active[changed]])

    def _run(self) -> Vertex | None:
        self._clock.check()
        if not len(self.cost) or not len(self.active):
            x = np.where(self.cost < 0, self.upper, self.lower)
            met = (self.rows.rhs[self.active] <= VIOLATION).all()
            return Vertex(x, np.zeros(len(self.active)), 0) if met else None
        began = time.perf_counter()
        vertex = self._simplex.solve()
        self.seconds += time.perf_counter() - began
        size = len(self.active) + len(self.cost) // 4 + 100
        self.work += size * (40 + (vertex.iterations if vertex else 20)) // 40
        return vertex

    def solve(self) -> bool:
        """Solve over the rows in the simplex; tell whether they can be met."""
        self._retire()
        vertex = self._run()
        if vertex is None:
            return False
        self.x = np.clip(vertex.x, self.lower, self.upper)
        self.y = np.zeros(self.rows.size)
        self.y[self.active] = np.maximum(vertex.y, 0)
        self.slack = self.entries.times(self.x, self.rows.size) - self.rows.rhs
        self._idle = np.where(self.slack > VIOLATION, self._idle + 1, np.minimum(self._idle, 0))
        self.work += len(self.entries.row) // 100
        return True

    def probe(self, column: int, value: float) -> float:
        """Return the optimum over the simplex's rows with one more column fixed."""
        at = ints([column])
        self._simplex.set_bounds(at, floats([value]), floats([value]))
        vertex = self._run()
        self._simplex.set_bounds(at, self.lower[at], self.upper[at])
        self._idle[self.active] = np.minimum(self._idle[self.active], 0)
        return np.inf if vertex is None else float(np.sum(vertex.x * self.cost))

    def recall(self) -> bool:
        """Move the violated rows of the pool into the simplex; tell whether there were any."""
        violated = self.slack < -VIOLATION
        violated[self.active] = False
        rows = np.flatnonzero(violated)
        if len(rows):
            entries = self.entries.renumbered(_positions(rows, self.rows.size), np.arange(len(self.cost)))
            self._simplex.add_rows(self.rows.rhs[rows], entries)
            self.active = np.append(self.active, rows)
            self._idle[rows] = -_IDLE_IN_SIMPLEX
        return len(rows) > 0

    def _retire(self) -> None:
        # Only slack rows leave, so the basis stays valid.
        idle = self._idle[self.active] > _IDLE_IN_SIMPLEX
        if idle.sum() > 10 + len(idle) // 20:
            self._simplex.remove_rows(np.flatnonzero(idle))
            self.active = self.active[~idle]
        stale = self._idle > _IDLE_IN_POOL
        stale[: self.kept] = stale[self.active] = False
        if stale.sum() > 50 + len(stale) // 8:
            rows = np.flatnonzero(~stale)
            position = _positions(rows, len(stale))
            self.rows, self.active = self.rows.take(rows), position[self.active]
            self.entries = self.entries.renumbered(position, np.arange(len(self.cost)))
            self.y, self.slack, self._idle = self.y[rows], self.slack[rows], self._idle[rows]

    def dual_value(self, cost: Floats, y: Floats) -> tuple[float, Floats]:
        """Return a bound on cost x that holds for any y >= 0, however inexact, and the reduced costs."""
        reduced = cost - self.entries.transposed().times(y, len(cost))
        at_bounds = reduced * np.where(reduced < 0, self.upper, self.lower)
        return float(np.sum(y * self.rows.rhs) + np.sum(at_bounds)), reduced

    def farkas(self) -> Floats:
        """After a failed solve, return multipliers of the rows that no x within its bounds meets."""
        ray = self._simplex.ray() if len(self.cost) else None
        for attempt in ([] if ray is None else [ray, -ray]) + [None]:
            y = np.zeros(self.rows.size)
            y[self.active] = np.maximum(self._least_violation() if attempt is None else attempt, 0)
            if y.any() and self.dual_value(np.zeros(len(self.cost)), y / y.max())[0] > ZERO / 10:
                return floats(y / y.max())
        raise SolverError("the LP solver reports an infeasible LP, but its proof does not hold")

    def _least_violation(self) -> Floats:
        """Return the multipliers of the LP that minimises the rows' total violation."""
        rows, columns = len(self.active), len(self.cost)
        entries = self.entries.renumbered(_positions(self.active, self.rows.size), np.arange(columns))
        rhs = self.rows.rhs[self.active]
        size = floats(np.abs(rhs) + np.bincount(entries.row, np.abs(entries.value), minlength=rows) + 1)
        simplex = open_simplex(self._backend, self._clock)
        simplex.add_columns(np.append(np.zeros(columns), size), NO_ENTRIES)
        simplex.set_bounds(np.arange(columns), self.lower, self.upper)
        simplex.add_rows(rhs, entries.plus(Entries(np.arange(rows), columns + np.arange(rows), size)))
        vertex = simplex.solve()
        assert vertex is not None
        return vertex.y
