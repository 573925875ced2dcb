"""Links of which only a cost is known, as in matrices and benchmark files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, cast

import attrs

from netbrace.reading.meaning.attributes import Records
from solvers.runtime.arrays import Floats, Ints, floats, ints


@attrs.frozen(eq=False)
class Weights(Records):
    """One field, "cost", kept as an array."""

    origin: str
    values: Floats = attrs.field(factory=floats)
    lines: Ints = attrs.field(factory=ints)
    loose: bool = False

    @property
    def keys(self) -> Sequence[str]:
        return ("cost",) if len(self.values) else ()

    def __len__(self) -> int:
        return len(self.values)

    def column(self, key: str) -> Sequence[Any]:
        return cast(Sequence[Any], self.values)

    def row(self, position: int) -> Mapping[str, Any]:
        return {"cost": float(self.values[position])}

    def where(self, position: int | None = None) -> str:
        return self.origin if position is None else f"{self.origin}, line {self.lines[position]}"
