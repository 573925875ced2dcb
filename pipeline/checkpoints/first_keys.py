"""The keys under which release 962b961 stored its entries. They hashed its source and its module names."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pipeline.checkpoints.spelling import digest, stated_fields
from pipeline.fingerprint import is_ours
from reductions.leaves import Leaf, Search
from solvers.graph.instance import Instance
from solvers.runtime.effort import Effort

_BUILD = "0.1.0 (build ea0a092b476d)"
_RECORDS = {
    "Bound": ("reductions.leaves", "instance may_fail"),
    "Paths": ("reductions.leaves", "instance may_fail"),
    "Rounding": ("reductions.leaves", "instance may_fail rule may_stall"),
    "Search": ("reductions.leaves", "instance effort seed start elastic may_fail"),
    "Effort": ("solvers.search", "cut_rounds work gap"),
    "Group": ("solvers.requirement", "k members"),
    "Instance": ("solvers.instance", "network requirement bought max_degree max_in_degree allowed"),
    "Requirement": ("solvers.requirement", "directed shared groups source target paths"),
    "Rule": ("solvers.rounding", "alpha sigma beta degrees_only"),
}
"""The module and the fields, in order, of each class that it knew."""


class _Unknown(Exception):
    """That release could not have asked this."""


def _as_then(record: Any) -> Iterator[object]:
    name = type(record).__name__
    module, fields = _RECORDS.get(name, ("", ""))
    if not module or stated_fields(record).keys() - fields.split():
        raise _Unknown
    yield f"record {module}.{name}".encode()
    yield from (getattr(record, field) for field in fields.split())


def _key(leaf: Leaf, backend: str) -> str | None:
    try:
        return digest((_BUILD, backend, leaf), _as_then)
    except _Unknown:
        return None


def first_key(leaf: Leaf, backend: str) -> str | None:
    """Return the key that the leaf had then, if its answer of then still holds."""
    return _key(leaf, backend) if is_ours(leaf) and leaf.version == 1 else None


def first_design_keys(instance: Instance, backend: str, seed: int, gap: float) -> list[str]:
    """Return the keys of the search with which `auto` and `exact` began, with and without improvement."""
    efforts = Effort(30, 5e5, gap), Effort(0, 0.0, gap)
    return [key for effort in efforts if (key := _key(Search(instance, effort, seed), backend))]
