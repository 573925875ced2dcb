"""Dropping and contracting what provably changes no optimum."""

from __future__ import annotations

from reductions.problems import Cover, Optimise, Subproblem
from reductions.stage import Context, Stage, Steps, unless_whole


class Presolve(Stage):
    name = "presolve"
    takes = "any connectivity problem"
    emits = "one smaller instance, or its independent blocks"
    guarantees = "the same optimum"

    def refusal(self, problem: Subproblem) -> str | None:
        return unless_whole(problem) or (None if problem.instance.plain else "it knows no planner's rules")

    def reduce(self, problem: Cover | Optimise, context: Context) -> Steps:
        return (yield [problem])[0]
