"""A bounded piece of a proof: some nodes of the tree, searched from a saved LP for a fixed amount of work."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence

import attrs

from solvers.heuristics.protocol import Moment
from solvers.heuristics.run import Run
from solvers.runtime.clock import Stopped
from solvers.search.found import Found
from solvers.search.loop import attempt
from solvers.search.root import exhaust, narrow
from solvers.search.tree import OpenNode, Tree


def search_below(run: Run, nodes: Sequence[OpenNode], *, keep_root: bool) -> Found:
    """Return the best design, the nodes that are left, and the bound on all else below `nodes`."""
    left, floor, tree = tuple(nodes), math.inf, None
    with contextlib.suppress(Stopped):
        if narrow(run) and (not run.effort.cut_rounds or _prepare(run)):
            (tree := Tree(run, nodes)).grow(lambda: run.effort.work)
        else:
            left, floor = (), run.bound
        attempt(run, Moment.END)
    if tree is not None:
        left, floor = tree.open_nodes(), tree.floor
    else:
        left = tuple(attrs.evolve(node, bound=max(node.bound, run.bound)) for node in left)
    run.bound, run.whole_problem = 0.0, False
    run.prove(floor)
    root = run.relaxation.snapshot() if keep_root and left and not run.clock.stopped else None
    return Found.of(run, simplex_seconds=run.relaxation.lp.seconds, root=root, nodes=left)


def _prepare(run: Run) -> bool:
    """Give the root all the cuts that pay, and dive from it; tell whether anything is left to do."""
    before = run.relaxation.bound
    if not exhaust(run, run.effort.cut_rounds):
        return False
    run.update_guide()
    if run.best is not None and run.relaxation.bound > before:
        attempt(run, Moment.EXHAUSTED)
    return narrow(run)
