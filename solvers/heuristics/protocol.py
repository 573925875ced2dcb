"""What a heuristic is, and the moments at which a search calls one."""

from __future__ import annotations

import enum
from collections.abc import Callable

import attrs

from solvers.heuristics.run import Run


class Moment(enum.Flag):
    """Where a search stands. Before ROOT there is no LP, and a heuristic leaves `run.relaxation` alone."""

    BUILD = enum.auto()
    """A first design is wanted, soon."""
    BOUND = enum.auto()
    """A first bound is wanted, through `run.prove`."""
    IMPROVE = enum.auto()
    """There is a design, for local search to work on."""
    ROOT = enum.auto()
    """The root LP is solved."""
    TIGHTENED = enum.auto()
    """Cuts have been added to the root LP, and it is solved again."""
    EXHAUSTED = enum.auto()
    """A proof is about to branch, from a root LP that no more cuts would help."""
    END = enum.auto()
    """The search is over."""


@attrs.frozen
class Heuristic:
    """At each of its `moments`, `attempt` is called if it `applies`, and hands its finds to the run."""

    name: str
    moments: Moment
    applies: Callable[[Run], bool]
    attempt: Callable[[Run], None]
    knows_rules: bool = False
    """Whether it is called for instances that are not `plain`."""
