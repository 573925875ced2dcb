"""The stage protocol."""

from __future__ import annotations

import abc
import itertools
import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

import attrs

from reductions.problems import Cover, Optimise, Subproblem
from reductions.solution import Solution
from solvers.graph.instance import Instance
from solvers.rounding import Rule
from solvers.runtime.clock import NEVER, Clock
from solvers.runtime.errors import SolverError

_Result = TypeVar("_Result")
Yielding: TypeAlias = Generator[Sequence[Subproblem], list[Solution], _Result]
"""Yields batches of independent subproblems, is sent their solutions, and returns a result."""
Steps: TypeAlias = Yielding[Solution]
"""The run of a stage, whose result is its own solution."""

SMALL = 600
"""Up to so many nodes the LP is quick, and a tree of bounded work moves the cost or the bound."""
_BATCH = 512


@attrs.frozen(kw_only=True)
class Context:
    """The options of the run, as a stage sees them."""

    seed: int = 0
    alpha: int | None = None
    degrees_only: bool = False
    gap: float = 0.0
    improve: int | None = None
    prove: bool = False
    """Whether to branch until the gap is closed."""
    clock: Clock = NEVER
    """Long bookkeeping calls `clock.check()`, so that time limits hold."""

    def branches(self, instance: Instance) -> bool:
        """Tell whether the default method ends with branch-and-cut on the instance."""
        return self.prove or (self.improve != 0 and instance.network.nodes <= SMALL)

    def rule(self, instance: Instance) -> Rule:
        """Return the rounding parameters of the theorem for the instance."""
        gamma = instance.requirement.gamma
        if not instance.bounded:
            return Rule.unbounded()
        if instance.network.directed:
            return Rule.directed(gamma, self.alpha or 2)
        return Rule.for_degrees(gamma) if self.degrees_only else Rule.undirected(gamma, self.alpha or 4)

    def directed_factor(self, instance: Instance) -> int:
        """Return the cost factor of rounding for directed k-out-connectivity under the instance's bounds."""
        return (self.alpha or 2) if instance.bounded else 1

    def element_factor(self, instance: Instance) -> int:
        """Return the cost factor of rounding for element connectivity under the instance's bounds."""
        return max(self.alpha or 4, 4) if instance.bounded else 2


class Stage(abc.ABC):
    """A reduction of one problem to batches of others. It keeps no state between runs."""

    name: str
    takes: str = ""
    emits: str = ""
    guarantees: str = ""
    replaces: str | None = None
    """The stage of the default method whose `Optimise` problems it is offered."""

    @abc.abstractmethod
    def refusal(self, problem: Subproblem) -> str | None:
        """Return why this stage does not accept the problem, or None if it does."""

    @abc.abstractmethod
    def reduce(self, problem: Any, context: Context) -> Steps:
        """Solve an accepted problem through subproblems."""

    def promise(self, problem: Any, context: Context) -> float:
        """Return the cost factor that is certain before the run. `paper` takes the lowest."""
        return math.inf

    def accepts(self, problem: Subproblem) -> bool:
        return self.refusal(problem) is None


def first_unmet(problem: Subproblem, *needs: str) -> str | None:
    """Return the first of the named `needs` that the problem does not meet, in words."""
    if not isinstance(problem, Cover):
        return "it takes only connectivity problems"
    requirement = problem.instance.requirement
    reasons = {
        "undirected": (not requirement.directed, "the network is directed"),
        "node": (not requirement.shared.any(), "it needs node connectivity, and here paths may share sites"),
        "root": (requirement.root is not None, "the requirements do not all start at one root"),
        "everyone": (requirement.out_connectivity, "the root does not need k paths to every site"),
        "uniform": (requirement.uniform, "not all pairs of terminals need the same k"),
        "spanning": (requirement.spanning, "not all pairs of sites need the same k"),
        "room": (len(requirement.shared) > requirement.k, "it needs more than k sites"),
    }
    return next((reasons[need][1] for need in needs if not reasons[need][0]), None)


def unless_whole(problem: Subproblem) -> str | None:
    """Return the refusal of a stage that serves the default method, and can stand ahead of `paper` too."""
    return None if isinstance(problem, Optimise) else first_unmet(problem)


def batches(problems: Iterable[Subproblem]) -> Iterator[list[Subproblem]]:
    """Split very many independent subproblems into batches, which keeps memory flat."""
    rest = iter(problems)
    while batch := list(itertools.islice(rest, _BATCH)):
        yield batch


def invariant(holds: object, claim: str) -> None:
    """Raise an error if a claim of a stage's proof fails in this run."""
    if not holds:
        raise SolverError(f"an invariant failed: {claim}")
