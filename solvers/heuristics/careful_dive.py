"""A dive that separates at every step, and backs up where the ports run out."""

from __future__ import annotations

import math
from collections.abc import Callable

import attrs
import numpy as np

from solvers.heuristics.diving import bounds_restored, next_batch
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.kinds import routed_forest, sparse
from solvers.heuristics.run import Run
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Ints
from solvers.runtime.tolerances import ZERO

_LEAP = 0.4
_HURRY = 0.15
_WORK_PER_NODE = 1200
_LEAST_SETBACKS = 40
_POOR = 1.03
"""From this many times the bound, the dive is tried although there is a design."""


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
    with bounds_restored(lp):
        while not solved or len(columns := relaxation.fractional()):
            if solved and relaxation.above(cutoff):
                return None
            hurried = lp.work > patience
            if solved:
                batch = next_batch(relaxation, columns, random)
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


def _applies(run: Run) -> bool:
    # On arcs that share their edges, a dive would fix directions too, and pay for those that disagree.
    if (run.model.paired and run.whole_problem) or routed_forest(run):
        return False
    return run.elastic or run.value > _POOR * run.relaxation.bound or _leads_further(run)


def _leads_further(run: Run) -> bool:
    """Tell whether all nodes need several paths and have ports to spare, which a ring does not use."""
    instance, requirement = run.instance, run.instance.requirement
    everyone = requirement.k > 1 and (requirement.spanning or requirement.out_connectivity)
    spare = np.median(instance.max_degree) > requirement.k
    return bool(everyone and spare and run.effort.polish and run.whole_problem and instance.plain)


def _attempt(run: Run) -> None:
    # With few terminals a dive is slow, and one that passes the routed design seldom recovers.
    cutoff = run.value if sparse(run) else math.inf
    design = run.accept(careful_dive(run.relaxation, run.random, run.tighten, cutoff))
    if run.guide is not None and _leads_further(run):
        run.guide = attrs.evolve(run.guide, dived=design)


CAREFUL_DIVE = Heuristic("careful dive", Moment.TIGHTENED, _applies, _attempt, knows_rules=True)
