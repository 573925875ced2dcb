"""A dive among the few columns that a finished root LP finds nearly free."""

from __future__ import annotations

import numpy as np

from solvers.heuristics.careful_dive import careful_dive
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import Run
from solvers.rules.formulation import relaxation_of
from solvers.runtime.arrays import among
from solvers.runtime.tolerances import ZERO

_CORE = 2.2
"""The core has this many times the columns that the LP uses."""


def _attempt(run: Run) -> None:
    root = run.relaxation
    reduced, count = root.reduced_costs(), int(_CORE * np.count_nonzero(root.x > ZERO))
    wanted = (root.x > ZERO) | among(root.edges, run.model.loops)
    wanted[np.argsort(reduced, kind="stable")[:count]] = True
    core = relaxation_of(run.model, run.backend, run.clock, root.snapshot())
    core.close()
    core.keep(wanted)
    if core.solve(cutoff=run.cutoff()):
        run.accept(careful_dive(core, run.random, lambda: 0, run.value))
    root.lp.seconds += core.lp.seconds


CORE_DIVE = Heuristic(
    "core dive", Moment.EXHAUSTED, lambda run: not run.model.paired, _attempt, knows_rules=True
)
