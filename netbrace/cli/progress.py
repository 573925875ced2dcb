"""Live progress and the library's warnings, on standard error."""

from __future__ import annotations

import logging
import shutil
import sys
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from netbrace.cli.streams import say, write_error
from netbrace.model.phrases import figure, shown

if TYPE_CHECKING:
    from pipeline.records import Progress

_REDRAW_SECONDS = 0.1
_LINE_SECONDS = 2.0


class ProgressLine(logging.Handler):
    """One line that redraws itself on a terminal, and a plain line now and then elsewhere.

    Inside its `with` block it also shows the library's log messages.
    """

    def __init__(self, quiet: bool = False) -> None:
        super().__init__(logging.WARNING if quiet else logging.INFO)
        self._quiet, self._terminal, self._drawn = quiet, sys.stderr.isatty(), False
        self._began = self._shown = time.monotonic()
        self._said: set[str] = set()

    def __enter__(self) -> Self:
        logging.getLogger("netbrace").setLevel(logging.INFO)
        logging.getLogger("netbrace").addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger("netbrace").removeHandler(self)
        self._erase()

    def _erase(self) -> None:
        if self._drawn:
            write_error("\r\x1b[K")
        self._drawn = False

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.warn([record.getMessage()])
        else:
            self._erase()
            say(record.getMessage())

    def warn(self, warnings: Iterable[str]) -> None:
        """Show the warnings that have not been shown yet."""
        for warning in warnings:
            if warning not in self._said:
                self._said.add(warning)
                self._erase()
                say(f"warning: {warning}")

    def update(self, progress: Progress) -> None:
        now = time.monotonic()
        if self._quiet or now - self._shown < (_REDRAW_SECONDS if self._terminal else _LINE_SECONDS):
            return
        self._shown = now
        width = shutil.get_terminal_size().columns - 1 if self._terminal else sys.maxsize
        line = progress_in_words(progress, now - self._began, width)
        if self._terminal:
            write_error(f"\r{line}\x1b[K")
            self._drawn = True
        else:
            say(line)


def progress_in_words(progress: Progress, seconds: float, width: int) -> str:
    """Return the stage, the best cost, the bound, the gap and the time, in at most `width` characters."""
    cost, bound = progress.cost, progress.bound
    figures = [f"{name} {figure(x)}" for name, x in (("cost", cost), ("bound", bound)) if x is not None]
    if cost is not None and bound:
        figures.append(f"gap {max(cost / bound - 1, 0):.2%}")
    rest = ", ".join([*figures, f"{seconds:.0f} s"])
    # On a narrow terminal the count goes first, and then the end of the stage's name.
    counted = f"{shown(progress.stage)} ({progress.done:,}/{progress.total:,})"
    room = max(width - len(rest) - 2, 4)
    return f"{counted if len(counted) <= room else shown(progress.stage)[:room]}: {rest}"[:width]
