"""Failures, and the routes that a design leaves under them."""

from __future__ import annotations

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
    """A way through a network, as its sites. Length and stretch are None if links have no lengths."""

    sites: tuple[Hashable, ...]
    hops: int
    length: float | None
    stretch: float | None


@attrs.frozen
class Case:
    """A pair under some failures, and the best route that is left to it, if any.

    `source` is None where any hub may serve the target.
    """

    source: Hashable | None
    target: Hashable
    failures: tuple[Failure, ...]
    route: Route | None


@attrs.frozen
class Breach(Case):
    """A case that breaks a rule: no route is left, or the best one exceeds the `limit` of the `rule`."""

    rule: str | None = None
    """"max_hops", "max_length" or "max_stretch"; None without a route."""
    limit: float | None = None

    @property
    def value(self) -> float | None:
        """The route's figure that exceeds the limit."""
        return None if self.rule is None else getattr(self.route, self.rule.removeprefix("max_"))


class _Keyed(Mapping[str, Any]):
    """Lets an attrs class be read by key too, as its JSON is."""

    def __iter__(self) -> Iterator[str]:
        return iter(attrs.fields_dict(type(self)))  # type: ignore[arg-type]

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __getitem__(self, key: str) -> Any:
        if key not in iter(self):
            raise KeyError(key)
        return getattr(self, key)


@attrs.frozen
class WorstRoutes(_Keyed):
    """The worst figures over the pairs that need paths, each pair taking its best route for each figure."""

    hops: int | None = None
    length: float | None = None
    stretch: float | None = None
    cases: Mapping[str, Case] = attrs.field(factory=dict, repr=False)
    """For "hops", "length" and "stretch", where the worst figure arises."""
    sampled: bool = False


@attrs.frozen
class Routes(_Keyed):
    """How far traffic has to go in a design: intact, and after any single failure."""

    intact: WorstRoutes
    after_failure: WorstRoutes
    """For the pairs with k >= 2. Its figures are None if there is no such pair."""
    sampled: bool = False
