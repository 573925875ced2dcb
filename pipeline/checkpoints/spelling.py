"""Values as bytes to hash, spelled so that no two are spelled alike."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import attrs
import numpy as np

from solvers.graph.network import Network

Spelling: TypeAlias = Callable[[Any], Iterator[object]]
"""Turns an attrs record into its heading, as bytes, and the values that stand for it."""


def digest(value: object, spell_record: Spelling) -> str:
    """Return the SHA-256 of a value, in hexadecimal."""
    found = hashlib.sha256()
    for piece in _pieces(value, spell_record):
        found.update(len(piece).to_bytes(8, "little") + piece)
    return found.hexdigest()


def _pieces(value: object, spell_record: Spelling) -> Iterator[bytes]:
    if isinstance(value, bytes):
        yield value
    elif isinstance(value, Network):
        yield f"network {value.digest}".encode()
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"array {value.dtype.str} {value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, np.generic):
        yield from _pieces(value.item(), spell_record)
    elif value is None or isinstance(value, int | float | str):
        yield repr(value).encode()
    elif isinstance(value, tuple | list):
        yield f"sequence {len(value)}".encode()
        for item in value:
            yield from _pieces(item, spell_record)
    elif attrs.has(type(value)):
        for item in spell_record(value):
            yield from _pieces(item, spell_record)
    else:
        raise TypeError(f"a leaf cannot hold a {type(value).__name__}: it has no content to hash")


def stated_fields(record: Any) -> dict[str, object]:
    """Return the fields of an attrs record that are not at their defaults."""
    return {
        field.name: getattr(record, field.name)
        for field in attrs.fields(type(record))
        if not _at_default(record, field)
    }


def _at_default(record: Any, field: Any) -> bool:
    default, value = field.default, getattr(record, field.name)
    if default is attrs.NOTHING:
        return False
    if hasattr(default, "takes_self"):
        default = default.factory(record) if default.takes_self else default.factory()
    if default is None or value is None:
        return default is value
    if isinstance(value, np.ndarray):
        return np.array_equal(value, default)
    if isinstance(value, tuple) or attrs.has(type(value)):
        return value is default or (isinstance(value, tuple) and not value and not default)
    return bool(value == default)
