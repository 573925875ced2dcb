"""Opening a back end by its name. Each is loaded only when it is asked for."""

from __future__ import annotations

from solvers.lp.simplex import Simplex
from solvers.runtime.clock import Clock
from solvers.runtime.errors import InputError

BACKENDS = ("highs", "cbc")


def open_simplex(backend: str, clock: Clock) -> Simplex:
    """Return an empty model. The back end is always named, or mip would pick one."""
    if backend == "highs":
        from solvers.lp.backends.highs import Highs

        return Highs(clock)
    if backend == "cbc":
        from solvers.lp.backends.cbc import Cbc

        return Cbc(clock)
    raise InputError(f"the back end must be {' or '.join(BACKENDS)}, not {backend!r}")
