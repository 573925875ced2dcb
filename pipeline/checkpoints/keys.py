"""The names of a checkpoint's entries: hashes of what a subproblem means, whichever release asks it.

A record is spelled as its class's name, and the names and values of its fields. Fields at their
defaults are left out, so a new field orphans no entry. Renaming a class or a field does, and changing
a default would give an old answer to a new question: raise the leaf's `version` then.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pipeline.checkpoints.spelling import digest, stated_fields
from pipeline.fingerprint import is_ours
from reductions.leaves import Leaf
from solvers.graph.instance import Instance

PLAN = 2
"""Raised when the default method asks other subproblems than it did. Plan 1 is that of 962b961."""

_NO_PART_OF_THE_QUESTION = {"may_fail"}


def _by_meaning(record: Any) -> Iterator[object]:
    fields = stated_fields(record)
    names = sorted(fields.keys() - _NO_PART_OF_THE_QUESTION)
    yield f"record {type(record).__name__} {' '.join(names)}".encode()
    for name in names:
        value = fields[name]
        yield int(value) if isinstance(value, float) and value.is_integer() else value


def leaf_key(leaf: Leaf, backend: str) -> str | None:
    """Return a hash of all that the leaf's answer depends on; None if that includes another's code."""
    return digest((leaf.version, backend, leaf), _by_meaning) if is_ours(leaf) else None


def design_key(instance: Instance, plan: int = PLAN) -> str:
    """Return the key of the best design that runs of a plan have found for the whole instance."""
    return digest(("design", plan, instance), _by_meaning)
