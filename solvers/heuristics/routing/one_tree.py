"""A forest from one tree for all its classes, pruned. That LP is tight, where a forest's is not."""

from __future__ import annotations

from solvers.graph.requirement import Requirement
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import Run
from solvers.lp.model import strongest_model
from solvers.runtime.arrays import ints


def _applies(run: Run) -> bool:
    return len(run.model.classes) > 1 and run.whole_problem


def _attempt(run: Run) -> None:
    requirement = run.instance.requirement
    tree = Requirement.among(False, requirement.shared, 1, requirement.terminals)
    run.borrow(run.instance.but(requirement=tree), strongest_model, ints())


ONE_TREE = Heuristic("one tree", Moment.ROOT, _applies, _attempt)
