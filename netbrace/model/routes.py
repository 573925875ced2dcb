"""Failures, and the routes that a design leaves under them."""

from __future__ import annotations

import abc
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import attrs

from netbrace.model.link import Link


@attrs.frozen
class RiskGroup:
    """Sites and links that fail as one. A link is its position in the topology's arrays."""

    sites: tuple[Hashable, ...]
    links: tuple[int, ...]


@attrs.frozen
class Failure:
    """One loss. `kind` is "link", with the `link`; or "site" or "risk", with its `name`."""

    kind: str
    name: Hashable | None = None
    link: Link | None = None


@attrs.frozen
class Route:
    """A way through a network, as its sites. Its length is None if a link has none."""

    sites: tuple[Hashable, ...]
    hops: int
    length: float | None


@attrs.frozen
class Case:
    """A pair under some failures. `source` is None where any hub may serve the target."""

    source: Hashable | None
    target: Hashable
    failures: tuple[Failure, ...]


@attrs.frozen
class Breach(Case):
    """A case that breaks a rule: no `route` is left, or the best one exceeds the `limit` of the `rule`."""

    route: Route | None = None
    rule: str | None = None
    """"max_hops", "max_length" or "max_stretch"; None without a route."""
    limit: float | None = None
    value: float | None = None
    """The route's figure that exceeds the limit."""


class _Keyed(Mapping[str, Any]):
    """Can be read by key too, as its JSON is."""

    @abc.abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the object as the result's JSON has it."""

    def __iter__(self) -> Iterator[str]:
        return iter(self.to_dict())

    def __len__(self) -> int:
        return len(self.to_dict())

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]


@attrs.frozen(eq=False)
class WorstRoutes(_Keyed):
    """The worst figures over the pairs that need paths, each pair taking its best route for each figure."""

    hops: int | None = None
    length: float | None = None
    stretch: float | None = None
    cases: Mapping[str, Case] = attrs.field(factory=dict, repr=False)
    """Where the worst "hops", "length" and "stretch" arise; under "cut_off", a pair with no route at all."""
    sampled: bool = False

    def to_dict(self) -> dict[str, Any]:
        cases = {name: attrs.asdict(case) for name, case in self.cases.items()}
        figures = {"hops": self.hops, "length": self.length, "stretch": self.stretch, "cases": cases}
        return figures | ({"sampled": True} if self.sampled else {})


@attrs.frozen(eq=False)
class Routes(_Keyed):
    """How far traffic has to go in a design: intact, and after any single failure."""

    intact: WorstRoutes
    after_failure: WorstRoutes
    """For the pairs with k >= 2. Its figures are None if there is no such pair."""
    failures: tuple[tuple[Failure, WorstRoutes], ...] = attrs.field(default=(), repr=False)
    """The worst single failures, worst first, each with the figures of the routes that it changes."""
    sampled: bool = False

    def to_dict(self) -> dict[str, Any]:
        parts = {"intact": self.intact.to_dict(), "after_failure": self.after_failure.to_dict()}
        return {**parts, **({"sampled": True} if self.sampled else {})}
