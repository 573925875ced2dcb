"""The problems that stages take and emit."""

from __future__ import annotations

import attrs

from reductions.solution import Solution
from solvers.arrays import Ints
from solvers.instance import Instance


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


@attrs.frozen(eq=False)
class Rebalance(Subproblem):
    """The bought edges and the virtual edges `tail`-`head` are k-connected: make the latter real."""

    tail: Ints
    head: Ints


@attrs.frozen(eq=False)
class Improve(Subproblem):
    """Make a design of the instance cheaper."""

    design: Solution
