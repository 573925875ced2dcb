"""Improving a design under rules and site costs, by annealing and from the LP's solution."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.ruled.annealing import anneal
from solvers.heuristics.ruled.benches import first_candidates, mended
from solvers.heuristics.run import Run
from solvers.rules.terms import limits_of
from solvers.rules.workbench import Workbench
from solvers.runtime.arrays import union
from solvers.runtime.tolerances import ZERO

_WORK_PER_CUBED_EDGE = 6
_MOST_WORK = 3e8
_HOT, _COLD = 0.1, 0.02
"""Temperatures, as shares of the mean cost of a design's edge."""
_WORK_FOR_PORTS, _HOT_FOR_PORTS = 2000, 0.25
"""The work is per squared edge."""
_NOISE = 0.3
_ROUNDS = 12
_WIDE_GAP, _WORK_PER_SQUARED_EDGE_IF_WIDE = 0.04, 4e4
"""An LP that leaves such a gap is a poor guide, and annealing then pays however small the design is."""


def cool(run: Run, bench: Workbench, work: float, hot: float = _HOT, *, until_any: bool = False) -> None:
    """Anneal in rounds, after each of which the design is checked in full and offered to the run."""
    typical = run.instance.cost(bench.design) / max(len(bench.design), 1)
    rounds = int(np.clip(work / 1e7, 2, _ROUNDS))
    for temperature in np.geomspace(hot, _COLD, rounds):
        if run.settled or (until_any and run.best is not None):
            return
        before = bench.design
        if anneal(bench.draft, work / rounds, temperature * typical, _NOISE, run.clock.flag) < 0:
            bench.load(before)
        if not bench.mend():
            return
        run.keep(bench.design)
    bench.prune()
    run.keep(bench.design)


def work_for(run: Run, bench: Workbench) -> float:
    """Return the work of a full annealing. On a small design, or without limits, the LP soon does better."""
    work = min(_WORK_PER_CUBED_EDGE * len(bench.design) ** 3, _MOST_WORK)
    return work if limits_of(run.instance).any else work / 20


def fit_ports(run: Run, bench: Workbench) -> None:
    """Offer the bench's design to the run. If that has none yet, first anneal any excess away."""
    run.keep(bench.design)
    if run.best is None:
        work = min(_WORK_FOR_PORTS * len(bench.design) ** 2, _MOST_WORK)
        cool(run, bench, work, _HOT_FOR_PORTS, until_any=True)


def _work_if_wide(run: Run, bench: Workbench) -> float:
    return min(_WORK_PER_SQUARED_EDGE_IF_WIDE * len(bench.design) ** 2, _MOST_WORK)


def _improve(work: Callable[[Run, Workbench], float], run: Run) -> None:
    assert run.best is not None
    if bench := mended(run, run.best, first_candidates(run.instance)):
        cool(run, bench, run.effort.polish * work(run, bench))


def _follow_lp(run: Run) -> None:
    relaxation, design = run.relaxation, run.model.design
    support = design(relaxation.edges[relaxation.x > ZERO])
    if bench := mended(run, design(relaxation.chosen()), union(support, first_candidates(run.instance))):
        fit_ports(run, bench)
        cool(run, bench, work_for(run, bench) / 4, _HOT / 2)


def _gap_stays_wide(run: Run) -> bool:
    wanted = run.whole_problem and run.effort.polish > 0 and limits_of(run.instance).any
    return wanted and run.best is not None and run.value > (1 + _WIDE_GAP) * run.bound


RUIN_AND_RECREATE = Heuristic(
    "ruin and recreate",
    Moment.IMPROVE,
    lambda run: not run.instance.plain and run.effort.polish > 0,
    functools.partial(_improve, work_for),
    knows_rules=True,
)
LP_REPAIRED = Heuristic(
    "LP solution, repaired",
    Moment.TIGHTENED,
    lambda run: bool(run.instance.rules) and run.whole_problem,
    _follow_lp,
    knows_rules=True,
)
LONG_ANNEALING = Heuristic(
    "long annealing",
    Moment.TIGHTENED,
    _gap_stays_wide,
    functools.partial(_improve, _work_if_wide),
    knows_rules=True,
)
