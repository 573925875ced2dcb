"""Diving: buy the edges that the LP likes best, a few at a time, with the degree bounds kept hard."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from solvers.arrays import Floats, Ints, ints
from solvers.relaxation import Relaxation
from solvers.tolerances import ZERO

_SHARE = 0.06
_LEAST_SETBACKS = 40


def fractional(x: Floats) -> Ints:
    """Return the columns that are not whole."""
    return np.flatnonzero(np.minimum(x, 1 - x) > 10 * ZERO)


def dive(
    relaxation: Relaxation,
    random: np.random.Generator,
    cutoff: float,
    tighten: Callable[[], int] | None = None,
) -> Ints | None:
    """From a solved LP, return the columns of a whole solution below `cutoff`, or None.

    A batch that leaves no solution is halved; a single edge that does is forbidden instead, and if
    that fails too the search backs up. The columns' bounds are put back at the end.
    """
    lp = relaxation.lp
    lower, upper = lp.lower.copy(), lp.upper.copy()
    trail: list[tuple[Ints, float]] = []
    setbacks, solved = 0, True

    def apply() -> None:
        grown = len(lp.x) - len(lower)
        low, high = np.append(lower, np.zeros(grown)), np.append(upper, np.ones(grown))
        for columns, value in trail:
            low[columns] = high[columns] = value
        lp.set_bounds(low, high)

    try:
        while True:
            if solved:
                if not len(open_columns := fractional(lp.x)):
                    return relaxation.edges[lp.x > 0.5]
                trail.append((_batch(relaxation, open_columns, random), 1.0))
            else:
                while trail and trail[-1][1] == 0:
                    trail.pop()
                setbacks += 1
                if not trail or setbacks > _LEAST_SETBACKS or (math.isfinite(cutoff) and setbacks > 4):
                    return None
                columns, _ = trail.pop()
                trail.append((columns[: len(columns) // 2], 1.0) if len(columns) > 1 else (columns, 0.0))
            apply()
            solved = relaxation.solve(pricing=False, cutoff=cutoff)
            if solved and tighten and tighten():
                solved = relaxation.solve(pricing=False, cutoff=cutoff)
    finally:
        trail.clear()
        apply()


def _batch(relaxation: Relaxation, columns: Ints, random: np.random.Generator) -> Ints:
    """Pick the columns nearest to 1, cheap ones first, and no two of them side by side."""
    x, cost = relaxation.x[columns], relaxation.cost[columns]
    order = np.lexsort((cost * random.uniform(1, 1.2, len(cost)), -np.round(x, 3)))
    tail, head = relaxation.tail[columns], relaxation.head[columns]
    taken = np.zeros(relaxation.network.nodes, dtype=np.bool_)
    picked: list[int] = []
    for i in order[: 4 * math.ceil(_SHARE * len(order))].tolist():
        if not (taken[tail[i]] or taken[head[i]]):
            picked.append(i)
            if len(picked) >= _SHARE * len(order):
                break
            ends = tail[i], head[i]
            beside = (tail == ends[0]) | (tail == ends[1]) | (head == ends[0]) | (head == ends[1])
            taken[tail[beside]] = taken[head[beside]] = True
    return columns[ints(picked)]
