"""The cheapest design within the degree bounds: bound, dive, strengthen, branch."""

from __future__ import annotations

import contextlib
import functools
import math

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.heuristics.catalogue import HEURISTICS
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import FEW_CUT_ROUNDS, Run
from solvers.lp.model import elastic_model
from solvers.runtime.arrays import Ints
from solvers.runtime.clock import Clock, Stopped
from solvers.runtime.effort import Effort
from solvers.search.found import Found
from solvers.search.root import make_do, narrow, strengthen, tails_off, wind_up
from solvers.search.tree import Tree

_WORK_TO_FIND_ANY = 3e6


def explore(run: Run) -> None:
    """Search as far as the run's effort goes."""
    if tails_off(run):
        make_do(run)
        attempt(run, Moment.TIGHTENED)
        if run.best is None and math.isfinite(run.bound):
            _branch(run)
    elif dive(run) and (run.effort.work or run.best is None):
        _branch(run)
    attempt(run, Moment.END)


def dive(run: Run) -> bool:
    """Solve and strengthen the root, with the heuristics in between; tell whether anything is left to do."""
    if run.solve_root():
        attempt(run, Moment.ROOT)
    if not (run.settled or run.content) and strengthen(run, run.effort.cut_rounds or FEW_CUT_ROUNDS):
        run.update_guide()
        attempt(run, Moment.TIGHTENED)
    return not run.settled


def attempt(run: Run, moment: Moment) -> None:
    """Call the heuristics of a moment."""
    for heuristic in HEURISTICS:
        due = moment in heuristic.moments and (moment is Moment.END or not run.settled)
        if due and (heuristic.knows_rules or run.instance.plain) and heuristic.applies(run):
            run.tallies.call(heuristic.name, _gains, heuristic, run)


def _gains(heuristic: Heuristic, run: Run) -> bool:
    value, bound = run.value, run.bound
    heuristic.attempt(run)
    return run.value < value or run.bound > bound


def _branch(run: Run) -> None:
    if narrow(run) and (run.best is None or strengthen(run, run.effort.cut_rounds // 4)):
        Tree(run).grow(lambda: max(run.effort.work, _WORK_TO_FIND_ANY * (run.best is None)))


def search(
    instance: Instance,
    effort: Effort,
    start: Ints | None,
    elastic: bool,
    seed: int,
    backend: str,
    clock: Clock,
    *,
    keep_root: bool = False,
) -> Found:
    """Search from the design `start`, if one is known.

    If `elastic`, `start` may exceed the degree bounds; the least total excess then counts before
    cost, and no bound is returned.
    """
    whole_problem = instance.allowed is None and not elastic
    run = Run(
        instance, effort, np.random.default_rng(seed), backend, clock, dive, whole_problem=whole_problem
    )
    if elastic and start is not None:
        run.formulation = functools.partial(elastic_model, design=start)
        run.elastic = len(run.model.loops) > 0
    if start is not None:
        run.keep(start)
    try:
        explore(run)
    except Stopped:
        wind_up(run)
    root = run.relaxation.snapshot() if keep_root and not (run.settled or clock.stopped) else None
    found = Found.of(run, simplex_seconds=run.relaxation.lp.seconds, root=root)
    return attrs.evolve(found, bound=0.0) if elastic else found


def construct(
    instance: Instance, effort: Effort, start: Ints | None, seed: int, backend: str, clock: Clock
) -> Found:
    """Build a design within the degree bounds, bound it and improve it, all without an LP."""
    run = Run(instance, effort, np.random.default_rng(seed), backend, clock, dive)
    if start is not None:
        run.keep(start)
    for moment in (Moment.BUILD, Moment.BOUND, Moment.IMPROVE):
        # A stop during one moment leaves the next its quick heuristics, so that a design comes with a bound.
        with contextlib.suppress(Stopped):
            if run.best is not None or moment is not Moment.IMPROVE:
                attempt(run, moment)
    return Found.of(run, firm=run.content)
