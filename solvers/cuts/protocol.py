"""What a family of cuts is given, and what it does."""

from __future__ import annotations

from collections.abc import Callable

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.lp.relaxation import Relaxation


@attrs.frozen(eq=False)
class Round:
    """One round of separation, on a solved LP."""

    instance: Instance
    relaxation: Relaxation
    random: np.random.Generator
    at_root: bool
    """Whether the bound of the whole search is at stake, so that slow families are worth their time."""
    most_size: int
    """The most entries that a row should have."""


@attrs.frozen
class Family:
    """`separate` adds violated rows to the round's LP, and returns their number."""

    name: str
    separate: Callable[[Round], int]
