"""Edges without which a terminal would have too few."""

from __future__ import annotations

import numpy as np

from solvers.graph.instance import Instance
from solvers.presolve.steiner import Change
from solvers.runtime.arrays import without


def tight_cuts(instance: Instance) -> Change:
    """Fix the edges of each terminal that has just as many as it needs paths.

    If they exceed a degree bound there is no design, and nothing is fixed: proving that is the LP's job.
    """
    network = instance.network
    out, into = np.equal(network.degrees(network.listed), instance.requirement.needs)
    tight = out[network.tail] | (into if network.directed else out)[network.head]
    fixed = without(np.flatnonzero(tight), instance.bought)
    return Change() if instance.total_excess(fixed) else Change(fixed=fixed)
