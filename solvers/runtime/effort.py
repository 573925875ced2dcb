"""How hard a search tries, and the account of where its time went."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from typing import TypeVar

import attrs

Result = TypeVar("Result")


@attrs.frozen
class Effort:
    """How hard to try. `work` is the tree's budget in the units of `PooledLP.work`."""

    cut_rounds: int = 0
    work: float = 0.0
    gap: float = 0.0
    polish: float = 0.0
    """How long local search goes on: 0 for a first design, 1 for the default."""


@attrs.frozen
class Tally:
    """The calls of one heuristic, family of cuts or branching rule, and how many of them gained something."""

    name: str
    calls: int = 0
    successes: int = 0
    seconds: float = 0.0


class Tallies:
    """Tallies by name."""

    def __init__(self) -> None:
        self._by_name: dict[str, Tally] = {}

    def add(self, tallies: Iterable[Tally]) -> None:
        for new in tallies:
            old = self._by_name.get(new.name, Tally(new.name))
            sums = old.calls + new.calls, old.successes + new.successes, old.seconds + new.seconds
            self._by_name[new.name] = Tally(new.name, *sums)

    def call(self, name: str, action: Callable[..., Result], *arguments: object) -> Result:
        """Return what `action` returns. It has succeeded if that is true."""
        began, success = time.perf_counter(), False
        try:
            success = bool(result := action(*arguments))
            return result
        finally:
            self.add([Tally(name, 1, success, time.perf_counter() - began)])

    def all(self) -> tuple[Tally, ...]:
        return tuple(self._by_name.values())
