"""JSON, with our own errors, a limit on nesting, and the lines of list items on demand."""

from __future__ import annotations

import collections
import json
import re
from typing import Any

import attrs
import numpy as np

from netbrace.model.quoting import quoted
from netbrace.reading import limits
from solvers.runtime.errors import InputError

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
_GAP = re.compile(r"[\s,:]*")
_START = r'(\s*+((//|#)[^\n]*+|/\*[\s\S]*?\*/))*+\s*(\{\s*("|\}|\Z|//|/\*|\'|\w+\s*:)|\[\s*[\[{\]])'


def is_json(text: str) -> bool:
    """Tell whether a text begins like a JSON object, or like a list of objects or lists."""
    return bool(re.match(_START, text[: 1 << 16]))


def parse_json(text: str, name: str) -> Any:
    """Return the value of a JSON document. A key that an object repeats is an error."""
    marks = np.frombuffer(_STRING.sub("", text).encode(errors="replace"), np.uint8) | 0x20
    brackets = marks[(marks == ord("{")) | (marks == ord("}"))]
    depth = np.cumsum(np.where(brackets == ord("{"), 1, -1)).max(initial=0)
    limits.enforce(int(depth), limits.NESTING, "levels of nesting", name)
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not valid JSON: {error.msg} (column {error.colno})"
        ) from None
    except ValueError as error:
        raise InputError(f"{name}: not valid JSON: {error}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        key = collections.Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"an object has the key {quoted(key)} twice")
    return fields


@attrs.frozen
class ItemLines:
    """Finds the line of an item of a top-level list. Only messages need it, so it parses anew."""

    text: str = attrs.field(repr=False)
    key: str | None
    """The list's key in the top-level object; None if the document is the list."""
    items: list[int] | None = None
    """The item of each record, where the records are only some of the items."""

    def __call__(self, position: int) -> int | None:
        try:
            at = self._skip(0)
            if self.key is not None:
                key, at = self._next(self._skip(at + 1))
                while key != self.key:
                    key, at = self._next(self._next(at)[1])
            if self.text[at] != "[":
                return None
            at = self._skip(at + 1)
            for _ in range(position if self.items is None else self.items[position]):
                at = self._next(at)[1]
        except ValueError:
            return None
        return self.text.count("\n", 0, at) + 1

    def _skip(self, at: int) -> int:
        gap = _GAP.match(self.text, at)
        return gap.end() if gap else at

    def _next(self, at: int) -> tuple[Any, int]:
        value, end = _DECODER.raw_decode(self.text, at)
        return value, self._skip(end)


_DECODER = json.JSONDecoder()
