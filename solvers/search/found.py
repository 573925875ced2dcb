"""What a search hands back."""

from __future__ import annotations

from typing import Any

import attrs

from solvers.heuristics.run import Run
from solvers.lp.guide import Guide
from solvers.lp.snapshot import Snapshot
from solvers.runtime.arrays import Ints
from solvers.runtime.cutoffs import raised_to_step
from solvers.runtime.effort import Tally
from solvers.search.tree import OpenNode


@attrs.frozen(eq=False)
class Found:
    """The best design, if any, and a bound on all designs; infinite if there is none."""

    edges: Ints | None
    bound: float
    tallies: tuple[Tally, ...]
    guide: Guide | None = None
    simplex_seconds: float = 0.0
    firm: bool = False
    """Whether a bound that was found without the LP is about as good as the LP's."""
    root: Snapshot | None = None
    nodes: tuple[OpenNode, ...] = ()
    """What is left of a tree. `bound` then speaks only of the part that is done."""

    @classmethod
    def of(cls, run: Run, **more: Any) -> Found:
        bound = min(raised_to_step(run.bound, run.step), run.value)
        return cls(run.best, bound, run.tallies.all(), run.guide, **more)
