"""An LP whose rows and columns wait in a pool, so that the simplex holds only those that matter."""

from __future__ import annotations

import math
import time

import numpy as np

from solvers.lp.backends.choice import open_simplex
from solvers.lp.rows import LOCAL, NO_ENTRIES, NO_ROWS, Entries, Rows
from solvers.lp.simplex import Vertex
from solvers.runtime.arrays import Flags, Floats, Ints, floats, ints, positions
from solvers.runtime.clock import Clock
from solvers.runtime.errors import SolverError
from solvers.runtime.tolerances import REDUCED_COST, VIOLATION, ZERO

_IDLE_IN_SIMPLEX = 3
_IDLE_IN_POOL = 100
_COARSE_BITS = 20
_SPARE_COLUMNS = 0.6
"""Beside the columns that x uses, the simplex keeps this share more."""


class PooledLP:
    """min cost x subject to all `rows`. `x`, `y` and `slack` are those of the last solve.

    A row leaves the simplex when it has long been slack, and a column when it is 0 and dear. The
    `recall` methods bring back those that the last solution calls for.
    """

    def __init__(self, backend: str, clock: Clock) -> None:
        self._backend, self._clock = backend, clock
        self._simplex = open_simplex(backend, clock)
        self.rows, self.entries = NO_ROWS, NO_ENTRIES
        self.cost, self.lower, self.upper, self.x = floats(), floats(), floats(), floats()
        self.y, self.slack, self._reduced = floats(), floats(), floats()
        self.active, self.resident = ints(), ints()
        """The pool's row behind each row of the simplex, and its column behind each column."""
        self.ray = floats()
        """After a failed solve: multipliers of the rows that the simplex's columns cannot meet."""
        self.kept = 0
        """The first `kept` rows never leave the pool."""
        self._held: Flags = np.zeros(0, dtype=np.bool_)
        self._streak, self._converged = 0, False
        self._idle, self._idle_columns = ints(), ints()
        self.work = 0
        """A count that grows about as the time does, but is the same in every run."""
        self.seconds = 0.0
        """Time inside the simplex."""

    @property
    def _patience(self) -> int:
        """Grows while one optimum is sought, so that rows and columns cannot leave and return for ever."""
        return _IDLE_IN_SIMPLEX + self._streak * 3 // 4

    def settle(self) -> None:
        """Note that x is optimal over all rows. Before the first time, reduced costs say little."""
        self._streak, self._converged = 0, True

    def add_columns(self, cost: Floats, entries: Entries) -> None:
        """Append columns; `entries` number them from 0."""
        before, zeros = len(self.cost), np.zeros(len(cost))
        self.entries = self.entries.plus(entries._replace(column=entries.column + before))
        self.cost, self.upper = np.append(self.cost, cost), np.append(self.upper, zeros + 1)
        self.lower, self.x = np.append(self.lower, zeros), np.append(self.x, zeros)
        self._reduced, self._idle_columns = (
            np.append(self._reduced, zeros),
            np.append(self._idle_columns, ints(zeros)),
        )
        self._admit(before + np.arange(len(cost)))

    def _admit(self, columns: Ints) -> None:
        self._simplex.add_columns(self.cost[columns], self._block(self.active, columns))
        at = np.flatnonzero(self.upper[columns] - self.lower[columns] < 1)
        if len(at):
            self._simplex.set_bounds(
                len(self.resident) + at, self.lower[columns[at]], self.upper[columns[at]]
            )
        self.resident = np.append(self.resident, columns)
        self._idle_columns[columns] = -_IDLE_IN_SIMPLEX

    def _block(self, rows: Ints, columns: Ints) -> Entries:
        return self.entries.renumbered(positions(rows, self.rows.size), positions(columns, len(self.cost)))

    def _dismiss(self, leaving: Flags) -> None:
        if leaving.any():
            self._simplex.remove_columns(np.flatnonzero(leaving))
            self.resident = self.resident[~leaving]

    def keep_columns(self, keep: Flags) -> None:
        """Delete all other columns."""
        self._dismiss(~keep[self.resident])
        columns = np.flatnonzero(keep)
        self.entries = self._block(np.arange(self.rows.size), columns)
        self.resident, self._idle_columns = (
            positions(columns, len(keep))[self.resident],
            self._idle_columns[keep],
        )
        kept = (values[keep] for values in (self.cost, self.lower, self.upper, self.x, self._reduced))
        self.cost, self.lower, self.upper, self.x, self._reduced = kept

    def add_rows(self, rows: Rows, entries: Entries, *, active: bool = True) -> None:
        """Append rows to the pool; `entries` number them from 0."""
        if not rows.size:
            return
        before = self.rows.size
        self.rows = self.rows.plus(rows)
        self.entries = self.entries.plus(entries._replace(row=entries.row + before))
        self.y = np.append(self.y, np.zeros(rows.size))
        self.slack = np.append(self.slack, entries.times(self.x, rows.size) - rows.rhs)
        self._idle = np.append(self._idle, np.zeros(rows.size, dtype=np.int64))
        if active:
            resident = entries.renumbered(np.arange(rows.size), positions(self.resident, len(self.cost)))
            self._simplex.add_rows(rows.rhs, resident)
            self.active = np.append(self.active, before + np.arange(rows.size))

    def set_costs(self, cost: Floats) -> None:
        self.cost = cost
        if len(self.resident):
            self._simplex.set_costs(cost[self.resident])

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        at = np.flatnonzero(((lower != self.lower) | (upper != self.upper))[self.resident])
        self.lower, self.upper = lower.copy(), upper.copy()
        self._streak = 0 if len(at) else self._streak
        if len(at):
            self._simplex.set_bounds(at, lower[self.resident[at]], upper[self.resident[at]])
        self._recall(lower > 0)

    def set_rhs(self, rhs: Floats) -> None:
        changed = np.flatnonzero((rhs != self.rows.rhs)[self.active])
        self._idle[rhs > self.rows.rhs] = 0
        self.rows = self.rows._replace(rhs=rhs)
        if len(changed):
            self._simplex.set_rhs(changed, rhs[self.active[changed]])

    def _book(self, iterations: int) -> None:
        nonzeros = len(self.entries.row) * len(self.active) // max(self.rows.size, 1)
        self.work += (len(self.active) + nonzeros // 20 + 100) * (30 + iterations) // 40

    def _run(self) -> Vertex | None:
        self._clock.check()
        if not len(self.resident) or not len(self.active):
            x = np.where(self.cost < 0, self.upper, self.lower)[self.resident]
            met = (self.rows.rhs[self.active] <= VIOLATION).all()
            return Vertex(x, np.zeros(len(self.active)), 0) if met else None
        began = time.perf_counter()
        vertex = self._simplex.solve()
        self.seconds += time.perf_counter() - began
        self._book(vertex.iterations if vertex else 20)
        return vertex

    def solve(self) -> bool:
        """Solve over the rows and columns in the simplex; tell whether the rows can be met."""
        self._retire_rows()
        self._streak += 1
        if self._converged:
            self._retire_columns()
        vertex = self._checked_run()
        if vertex is None:
            self._idle[self.active] = np.minimum(self._idle[self.active], 0)
            self._idle_columns[:] = 0
            return False
        self.x, self.y = np.zeros(len(self.cost)), np.zeros(self.rows.size)
        self.x[self.resident], self.y[self.active] = vertex.x, np.maximum(vertex.y, 0)
        self.x = np.clip(self.x, self.lower, self.upper)
        self.slack = self.entries.times(self.x, self.rows.size) - self.rows.rhs
        self._reduced = self.cost - self.entries.transposed().times(self.y, len(self.cost))
        self._idle = np.where(self.slack > VIOLATION, self._idle + 1, np.minimum(self._idle, 0))
        unused = (self.x == 0) & (self._reduced > 100 * REDUCED_COST)
        self._idle_columns = np.where(unused, self._idle_columns + 1, np.minimum(self._idle_columns, 0))
        self.work += len(self.entries.row) // 100
        return True

    def probe(self, columns: Ints, iterations: int) -> Floats:
        """Estimate the optimum with each of `columns` fixed at 0, and in a second row at 1."""
        began = time.perf_counter()
        values = self._simplex.probe(positions(self.resident, len(self.cost))[columns], iterations)
        self.seconds += time.perf_counter() - began
        for _ in range(values.size):
            self._book(iterations)
        return values

    def recall_rows(self) -> int:
        """Move the violated rows of the pool into the simplex; return their number."""
        violated = self.slack < -VIOLATION
        violated[self.active] = False
        return self.activate(np.flatnonzero(violated))

    def activate(self, rows: Ints) -> int:
        """Move rows of the pool into the simplex; return their number."""
        if len(rows):
            self._simplex.add_rows(self.rows.rhs[rows], self._block(rows, self.resident))
            self.active = np.append(self.active, rows)
            self._idle[rows] = -2 * _IDLE_IN_SIMPLEX
        return len(rows)

    def keep_tight_rows(self) -> None:
        """Let the rows that the last solution leans on never leave the pool."""
        self._held = self.y > 0

    def lasting(self) -> tuple[Rows, Entries, Ints]:
        """Return the rows that hold all over a tree, their entries, and those to start a simplex with."""
        rows = np.flatnonzero(self.rows.tag > LOCAL)
        active = positions(rows, self.rows.size)[
            np.flatnonzero(self._held) if self._held.any() else self.active
        ]
        return (
            self.rows.take(rows),
            self._block(rows, np.arange(len(self.cost))),
            np.sort(active[active >= 0]),
        )

    def recall_columns(self, ray: Floats | None = None) -> int:
        """Move the columns that would lower the cost, or that break `ray`, into the simplex."""
        if ray is None:
            return self._recall((self._reduced < -REDUCED_COST) & (self.upper > 0))
        return self._recall(
            (self.entries.transposed().times(ray, len(self.cost)) > ZERO / 1000) & (self.upper > 0)
        )

    def _recall(self, wanted: Flags) -> int:
        wanted[self.resident] = False
        if len(columns := np.flatnonzero(wanted)):
            self._admit(columns)
            self._idle_columns[columns] = -8 * _IDLE_IN_SIMPLEX
        return len(columns)

    def _retire_rows(self) -> None:
        # Only slack rows leave, so the basis stays valid.
        idle = self._idle[self.active] > self._patience
        if idle.sum() > 10 + len(idle) // 20:
            self._simplex.remove_rows(np.flatnonzero(idle))
            self.active = self.active[~idle]
        stale = (self._idle > _IDLE_IN_POOL + self._streak) & (self.rows.tag > LOCAL)
        stale[: self.kept] = stale[self.active] = stale[np.flatnonzero(self._held)] = False
        if stale.sum() > 50 + len(stale) // 8:
            rows = np.flatnonzero(~stale)
            self.entries = self._block(rows, np.arange(len(self.cost)))
            self.rows, self.active = self.rows.take(rows), positions(rows, len(stale))[self.active]
            self._held = self._held[rows[rows < len(self._held)]]
            self.y, self.slack, self._idle = self.y[rows], self.slack[rows], self._idle[rows]

    def _retire_columns(self) -> None:
        # Only columns with a positive reduced cost leave, and those are not basic.
        idle = (self._idle_columns > self._patience) & (self.lower == 0)
        dearness = np.where(idle, np.where(self.upper > 0, self._reduced, np.inf), 0)[self.resident]
        room = 100 + int((1 + _SPARE_COLUMNS) * np.count_nonzero(self.x))
        if len(dearness) > 1.2 * room:
            leaving = dearness > np.partition(dearness, room)[room] * (1 - 1e-9)
            self._dismiss(leaving & (10 * leaving.sum() > len(leaving)))

    def dual_value(self, cost: Floats, y: Floats) -> tuple[float, Floats]:
        """Return a bound on cost x that holds for any y >= 0, however inexact, and the reduced costs."""
        # Whole multiples of the coarse part add up exactly, and the rest is too small for rounding to matter.
        unit = math.ldexp(1.0, max(math.frexp(y.max(initial=0.0))[1] - _COARSE_BITS, -1000))
        coarse, columns = np.floor(y / unit) * unit, self.entries.transposed()
        reduced = cost - columns.times(coarse, len(cost)) - columns.times(y - coarse, len(cost))
        at_bounds = reduced * np.where(reduced < 0, self.upper, self.lower)
        paid = (float(np.sum(part * self.rows.rhs)) for part in (coarse, y - coarse))
        return math.fsum([*paid, *at_bounds[at_bounds != 0].tolist()]), reduced

    def _certificate(self) -> Floats | None:
        """Return multipliers that prove that the simplex's columns cannot meet its rows, if there are any."""
        ray = self._simplex.ray() if len(self.resident) else None
        free = np.full(len(self.cost), 1e30)
        free[self.resident] = 0
        for attempt in ([] if ray is None else [ray, -ray]) + [None]:
            y = np.zeros(self.rows.size)
            y[self.active] = np.maximum(self._least_violation() if attempt is None else attempt, 0)
            if y.any() and self.dual_value(free, y / y.max())[0] > ZERO / 10:
                return floats(y / y.max())
        return None

    def _checked_run(self) -> Vertex | None:
        """Return the simplex's vertex, or None with `ray` set. A mere claim of infeasibility will not do."""
        for _ in range(2):
            if (vertex := self._run()) is not None:
                return vertex
            if (ray := self._certificate()) is not None:
                self.ray = ray
                return None
            active, resident, self.active, self.resident = self.active, self.resident, ints(), ints()
            self._simplex = open_simplex(self._backend, self._clock)
            self._admit(resident)
            self.activate(active)
        raise SolverError("the LP solver reports an infeasible LP, but its proof does not hold")

    def _least_violation(self) -> Floats:
        """Return the multipliers of the LP that minimises the rows' total violation."""
        rows, columns = len(self.active), len(self.resident)
        entries, rhs = self._block(self.active, self.resident), self.rows.rhs[self.active]
        size = floats(np.abs(rhs) + np.bincount(entries.row, np.abs(entries.value), minlength=rows) + 1)
        simplex = open_simplex(self._backend, self._clock)
        simplex.add_columns(np.append(np.zeros(columns), size), NO_ENTRIES)
        simplex.set_bounds(np.arange(columns), self.lower[self.resident], self.upper[self.resident])
        simplex.add_rows(rhs, entries.plus(Entries(np.arange(rows), columns + np.arange(rows), size)))
        vertex = simplex.solve()
        assert vertex is not None
        return vertex.y
