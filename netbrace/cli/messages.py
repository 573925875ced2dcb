"""Standard error: warnings, errors and live progress."""

from __future__ import annotations

import logging
import shutil
import sys
import time
from typing import TYPE_CHECKING, Self

from netbrace.model.phrases import figure, shown

if TYPE_CHECKING:
    from pipeline.records import Progress

_REDRAW_SECONDS = 0.1
_LINE_SECONDS = 2.0


def say(message: str) -> None:
    print(f"netbrace: {shown(message)}", file=sys.stderr, flush=True)


class ProgressLine(logging.Handler):
    """One line that redraws itself on a terminal, and a plain line now and then elsewhere.

    Inside its `with` block it also shows the library's log messages.
    """

    def __init__(self, quiet: bool = False) -> None:
        super().__init__(logging.WARNING if quiet else logging.INFO)
        self._quiet, self._terminal, self._drawn = quiet, sys.stderr.isatty(), False
        self._began = self._shown = time.monotonic()
        self.said: set[str] = set()

    def __enter__(self) -> Self:
        logging.getLogger("netbrace").setLevel(logging.INFO)
        logging.getLogger("netbrace").addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger("netbrace").removeHandler(self)
        self._erase()

    def _erase(self) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        self._drawn = False

    def emit(self, record: logging.LogRecord) -> None:
        self._erase()
        self.said.add(record.getMessage())
        say("warning: " * (record.levelno >= logging.WARNING) + record.getMessage())

    def update(self, progress: Progress) -> None:
        now = time.monotonic()
        if self._quiet or now - self._shown < (_REDRAW_SECONDS if self._terminal else _LINE_SECONDS):
            return
        self._shown = now
        parts = [
            f"{now - self._began:.0f} s",
            progress.stage,
            f"{progress.done:,}/{progress.total:,} subproblems",
        ]
        parts += [
            f"{name} {figure(value)}"
            for name, value in (("cost", progress.cost), ("bound", progress.bound))
            if value
        ]
        if progress.cost and progress.bound:
            parts.append(f"gap {progress.cost / progress.bound - 1:.2%}")
        if not self._terminal:
            say(", ".join(parts))
            return
        line = shown("  ".join(parts))[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        self._drawn = True
