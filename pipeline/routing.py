"""Choosing who takes a subproblem: a stage of the user's, a solver, or the best built-in stage."""

from __future__ import annotations

import math
from collections.abc import Sequence

from pipeline.catalogue import BUILT_IN, PREPARING
from pipeline.chain import Chain
from pipeline.failures import stage_failure
from reductions.exact.presolve import Presolve
from reductions.improving.split.stage import Split
from reductions.leaves import Leaf, Rounding
from reductions.problems import Cover, Improve, Optimise, Subproblem
from reductions.solution import Solution
from reductions.stage import Context, Stage
from solvers.runtime.errors import InputError, SolverError


class NoRoute(InputError):
    """The paper has no algorithm for the problem."""


class Router:
    """Routes the subproblems of one run, and remembers which of the user's stages took any."""

    def __init__(self, preferred: Sequence[Stage], context: Context) -> None:
        self.built = False
        """Whether a stage of the user's has made the first design."""
        self._preferred, self.context = preferred, context
        self.notes: dict[str, str] = {}
        """What the method has to say of the stages at the top, by their names."""
        self._used: set[int] = set()
        self._refusals: dict[int, str] = {}

    def preferred(
        self, problem: Subproblem, above: Sequence[str] = (), place: str | None = None
    ) -> Stage | None:
        """Return the first of the user's stages that accepts the problem, unless it emitted it.

        Only those are asked that replace the stage `place`, or that replace none if there is no place.
        """
        for i, stage in enumerate(self._preferred):
            if stage.name not in above and stage.replaces == place:
                try:
                    refusal = stage.refusal(problem)
                except Exception as error:
                    raise stage_failure(stage.name, error) from error
                if refusal is None:
                    self._used.add(i)
                    return stage
                self._refusals.setdefault(i, refusal)
        return None

    def route(self, problem: Subproblem, above: Sequence[str] = ()) -> Stage | Leaf:
        """Return the stage or the solver for a problem that the stages `above`, nearest first, led to."""
        if isinstance(problem, Leaf):
            return problem
        if isinstance(problem, Optimise):
            return self._next_in_chain(problem, above)
        if stage := self.preferred(problem, above):
            return stage
        if isinstance(problem, Cover):
            if problem.route is not None:
                return self._named(problem, problem.route, above)
            requirement = problem.instance.requirement
            rooted = requirement.directed and requirement.out_connectivity
            if requirement.element or rooted or not requirement.k:
                return Rounding(
                    problem.instance, self.context.rule(problem.instance), may_fail=problem.may_fail
                )
        return self._best(problem, above)

    def _next_in_chain(self, problem: Optimise, above: Sequence[str]) -> Stage:
        if problem.route:
            return self.preferred(problem, above, problem.route) or self._named(problem, problem.route, above)
        done = {*above, *(stage.replaces for stage in self._preferred if stage.name in above)}
        if any(stage.replaces is None for stage in self._preferred):
            # Such a stage is promised the nodes under the numbers that the input gave them.
            done.add(Presolve.name)
        if any(stage.replaces not in PREPARING for stage in self._preferred):
            # Cells would keep from such a stage the problems that it waits for.
            done.add(Split.name)
        for name in PREPARING if problem.route is None else ():
            if name not in above and (stage := self.preferred(problem, above, name)):
                return stage
            if name not in done and BUILT_IN[name].accepts(problem):
                return BUILT_IN[name]
        design = Improve(problem.instance, Solution())
        return Chain(self.built, self.context.improve != 0 and self.preferred(design, above) is not None)

    @staticmethod
    def _named(problem: Subproblem, name: str, above: Sequence[str]) -> Stage:
        refusal = BUILT_IN[name].refusal(problem) if name in BUILT_IN else "there is no such stage"
        if refusal is not None:
            raise SolverError(f"the stage {above[0]} emitted a subproblem for {name}, but {refusal}")
        return BUILT_IN[name]

    def _best(self, problem: Subproblem, above: Sequence[str]) -> Stage:
        accepting = [
            stage for stage in BUILT_IN.values() if stage.name not in above and stage.accepts(problem)
        ]
        promises = [stage.promise(problem, self.context) for stage in accepting]
        if min(promises, default=math.inf) < math.inf:
            return accepting[promises.index(min(promises))]
        # The last of `above` is the method, whose problem is the user's own.
        if len(above) > 1:
            what = "general directed requirements" if isinstance(problem, Cover) else "a subproblem"
            raise SolverError(f"the stage {above[0]} emitted {what} that nothing takes")
        raise NoRoute(
            "the paper has no algorithm with a proven guarantee for general directed requirements; "
            "use the method auto, which takes them"
        )

    @property
    def prepared_by_user(self) -> bool:
        """Whether a stage of the user's has reduced the problem ahead of the chain."""
        return any(self._preferred[i].replaces in PREPARING for i in self._used)

    def require_use(self) -> None:
        """Raise an error if one of the user's stages took nothing."""
        for i, stage in enumerate(self._preferred):
            if i not in self._used:
                unasked = f"the run has no step {stage.replaces}" if stage.replaces else None
                reason = self._refusals.get(i, unasked or "a stage ahead of it took everything")
                raise InputError(f"the stage {stage.name} accepts nothing in this run: {reason}")

    def unused(self) -> list[Stage]:
        """Return the user's stages that have taken nothing so far, and replace no step of the chain."""
        return [
            stage for i, stage in enumerate(self._preferred) if i not in self._used and not stage.replaces
        ]
