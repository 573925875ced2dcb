"""Branching on whether a class of terminals starts its own tree of a forest."""

from __future__ import annotations

from solvers.cuts.forests import merging
from solvers.flows.bisets import ENTERING, Biset
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Ints
from solvers.search.branching.protocol import LEAST_FRACTION, Branch, either_side


class Roots:
    """Splits on the number of arcs that enter a class's root."""

    name = "branching on roots"

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation

    def split(self, columns: Ints, cutoff: float) -> list[Branch]:
        for j, z in merging(self._relaxation).items():
            if min(z, 1 - z) >= LEAST_FRACTION:
                return either_side((Biset([int(self._relaxation.model.roots[j])], (), 2, ENTERING),), z)
        return []
