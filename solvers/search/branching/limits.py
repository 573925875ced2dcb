"""The rows that put a node's limits on bundles in force."""

from __future__ import annotations

import numpy as np

from solvers.flows.bisets import Biset, Bisets
from solvers.lp.relaxation import Relaxation
from solvers.lp.rows import LOCAL, Rows
from solvers.runtime.arrays import floats
from solvers.search.branching.protocol import Limit

_NO_LIMIT = 1e7


class LimitRows:
    """Two rows in the LP's pool for each bundle that was branched on."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._numbers: dict[tuple[bytes, ...], int] = {}

    def _number(self, parts: tuple[Biset, ...]) -> int:
        key = tuple(array.tobytes() for array in Bisets.of(parts))
        if key not in self._numbers:
            self._numbers[key] = len(self._numbers)
            bisets = Bisets.of(part._replace(demand=sign * part.demand) for sign in (1, -1) for part in parts)
            rows = Rows.sums(floats([-_NO_LIMIT] * 2), 2, len(parts) * np.arange(3), bisets)
            self._relaxation.add_idle(rows._replace(tag=np.full(2, LOCAL)))
        return self._numbers[key]

    def impose(self, limits: list[Limit]) -> None:
        """Put `limits` in force, and lift all others."""
        numbers = [self._number(limit.parts) for limit in limits]
        if self._numbers:
            rows = self._relaxation.lp.rows
            rhs, local = rows.rhs.copy(), np.flatnonzero(rows.tag <= LOCAL)
            rhs[local] = -_NO_LIMIT
            for number, limit in zip(numbers, limits, strict=True):
                row = local[2 * number + limit.at_most]
                rhs[row] = max(rhs[row], -limit.edges if limit.at_most else limit.edges)
            self._relaxation.lp.set_rhs(rhs)
