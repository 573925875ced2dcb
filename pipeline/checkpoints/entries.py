"""A solution as the bytes of a checkpoint entry. docs/cluster.md specifies the format.

The annotations of `Solution` drive both directions, so nothing in a file chooses a type. A field that
is added to it, or to a class inside it, needs a default for older entries to stay readable.
"""

from __future__ import annotations

import functools
import gzip
import hashlib
import io
import json
import math
import types
import typing
import zlib
from typing import Any

import attrs
import numpy as np

from reductions.solution import Solution
from solvers.runtime.arrays import Flags, Floats, Ints

FORMAT = 1
_MAGIC = "netbrace-checkpoint"
_LARGEST = 1 << 28
"""Bytes of text. A design of a million sites takes a quarter of this."""
_ARRAYS: dict[Any, tuple[type, type]] = {
    Ints: (int, np.int64),
    Floats: (float, np.float64),
    Flags: (bool, np.bool_),
}


class Unreadable(Exception):
    """The bytes are no whole entry for this key, in a format that this release knows."""


def encode(key: str, solution: Solution) -> bytes:
    """Return the entry that holds the solution of the subproblem `key`."""
    body = json.dumps(_plain(solution), separators=(",", ":"), allow_nan=False).encode() + b"\n"
    return gzip.compress(_header(key, body) + body, compresslevel=1, mtime=0)


def decode(key: str, content: bytes) -> Solution:
    """Return the solution in an entry, or raise Unreadable."""
    try:
        with gzip.open(io.BytesIO(content)) as file:
            header, body = file.readline(256), file.read(_LARGEST)
        if header != _header(key, body):
            raise ValueError("another format, key or checksum")
        solution: Solution = _typed(json.loads(body), Solution)
    except (OSError, EOFError, zlib.error, ValueError, TypeError, OverflowError, RecursionError) as error:
        raise Unreadable(str(error)) from error
    return solution


def _header(key: str, body: bytes) -> bytes:
    return f"{_MAGIC} {FORMAT} {key} {hashlib.sha256(body).hexdigest()}\n".encode()


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if attrs.has(type(value)):
        return {field.name: _plain(getattr(value, field.name)) for field in attrs.fields(type(value))}
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


@functools.cache
def _annotations(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _typed(value: Any, kind: Any) -> Any:
    """Return JSON's `value` as the annotation `kind`."""
    if kind is float and (type(value) is int or value in ("inf", "-inf")):
        return float(value)
    if kind is type(value):
        return value
    origin, inner = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        if type(None) in inner:
            return None if value is None else _typed(value, inner[0])
        return _typed(value, inner[-1])
    if kind in _ARRAYS and isinstance(value, list):
        element, dtype = _ARRAYS[kind]
        plain = set(map(type, value)) <= {element}
        return np.array(value if plain else [_typed(item, element) for item in value], dtype=dtype)
    if origin is tuple and isinstance(value, list):
        return tuple(_typed(item, inner[0]) for item in value)
    if hasattr(kind, "_fields") and isinstance(value, list):
        return kind(*map(_typed, value, _annotations(kind).values()))
    if attrs.has(kind) and isinstance(value, dict):
        fields = _annotations(kind)
        return kind(**{name: _typed(item, fields[name]) for name, item in value.items() if name in fields})
    raise TypeError(f"a {type(value).__name__} where {kind} belongs")
