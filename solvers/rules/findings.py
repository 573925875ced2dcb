"""What the checks of a design report: failures, routes, and the cases that break a rule."""

from __future__ import annotations

from typing import Literal

import attrs

from solvers.runtime.arrays import Ints

ANY_HUB = -1
"""The source of a pair whose route may start at any hub."""


@attrs.frozen(order=True)
class Failure:
    """The loss of an edge, a node or a risk group, by its number."""

    kind: Literal["edge", "node", "risk"]
    which: int


@attrs.frozen(eq=False)
class Route:
    """A path from a pair's source, or from a hub, to its target."""

    nodes: Ints
    edges: Ints
    length: float
    """NaN if an edge has no length."""

    @property
    def hops(self) -> int:
        return len(self.edges)


@attrs.frozen(eq=False)
class Breach:
    """After `failures`, no route within the limits is left from `source` to `target`."""

    source: int
    target: int
    required: int
    """The pair's k."""
    failures: tuple[Failure, ...]
    route: Route | None = None
    """The best that is left, if any."""
    limit: Literal["max_hops", "max_length", "max_stretch"] | None = None
    """The limit that `route` breaks, with the figure `found` where `allowed` is the most."""
    found: float = 0.0
    allowed: float = 0.0


@attrs.frozen
class Worst:
    """The highest value of a figure, the pair that has it, and the failure after which it does."""

    value: float
    source: int
    target: int
    failure: Failure | None = None


@attrs.frozen
class Figures:
    """The worst of the pairs' best routes. None where no pair has a route, or lengths are unknown."""

    hops: Worst | None = None
    length: Worst | None = None
    stretch: Worst | None = None
    cut_off: Worst | None = None
    """A pair that has no route at all, which the other figures leave out. Its value is infinite."""


@attrs.frozen
class Survey:
    """The routes of a design."""

    intact: Figures
    after_failure: Figures | None
    """Over every single failure, for the pairs with k >= 2; None if there is no such pair."""
    failures: tuple[tuple[Failure, Figures], ...]
    """The worst single failures, worst first, each with the figures of the routes that it changes."""
    sampled: bool
