"""The problems that stages take and emit."""

from __future__ import annotations

import math

import attrs
from numpy.typing import ArrayLike

from reductions.solution import UNSOLVED, Solution
from solvers.graph.instance import Instance
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Ints, ints


def _nodes(instance: Instance, values: ArrayLike) -> Ints:
    """Return `values` if they are nodes. The compiled flows would read past their arrays otherwise."""
    nodes, count = ints(values), instance.network.nodes
    if len(strange := nodes[(nodes < 0) | (nodes >= count)]):
        raise ValueError(f"{strange[0]} is not one of the nodes 0 to {count - 1}")
    return nodes


@attrs.frozen(eq=False)
class Subproblem:
    """Anything that a stage can emit."""

    instance: Instance
    may_fail: bool = attrs.field(default=False, kw_only=True)
    """Whether the stage expects an answer without a design. If not, such an answer ends it."""


@attrs.frozen(eq=False)
class Cover(Subproblem):
    """Solve the instance, by a solver if one takes it and otherwise by a stage."""

    route: str | None = None
    """The stage to use, unless the user has put another ahead of it."""

    @classmethod
    def between(
        cls, instance: Instance, source: ArrayLike, target: ArrayLike, k: ArrayLike, *, element: bool = False
    ) -> Cover:
        """Ask for k[i] paths from source[i] to target[i]; a single number stands for all.

        With `element`, paths may also meet in these sources and targets.
        """
        old = instance.requirement
        new = Requirement.between(
            old.directed, old.shared, _nodes(instance, source), _nodes(instance, target), k
        )
        if element:
            shared = old.shared.copy()
            shared[new.terminals] = True
            new = attrs.evolve(new, shared=shared)
        return cls(instance.but(requirement=new))

    @classmethod
    def among(cls, instance: Instance, nodes: ArrayLike, k: int) -> Cover:
        """Ask for k paths between all `nodes`."""
        old = instance.requirement
        new = Requirement.among(old.directed, old.shared, k, _nodes(instance, nodes))
        return cls(instance.but(requirement=new))


@attrs.frozen(eq=False)
class Rebalance(Subproblem):
    """The bought edges and the virtual edges `tail`-`head` are k-connected: make the latter real."""

    tail: Ints
    head: Ints


@attrs.frozen(eq=False)
class Improve(Subproblem):
    """Make a design of the instance cheaper."""

    design: Solution


@attrs.frozen(eq=False)
class Optimise(Subproblem):
    """Find the best design and bound that the method can. Only stages of the default method get this.

    The answer may be worse than `design`, or have no design at all; whoever asked keeps the better one.
    """

    design: Solution = UNSOLVED
    """The best design and bound so far."""
    offset: float = math.nan
    """What the user's problem costs beyond this instance, for showing progress; NaN for one of many parts."""
    route: str | None = None
    """The one stage to use. With None the instance goes through all, and with "" through the chain alone."""
    built: bool = False
    """Whether local search has had `design` already, so that `construct` would add little."""
    may_fail: bool = attrs.field(default=True, kw_only=True)


def design_so_far(problem: Subproblem) -> Solution:
    """Return the design and bound that came with the problem, if any."""
    return problem.design if isinstance(problem, Optimise | Improve) else UNSOLVED
