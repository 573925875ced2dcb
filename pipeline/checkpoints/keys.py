"""Hashes of what an answer depends on: the code, and a subproblem's content."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator

import attrs
import numpy as np

from pipeline.build import PACKAGES, release
from reductions.leaves import Leaf
from solvers.graph.network import Network


def leaf_key(leaf: Leaf, backend: str) -> str | None:
    """Return a hash of all that the leaf's answer depends on; None if that includes another's code."""
    if type(leaf).__module__.partition(".")[0] not in PACKAGES:
        return None
    found = hashlib.sha256()
    for piece in _pieces((release(), backend, leaf)):
        found.update(len(piece).to_bytes(8, "little") + piece)
    return found.hexdigest()


def _pieces(value: object) -> Iterator[bytes]:
    """Spell a value so that no other is spelled alike."""
    if isinstance(value, Network):
        yield f"network {value.digest}".encode()
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"array {value.dtype.str} {value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, np.generic):
        yield from _pieces(value.item())
    elif value is None or isinstance(value, int | float | str):
        yield repr(value).encode()
    elif isinstance(value, tuple | list):
        yield f"sequence {len(value)}".encode()
        for item in value:
            yield from _pieces(item)
    elif attrs.has(kind := type(value)):
        yield f"record {kind.__module__}.{kind.__qualname__}".encode()
        for field in attrs.fields(kind):
            yield from _pieces(getattr(value, field.name))
    else:
        raise TypeError(f"a leaf cannot hold a {type(value).__name__}: it has no content to hash")
