"""Keep the edges that an LP on arcs takes whole, and dive for the others on the plain LP.

If the ports leave no way to complete the edges, the plain LP starts from nothing.
"""

from __future__ import annotations

from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import Run
from solvers.lp.model import biset_model
from solvers.runtime.arrays import ints


def _applies(run: Run) -> bool:
    return run.model.paired and run.whole_problem


def _attempt(run: Run) -> None:
    assert run.guide is not None
    for kept, allowed in ((run.guide.whole, run.guide.promising), (ints(), None)):
        run.borrow(run.instance.keeping(kept).but(allowed=allowed), biset_model, kept)
        if run.best is not None:
            return


COMPLETION = Heuristic("completion", Moment.TIGHTENED, _applies, _attempt)
