"""Hashes of what an answer depends on: the code, and a subproblem's content."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from pathlib import Path

import attrs
import numpy as np

from reductions.leaves import Leaf
from solvers import version
from solvers.network import Network

_PACKAGES = ("pipeline", "reductions", "solvers")


def _code_digest() -> str:
    home, found = Path(__file__).resolve().parent.parent, hashlib.sha256()
    # An editor's lock and backup files are no modules, and line ends differ between checkouts.
    modules = (path for name in _PACKAGES for path in (home / name).rglob("*.py") if path.stem.isidentifier())
    for name in sorted(path.relative_to(home).as_posix() for path in modules):
        found.update(hashlib.sha256((home / name).read_bytes().replace(b"\r\n", b"\n")).digest())
    return found.hexdigest()[:12]


# Read on import, so that it describes the code that runs even if the files change later.
_CODE = _code_digest()


def release() -> str:
    """Return the version with a hash of the source, which tells two builds of one version apart."""
    return f"{version.__version__} (build {_CODE})"


def leaf_key(leaf: Leaf, backend: str) -> str | None:
    """Return a hash of all that the leaf's answer depends on; None if that includes another's code."""
    if type(leaf).__module__.partition(".")[0] not in _PACKAGES:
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
