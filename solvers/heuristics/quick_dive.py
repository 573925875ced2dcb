"""A dive for the first design, without cuts."""

from __future__ import annotations

import numpy as np

from solvers.heuristics.diving import bounds_restored, next_batch
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.kinds import routed_forest
from solvers.heuristics.run import Run
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Ints
from solvers.runtime.tolerances import ZERO

_NEAR = 0.035
"""The dive's design will do if it ends this near the bound. If not, a few rounds of cuts follow."""


def quick_dive(relaxation: Relaxation, random: np.random.Generator, cutoff: float) -> Ints | None:
    """From a solved LP, return the columns of a whole solution below `cutoff`, or None.

    While x is fractional, each solve serves both to separate and to buy. That takes a third of the
    solves, and costs little unless the degree bounds are tight.
    """
    lp, setbacks = relaxation.lp, 2 + relaxation.network.nodes // 500
    with bounds_restored(lp):
        while True:
            recalled = lp.recall_columns()
            if relaxation.above(cutoff):
                if not relaxation.solve(cutoff=cutoff):
                    return None
                recalled = 0
            changed = recalled + relaxation.separate()
            if len(columns := relaxation.fractional()):
                lower = lp.lower.copy()
                lower[next_batch(relaxation, columns, random)] = 1
                lp.set_bounds(lower, lp.upper)
            elif not changed:
                return relaxation.chosen()
            while not relaxation.step():
                # Take back the purchases that the proof of infeasibility blames.
                blamed = (lp.lower > 0) & (lp.entries.transposed().times(lp.ray, len(lp.x)) < -ZERO)
                if not blamed.any() or (setbacks := setbacks - 1) < 0:
                    return None
                lp.set_bounds(np.where(blamed, 0.0, lp.lower), lp.upper)


def _applies(run: Run) -> bool:
    return not (run.effort.cut_rounds or run.elastic or run.model.paired or routed_forest(run))


def _attempt(run: Run) -> None:
    near = run.relaxation.bound * (1 + _NEAR) + run.step
    if run.value > near:
        run.accept(quick_dive(run.relaxation, run.random, near))
    run.content = run.value <= near
    if not run.content:
        run.solve_root()


QUICK_DIVE = Heuristic("quick dive", Moment.ROOT, _applies, _attempt, knows_rules=True)
