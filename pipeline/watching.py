"""A run as its user follows it: the progress that it reports, and Ctrl-C."""

from __future__ import annotations

import contextlib
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator

from pipeline.records import Progress
from solvers.runtime.clock import Clock

_TELL_SECONDS = 0.05


class Watch:
    """Gathers what the driver and the solvers report, for one callback."""

    def __init__(self, callback: Callable[[Progress], None] | None, single: bool) -> None:
        self._callback, self._single = callback, single
        self._cost, self._bound = math.inf, 0.0
        self._told = 0.0

    def figures(self, cost: float, bound: float) -> None:
        if self._single and math.isfinite(bound):
            self._cost, self._bound = cost, bound

    def counts(self, stage: str, done: int, total: int) -> None:
        progress = Progress(
            stage, done, total, self._cost if self._cost < math.inf else None, self._bound or None
        )
        if self._callback and total and (done == total or time.monotonic() - self._told >= _TELL_SECONDS):
            self._told = time.monotonic()
            self._callback(progress)


@contextlib.contextmanager
def interruptible(clock: Clock) -> Iterator[threading.Event]:
    """Let the first Ctrl-C stop the clock; a second one raises as usual."""
    interrupted = threading.Event()

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()
        clock.stop()

    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, handle)
    try:
        yield interrupted
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
