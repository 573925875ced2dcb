"""python-mip's CBC back end, through mip's own classes."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import mip
import numpy as np

from solvers.lp.backends.silence import silenced
from solvers.lp.rows import Entries
from solvers.lp.simplex import Vertex
from solvers.runtime.arrays import Floats, Ints, floats
from solvers.runtime.clock import Clock
from solvers.runtime.errors import SolverError

_NOMINAL_ITERATIONS = 20
"""mip does not tell CBC's count, so every solve is booked as this much work."""


def _runs(entries: Entries, count: int, items: Any) -> Iterator[tuple[list[Any], list[float]]]:
    start, index, value = entries.by_row(count)
    for a, b in itertools.pairwise(start.tolist()):
        yield [items[i] for i in index[a:b].tolist()], value[a:b].tolist()


class Cbc:
    """See `Simplex`. The clock is read between solves, not inside one."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        with silenced():
            self._model = mip.Model(solver_name=mip.CBC)
            self._model.verbose = 0
            self._model.lp_method = mip.LP_Method.DUAL

    def add_columns(self, cost: Floats, entries: Entries) -> None:
        columns = _runs(entries.transposed(), len(cost), self._model.constrs)
        for price, (rows, values) in zip(cost.tolist(), columns, strict=True):
            self._model.add_var(lb=0, ub=1, obj=price, column=mip.Column(rows, values) if rows else None)

    def add_rows(self, rhs: Floats, entries: Entries) -> None:
        rows = _runs(entries, len(rhs), self._model.vars)
        for least, (variables, values) in zip(rhs.tolist(), rows, strict=True):
            self._model.add_constr(mip.LinExpr(variables, values, -least, mip.GREATER_OR_EQUAL))

    def remove_rows(self, rows: Ints) -> None:
        self._model.remove([self._model.constrs[i] for i in rows.tolist()])

    def remove_columns(self, columns: Ints) -> None:
        self._model.remove([self._model.vars[i] for i in columns.tolist()])

    def set_costs(self, cost: Floats) -> None:
        for variable, price in zip(self._model.vars, cost.tolist(), strict=True):
            variable.obj = price

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        for i, low, high in zip(columns.tolist(), lower.tolist(), upper.tolist(), strict=True):
            self._model.vars[i].lb, self._model.vars[i].ub = low, high

    def set_rhs(self, rows: Ints, rhs: Floats) -> None:
        for i, least in zip(rows.tolist(), rhs.tolist(), strict=True):
            self._model.constrs[i].rhs = least

    def solve(self) -> Vertex | None:
        self._clock.check()
        with silenced():
            status = self._model.optimize(relax=True)
        if status == mip.OptimizationStatus.INFEASIBLE:
            return None
        if status != mip.OptimizationStatus.OPTIMAL:
            raise SolverError(f"CBC could not solve the LP ({status.name})")
        x, y = [v.x for v in self._model.vars], [row.pi for row in self._model.constrs]
        return Vertex(floats(x), floats(y), _NOMINAL_ITERATIONS)

    def probe(self, columns: Ints, iterations: int) -> Floats:
        values = np.full((2, len(columns)), np.inf)
        for i, column in enumerate(columns.tolist()):
            variable = self._model.vars[column]
            for side in (0, 1):
                variable.lb = variable.ub = side
                if self.solve():
                    values[side, i] = self._model.objective_value
            variable.lb, variable.ub = 0, 1
        return values

    def ray(self) -> Floats | None:
        return None
