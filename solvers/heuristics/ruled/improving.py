"""Improving a design under rules and site costs, by annealing and from the LP's solution."""

from __future__ import annotations

import numpy as np

from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.ruled.annealing import anneal
from solvers.heuristics.ruled.benches import first_candidates, mended
from solvers.heuristics.run import Run
from solvers.rules.terms import limits_of
from solvers.rules.workbench import Workbench
from solvers.runtime.arrays import union
from solvers.runtime.tolerances import ZERO

_WORK_PER_SQUARED_EDGE = 4000
_MOST_WORK = 1.2e9
_HOT, _COLD = 0.25, 0.02
"""Temperatures, as shares of the mean cost of a design's edge."""
_NOISE = 0.3
_ROUNDS = 40


def _cool(run: Run, bench: Workbench, work: float, hot: float, *, until_any: bool = False) -> None:
    """Anneal in rounds, after each of which the design is checked in full and offered to the run."""
    typical = run.instance.cost(bench.design) / max(len(bench.design), 1)
    for temperature in np.geomspace(hot, _COLD, int(np.clip(work / 2e6, 4, _ROUNDS)), endpoint=True):
        if run.settled or (until_any and run.best is not None):
            return
        before = bench.design
        share = work / int(np.clip(work / 2e6, 4, _ROUNDS))
        if anneal(bench.draft, share, temperature * typical, _NOISE, run.clock.flag) < 0:
            bench.load(before)
        if not bench.mend():
            return
        run.keep(bench.design)
    bench.prune()
    run.keep(bench.design)


def _work(run: Run, bench: Workbench) -> float:
    return min(_WORK_PER_SQUARED_EDGE * len(bench.design) ** 2, _MOST_WORK) / (
        1 if limits_of(run.instance).any else 20
    )


def fit_ports(run: Run, bench: Workbench) -> None:
    """Offer the bench's design to the run. If that has none yet, first anneal any excess away."""
    run.keep(bench.design)
    if run.best is None:
        _cool(run, bench, _work(run, bench) / 2, _HOT, until_any=True)


def _improve(run: Run) -> None:
    assert run.best is not None
    if bench := mended(run, run.best, first_candidates(run.instance)):
        _cool(run, bench, run.effort.polish * _work(run, bench), _HOT)


def _follow_lp(run: Run) -> None:
    relaxation, design = run.relaxation, run.model.design
    support = design(relaxation.edges[relaxation.x > ZERO])
    if bench := mended(run, design(relaxation.chosen()), union(support, first_candidates(run.instance))):
        fit_ports(run, bench)
        _cool(run, bench, _work(run, bench) / 8, _HOT / 4)


RUIN_AND_RECREATE = Heuristic(
    "ruin and recreate",
    Moment.IMPROVE,
    lambda run: not run.instance.plain and run.effort.polish > 0,
    _improve,
    knows_rules=True,
)
LP_REPAIRED = Heuristic(
    "LP solution, repaired",
    Moment.TIGHTENED,
    lambda run: bool(run.instance.rules) and run.whole_problem,
    _follow_lp,
    knows_rules=True,
)
