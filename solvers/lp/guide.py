"""What a solved LP says about where good designs lie."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Ints, union
from solvers.runtime.tolerances import ZERO

_PER_NODE = 3


@attrs.frozen(eq=False)
class Guide:
    """The edges that the root LP uses, and those that it nearly would."""

    support: Ints
    whole: Ints
    promising: Ints
    dived: Ints | None = None
    """The design that a dive came to, which need not be the best one."""


def guide_of(relaxation: Relaxation) -> Guide:
    """Return the guide of the LP's last solution."""
    network, design = relaxation.network, relaxation.model.design
    reduced = relaxation.reduced_costs()
    count = _PER_NODE * network.nodes * (1 + network.directed) + int(np.sum(relaxation.x > ZERO))
    outside = relaxation.outside(float(np.median(np.abs(reduced))), width=2)
    edges, reduced = np.append(relaxation.edges, outside.edges), np.append(reduced, outside.reduced)
    support = design(relaxation.edges[relaxation.x > ZERO])
    promising = union(support, design(edges[np.argsort(reduced, kind="stable")[:count]]))
    return Guide(support, design(relaxation.chosen(1 - ZERO)), promising)
