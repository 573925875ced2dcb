"""The work on the root LP that raises its bound: rounds of cuts, and making do when it is slow."""

from __future__ import annotations

import contextlib
import math

import numpy as np

from solvers.heuristics.pruning import prune
from solvers.heuristics.run import CUT_SIZE, Run
from solvers.lp.model import biset_model
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import floats, ints
from solvers.runtime.clock import NEVER, Clock, Stopped
from solvers.runtime.tolerances import ZERO
from solvers.search.branching.bundles import Bundles

_WIDE_CUT_SIZE = 5000
_CUT_WORK_PER_NODE = 1500
_FULL_CUT_SIZE = 40_000
_FULL_CUT_WORK_PER_NODE = 8000
_MOST_COLUMNS = 100_000
_NARROW_EVERY = 5
_WORTH = 0.02
"""Cuts go on while the rounds between two narrowings close this share of the gap."""
_GRACE_SECONDS = 0.25


def tails_off(run: Run) -> bool:
    """Start on the root LP. Tell whether it is one that would take many times longer, and gain little."""
    relaxation = run.relaxation
    if run.whole_problem and run.best is not None and run.effort.gap:
        # The cutoff would stop the solve short of the LP's value, which every result's bound reaches.
        relaxation.solve()
        run.bound = max(run.bound, min(relaxation.bound, run.value))
    return run.model.paired and run.whole_problem and math.isfinite(run.effort.work) and relaxation.approach()


def make_do(run: Run) -> None:
    """Take the bound and the guide of an unfinished LP."""
    run.prove(run.relaxation.bound)
    run.update_guide()
    # Every result's bound reaches the plain LP's value, which an unfinished LP need not.
    plain = Relaxation(biset_model(run.instance), run.backend, run.clock)
    plain.solve()
    run.relaxation.lp.seconds += plain.lp.seconds
    run.prove(plain.bound)


def strengthen(run: Run, rounds: int) -> bool:
    """Add rounds of inequalities while they raise the bound; tell whether anything is left to do."""
    relaxation, bounds = run.relaxation, [run.relaxation.bound]
    limit = relaxation.lp.work + _CUT_WORK_PER_NODE * (run.instance.network.nodes + 500)
    for _ in range(rounds):
        if not run.tighten(at_root=True) and not _widen(run):
            break
        if not run.solve_root():
            return False
        bounds.append(relaxation.bound)
        if relaxation.lp.work > limit:
            break
        if len(bounds) > 3 and bounds[-1] - bounds[-4] <= 0.02 * (bounds[-1] - bounds[0]):
            if not _widen(run):
                break
            del bounds[1:-1]
    return True


def narrow(run: Run) -> bool:
    """Solve the root, and drop the columns that no better design has; tell whether anything is left to do."""
    if not run.solve_root() or run.best is None:
        return run.open
    run.relaxation.narrow(run.cutoff() - run.relaxation.bound)
    return run.solve_root()


def exhaust(run: Run, rounds: int) -> bool:
    """Make a column of each candidate that is left, and add the largest cuts while they pay.

    Only among columns can cuts be made of other cuts. That is slow, but each unit that it adds to the
    bound saves a large tree much more. Tell whether anything is left to do.
    """
    relaxation = run.relaxation
    if run.best is not None:
        relaxation.narrow(
            run.cutoff() - relaxation.bound, 4 * _MOST_COLUMNS // run.instance.network.nodes + 1
        )
    if run.best is None or not relaxation.take_in(_MOST_COLUMNS):
        return strengthen(run, rounds)
    run.cut_size, bounds = _FULL_CUT_SIZE, [relaxation.bound]
    limit = relaxation.lp.work + _FULL_CUT_WORK_PER_NODE * (run.instance.network.nodes + 500)
    for turn in range(rounds):
        fresh = turn % _NARROW_EVERY == 0
        if not run.solve_root() or (fresh and not narrow(run)):
            return False
        bounds.append(relaxation.bound)
        gain = bounds[-1] - bounds[-1 - _NARROW_EVERY] if turn >= _NARROW_EVERY else math.inf
        slow = gain < _WORTH * (run.cutoff() - bounds[-1]) or relaxation.lp.work > limit
        if slow or not run.tighten(at_root=fresh):
            break
    return narrow(run)


def _widen(run: Run) -> bool:
    """Allow cuts as large as those around clusters, once, if there are clusters; tell whether it did."""
    if run.cut_size > CUT_SIZE or not Bundles(run.relaxation).split(ints(), run.cutoff()):
        return False
    run.cut_size = _WIDE_CUT_SIZE
    return True


def wind_up(run: Run) -> None:
    """After a stop, take a moment to turn the LP's state into a bound and a design."""
    relaxation = run.relaxation
    if run.bound == 0 and not relaxation.lp.lower.any() and relaxation.lp.upper.all():
        with Clock(_GRACE_SECONDS) as relaxation.clock, contextlib.suppress(Stopped):
            relaxation.prove()
            run.prove(relaxation.bound)
        relaxation.clock = NEVER
    if run.best is not None or run.instance.rules:
        return
    with Clock(2 * _GRACE_SECONDS) as grace:
        for columns in (relaxation.edges[relaxation.x > ZERO], relaxation.edges):
            edges = run.model.design(columns)
            short = run.instance.graph(edges).cuts(run.instance.requirement.plan, most=1, stop=grace.flag)
            if not short.size:
                whole = run.model.design(relaxation.edges[relaxation.x >= 0.5])
                edges = prune(run.instance, edges, floats(np.isin(edges, whole)), grace)
                run.best = None if grace.stopped else edges
                return
