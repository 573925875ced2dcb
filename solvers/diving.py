"""Diving: buy the edges that the LP likes best, a few at a time, with the degree bounds kept hard."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from solvers.arrays import Ints, component_labels, ints, ranks
from solvers.pooled_lp import PooledLP
from solvers.relaxation import Relaxation
from solvers.tolerances import ZERO

_SHARE = 0.06
_APART = 2
_LEAP = 0.4
_HURRY = 0.15
_WORK_PER_NODE = 1200
_LEAST_SETBACKS = 40


def quick_dive(relaxation: Relaxation, random: np.random.Generator, cutoff: float) -> Ints | None:
    """From a solved LP, return the columns of a whole solution below `cutoff`, or None.

    While x is fractional, each solve serves both to separate and to buy. That takes a third of the
    solves, and costs little unless the degree bounds are tight.
    """
    lp, setbacks = relaxation.lp, 2 + relaxation.network.nodes // 500
    with _bounds_restored(lp):
        while True:
            recalled = lp.recall_columns()
            if relaxation.above(cutoff):
                if not relaxation.solve(cutoff=cutoff):
                    return None
                recalled = 0
            changed = recalled + relaxation.separate()
            if len(columns := relaxation.fractional()):
                lower = lp.lower.copy()
                lower[_batch(relaxation, columns, random)] = 1
                lp.set_bounds(lower, lp.upper)
            elif not changed:
                return relaxation.chosen()
            while not relaxation.step():
                # Take back the purchases that the proof of infeasibility blames.
                blamed = (lp.lower > 0) & (lp.entries.transposed().times(lp.farkas(), len(lp.x)) < -ZERO)
                if not blamed.any() or (setbacks := setbacks - 1) < 0:
                    return None
                lp.set_bounds(np.where(blamed, 0.0, lp.lower), lp.upper)


def careful_dive(
    relaxation: Relaxation, random: np.random.Generator, tighten: Callable[[], int], cutoff: float
) -> Ints | None:
    """From a solved LP, return the columns of a whole solution, or None; it gives up at `cutoff`.

    Every step separates in full, and calls `tighten` for more rows. A batch that leaves no solution is
    halved; a single edge that does is forbidden instead, and if that fails too the search backs up.
    """
    lp = relaxation.lp
    trail: list[tuple[Ints, float]] = []
    setbacks, solved = _LEAST_SETBACKS + relaxation.network.nodes // 10, True
    patience = lp.work + _WORK_PER_NODE * (relaxation.network.nodes + 300)
    typical = float(np.sum(lp.cost * lp.x) / max(lp.x.sum(), 1)) / relaxation.scale
    with _bounds_restored(lp):
        while not solved or len(columns := relaxation.fractional()):
            if solved and relaxation.above(cutoff):
                return None
            hurried = lp.work > patience
            if solved:
                batch = _batch(relaxation, columns, random)
                if hurried:
                    # The last fractions can wander for long through edges that are whole but free.
                    whole = np.flatnonzero((lp.x > 1 - ZERO) & (lp.lower == 0))
                    batch = np.append(batch, whole[random.random(len(whole)) < _HURRY])
                trail.append((batch, 1.0))
            else:
                while trail and trail[-1][1] == 0:
                    trail.pop()
                if not trail or (setbacks := setbacks - 1) < 0:
                    return None
                columns, _ = trail.pop()
                trail.append((columns[: len(columns) // 2], 1.0) if len(columns) > 1 else (columns, 0.0))
            lower, upper = np.zeros(len(lp.x)), np.ones(len(lp.x))
            for fixed, value in trail:
                lower[fixed] = upper[fixed] = value
            lp.set_bounds(lower, upper)
            leap = relaxation.value + _LEAP * typical * len(trail[-1][0])
            solved = relaxation.solve(pricing=False)
            if solved and relaxation.above(leap):
                # The way round may lead over candidates that are not in the LP.
                solved = relaxation.solve()
            if solved and not hurried and len(relaxation.fractional()) and tighten():
                solved = relaxation.solve(pricing=False)
        return relaxation.chosen()


@contextlib.contextmanager
def _bounds_restored(lp: PooledLP) -> Iterator[None]:
    try:
        yield
    finally:
        lp.set_bounds(np.zeros(len(lp.x)), np.ones(len(lp.x)))


def _batch(relaxation: Relaxation, columns: Ints, random: np.random.Generator) -> Ints:
    """From each patch of fractional columns pick those nearest to 1, cheap ones first, and apart."""
    x, cost = relaxation.x[columns], relaxation.cost[columns]
    columns = columns[np.lexsort((cost * random.uniform(1, 1.2, len(cost)), -np.round(x, 3)))]
    tail, head, nodes = relaxation.tail[columns], relaxation.head[columns], relaxation.network.nodes
    # A column is picked only if it is the best within _APART steps of both its ends.
    rank, best = np.arange(len(columns)), np.full(nodes, len(columns))
    for _ in range(_APART):
        np.minimum.at(best, tail, rank)
        np.minimum.at(best, head, rank)
        rank = np.minimum(best[tail], best[head])
    leading = np.flatnonzero(rank == np.arange(len(columns)))
    patch = component_labels(nodes, tail, head)[tail]
    quota = np.ceil(_SHARE * np.bincount(patch))[patch[leading]]
    return ints(columns[leading[ranks(patch[leading]) < quota]])
