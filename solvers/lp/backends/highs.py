"""python-mip's HiGHS back end, fed whole arrays.

mip loads the library and owns the model. Its own methods pass one number at a time, which would
take longer than the simplex, so rows, columns and solutions go through the C calls it declares.
"""

from __future__ import annotations

import functools
import importlib
import os
import threading
from typing import Any

import mip
import numba
import numpy as np
from numba import types

from solvers.lp.rows import Entries
from solvers.lp.simplex import Vertex
from solvers.runtime.arrays import Floats, Ints, floats
from solvers.runtime.clock import Clock
from solvers.runtime.compiled import cached
from solvers.runtime.errors import SolverError

_OPTIMAL, _INFEASIBLE, _UNBOUNDED_OR_INFEASIBLE = 7, 8, 9
_SIMPLEX_INTERRUPT = 1
_NO_LIMIT = 2**31 - 1
_PRICING, _DEVEX, _STEEPEST_EDGE = "simplex_dual_edge_weight_strategy", 1, 2
_HEAVY = 0.1
"""A solve is heavy from this many iterations per row."""
_LOADING = threading.Lock()

_OPTIONS: dict[str, int | float | str] = {
    "solver": "simplex",
    "presolve": "off",
    "threads": 1,
    "simplex_scale_strategy": 0,
    _PRICING: _STEEPEST_EDGE,
}
_RETRIES: tuple[dict[str, int | float], ...] = (
    # HiGHS also refuses to run if other code gave this thread another thread count.
    {_PRICING: _STEEPEST_EDGE, "threads": 0},
    # Its perturbation of the costs can be larger than the differences between them.
    {"dual_simplex_cost_perturbation_multiplier": 0.0},
    {"simplex_scale_strategy": 2},
    # Bounds are recomputed from the multipliers, so a looser solve can only weaken them.
    {"dual_feasibility_tolerance": 1e-5, "simplex_strategy": 4},
)
"""What is changed, for good, before each new and cold attempt at an LP that HiGHS gave up on."""


def _poll(kind: int, message: Any, report: Any, answer: Any, flag: Any) -> None:
    answer[0] = flag[0]


@functools.cache
def _library() -> tuple[Any, Any, Any]:
    """Return mip's cffi handle, the HiGHS library and a callback that copies the clock's flag."""
    # mip prefers highspy, whose recent builds hide the C API, and then logs its retreat.
    variable = "PMIP_HIGHS_LIBRARY"
    chosen = variable in os.environ
    if not chosen:
        import highsbox

        for name in ("lib/libhighs.so", "lib/libhighs.dylib", "bin/highs.dll"):
            if os.path.exists(path := os.path.join(highsbox.highs_dist_dir(), name)):
                os.environ[variable] = path
    try:
        module = importlib.import_module("mip.highs")
    finally:
        if not chosen:
            os.environ.pop(variable, None)
    if not module.has_highs:
        raise SolverError("HiGHS could not be loaded: reinstall highsbox, or use the back end cbc")
    pointers = types.voidptr, types.voidptr, types.CPointer(types.intc), types.CPointer(types.int64)
    poll = cached(lambda cache: numba.cfunc(types.void(types.intc, *pointers), cache=cache)(_poll), _poll)
    return module.ffi, module.highslib, poll


class Highs:
    """See `Simplex`."""

    def __init__(self, clock: Clock) -> None:
        with _LOADING:
            self._ffi, self._lib, poll = _library()
        self._clock = clock
        model = mip.Model(solver_name=mip.HIGHS)
        # The model and its solver refer to each other, which would keep the LP's memory until the
        # next garbage collection. The solver alone frees it as soon as we let go.
        self._owner, model.solver = model.solver, None
        self._handle = self._owner._model
        self._call("setBoolOptionValue", b"output_flag", 0)
        for name, value in _OPTIONS.items():
            self._set(name, value)
        callback = self._ffi.cast("HighsCCallbackType", poll.address)
        self._call("setCallback", callback, self._ffi.from_buffer(clock.flag))
        self._call("startCallback", _SIMPLEX_INTERRUPT)

    def _set(self, name: str, value: int | float | str) -> None:
        if isinstance(value, str):
            self._call("setStringOptionValue", name.encode(), value.encode())
        elif isinstance(value, float):
            self._call("setDoubleOptionValue", name.encode(), value)
        else:
            self._call("setIntOptionValue", name.encode(), value)

    def _call(self, name: str, *arguments: Any) -> int:
        passed = [self._buffer(a) if isinstance(a, np.ndarray) else a for a in arguments]
        result: int = getattr(self._lib, f"Highs_{name}")(self._handle, *passed)
        if result < 0 and name != "run":
            raise SolverError(f"HiGHS refused the call {name}")
        return result

    def _buffer(self, array: Any) -> Any:
        if array.dtype == np.float64:
            return self._ffi.from_buffer("double[]", np.ascontiguousarray(array))
        return self._ffi.from_buffer("int[]", np.ascontiguousarray(array, dtype=np.int32))

    def add_columns(self, cost: Floats, entries: Entries) -> None:
        count = len(cost)
        start, row, value = entries.transposed().by_row(count)
        self._call("addCols", count, cost, np.zeros(count), np.ones(count), len(row), start, row, value)

    def add_rows(self, rhs: Floats, entries: Entries) -> None:
        start, column, value = entries.by_row(len(rhs))
        self._call("addRows", len(rhs), rhs, np.full(len(rhs), np.inf), len(column), start, column, value)

    def remove_rows(self, rows: Ints) -> None:
        self._call("deleteRowsBySet", len(rows), rows)

    def remove_columns(self, columns: Ints) -> None:
        self._call("deleteColsBySet", len(columns), columns)

    def set_costs(self, cost: Floats) -> None:
        self._call("changeColsCostByRange", 0, len(cost) - 1, cost)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._call("changeColsBoundsBySet", len(columns), columns, lower, upper)

    def set_rhs(self, rows: Ints, rhs: Floats) -> None:
        self._call("changeRowsBoundsBySet", len(rows), rows, rhs, np.full(len(rows), np.inf))

    def solve(self) -> Vertex | None:
        for attempt in range(len(_RETRIES) + 1):
            # Devex can stall for good on a degenerate LP.
            self._set(
                "simplex_iteration_limit",
                _NO_LIMIT if attempt > 1 else 1000 + 4**attempt * 3 * self._call("getNumRow"),
            )
            self._call("run")
            status = self._call("getModelStatus")
            if status == _OPTIMAL:
                x, y = np.empty(self._call("getNumCol")), np.empty(self._call("getNumRow"))
                self._call("getSolution", x, self._ffi.NULL, self._ffi.NULL, y)
                iterations = np.zeros(1, dtype=np.int32)
                self._call("getIntInfoValue", b"simplex_iteration_count", iterations)
                # Steepest edge saves iterations, but computes its weights afresh after every change.
                heavy = attempt or iterations[0] > _HEAVY * len(y) + 50
                self._set(_PRICING, _STEEPEST_EDGE if heavy else _DEVEX)
                return Vertex(x, y, int(iterations[0]))
            if status in (_INFEASIBLE, _UNBOUNDED_OR_INFEASIBLE):
                return None
            self._clock.check()
            self._call("clearSolver")
            for name, value in _RETRIES[min(attempt, len(_RETRIES) - 1)].items():
                self._set(name, value)
        raise SolverError(f"HiGHS could not solve the LP (model status {status})")

    def probe(self, columns: Ints, iterations: int) -> Floats:
        basis = [np.zeros(self._call(name), dtype=np.int32) for name in ("getNumCol", "getNumRow")]
        self._call("getBasis", *basis)
        self._set("simplex_iteration_limit", iterations)
        self._set(_PRICING, _DEVEX)
        values = np.full((2, len(columns)), np.inf)
        for i, column in enumerate(columns.tolist()):
            for side in (0, 1):
                self._call("changeColBounds", column, side, side)
                self._call("run")
                if self._call("getModelStatus") not in (_INFEASIBLE, _UNBOUNDED_OR_INFEASIBLE):
                    values[side, i] = self._lib.Highs_getObjectiveValue(self._handle)
                self._call("changeColBounds", column, 0, 1)
                self._call("setBasis", *basis)
        return values

    def ray(self) -> Floats | None:
        found, ray = np.zeros(1, dtype=np.int32), np.zeros(self._call("getNumRow"))
        self._lib.Highs_getDualRay(self._handle, self._buffer(found), self._buffer(ray))
        return floats(ray) if found[0] else None
