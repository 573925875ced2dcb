"""The signal that ends a run early, visible to Python, the kernels and the simplex."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Self

import numpy as np


class Stopped(Exception):
    """Raised inside a solver once its clock has stopped."""


class Clock:
    """A flag that `stop` raises, or a timer does after `seconds`. Use it in a `with` block."""

    def __init__(
        self, seconds: float | None = None, watcher: Callable[[float, float], None] | None = None
    ) -> None:
        self.flag = np.zeros(1, dtype=np.int64)
        self._watcher = watcher
        self.offset = 0.0
        """What the whole problem costs beyond the instance that is being solved; NaN if that is unknown."""
        self.known = 0.0
        """A bound on that instance which was proven before its present solver began."""
        self._timer = None
        if seconds is not None and seconds <= 0:
            self.stop()
        elif seconds is not None:
            self._timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.stop)
            self._timer.daemon = True
            self._timer.start()

    @classmethod
    def until(cls, deadline: float | None, watcher: Callable[[float, float], None] | None = None) -> Self:
        """Return a clock that stops when `time.monotonic()` reaches `deadline`, if there is one."""
        return cls(None if deadline is None else deadline - time.monotonic(), watcher)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._timer:
            self._timer.cancel()

    @property
    def stopped(self) -> bool:
        return bool(self.flag[0])

    def stop(self) -> None:
        self.flag[0] = 1

    def check(self) -> None:
        """Raise Stopped if the clock has stopped."""
        if self.flag[0]:
            raise Stopped

    def report(self, cost: float, bound: float) -> None:
        """Tell whoever watches the best cost and bound so far of the instance that is being solved."""
        if self._watcher:
            self._watcher(cost + self.offset, max(bound, self.known) + self.offset)


NEVER = Clock()
"""A clock that nobody stops."""
