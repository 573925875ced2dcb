"""Diving: buy the edges that the LP likes best, a few at a time, with the degree bounds kept hard."""

from __future__ import annotations


import numpy as np

from solvers.arrays import Floats, Ints, component_labels, ranks
from solvers.relaxation import Relaxation
from solvers.tolerances import ZERO

_SHARE = 0.06
_APART = 2
_LEAST_SETBACKS = 40


def fractional(x: Floats) -> Ints:
    """Return the columns that are not whole."""
    return np.flatnonzero(np.minimum(x, 1 - x) > 10 * ZERO)


def dive(relaxation: Relaxation, random: np.random.Generator) -> Ints | None:
    """From a solved LP, return the columns of a whole solution, or None.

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
                if not trail or setbacks > _LEAST_SETBACKS + relaxation.network.nodes // 10:
                    return None
                columns, _ = trail.pop()
                trail.append((columns[: len(columns) // 2], 1.0) if len(columns) > 1 else (columns, 0.0))
            apply()
            solved = relaxation.solve(pricing=False)
    finally:
        trail.clear()
        apply()


def _batch(relaxation: Relaxation, columns: Ints, random: np.random.Generator) -> Ints:
    """From each patch of fractional columns pick those nearest to 1, cheap ones first, and apart."""
    x, cost = relaxation.x[columns], relaxation.cost[columns]
    columns = columns[np.lexsort((cost * random.uniform(1, 1.2, len(cost)), -np.round(x, 3)))]
    tail, head, nodes = relaxation.tail[columns], relaxation.head[columns], relaxation.network.nodes
    # A column is picked only if it is the best within two steps of both its ends.
    rank, best = np.arange(len(columns)), np.full(nodes, len(columns))
    for _ in range(_APART):
        np.minimum.at(best, tail, rank)
        np.minimum.at(best, head, rank)
        rank = np.minimum(best[tail], best[head])
    leading = np.flatnonzero(rank == np.arange(len(columns)))
    patch = component_labels(nodes, tail, head)[tail]
    quota = np.ceil(_SHARE * np.bincount(patch))[patch[leading]]
    return columns[leading[ranks(patch[leading]) < quota]]
