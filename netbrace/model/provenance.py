"""What a topology can ask of the input that it was read from."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from solvers.runtime.arrays import Floats

Groups = Sequence[tuple[str, ...]]


class Lengths(NamedTuple):
    """A length for each link, NaN where it is unknown."""

    values: Floats
    unit: str
    """Such as "km"; empty where the input does not say."""
    source: str
    """Where they came from, in words."""
    fault: str = ""
    """Why some are unknown, as a message."""


class Provenance(Protocol):
    """The input behind a topology. Links are given by their positions in the topology's arrays."""

    @property
    def format(self) -> str: ...
    @property
    def site_ids(self) -> Sequence[Hashable]: ...
    def site_attributes(self, site: int) -> Mapping[str, Any]: ...
    def link_attributes(self, link: int) -> Mapping[str, Any]: ...
    def site_place(self, site: int) -> str: ...
    def site_numbers(self, name: str, flag: str) -> Floats: ...
    def link_numbers(self, name: str, flag: str) -> Floats: ...
    def groups(self, name: str, flag: str) -> tuple[Groups, Groups]: ...
    def lengths(self) -> Lengths: ...
