"""What `solve` and `sweep` share: their flags on the result, and the steps from flags to a result."""

from __future__ import annotations

import argparse
import contextlib
import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from netbrace.cli.flags import add_flags
from netbrace.cli.progress import ProgressLine
from netbrace.cli.streams import show
from netbrace.options.declaration import given
from netbrace.options.running import METHOD, PLACEMENT

if TYPE_CHECKING:
    from netbrace.design import Design
    from netbrace.sweeps.result import Sweep

UNREAD = "the run was stopped before all requirements were read"


def add_run_arguments(parser: argparse.ArgumentParser, formats: str) -> Callable[..., Any]:
    """Add the flags of a command that solves, and writes `formats`. Return how to add more on the result."""
    add_flags(parser, [METHOD, PLACEMENT])
    add = parser.add_argument_group("the result").add_argument
    words = f"write {formats}; may be repeated"
    add("-o", "--output", action="append", default=[], metavar="FILE", help=words)
    add("--json", action="store_true", help="print the result as JSON, and nothing else")
    add("--quiet", action="store_true", help="show no progress")
    return add


class Session:
    """A run from the command line. Its time limit counts from its start, reading included."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args, self._began = args, time.monotonic()
        self.line = ProgressLine(args.quiet)

    @contextlib.contextmanager
    def working(self) -> Iterator[None]:
        """Show progress, and keep whatever a third party's stage prints out of the result."""
        with self.line, contextlib.redirect_stdout(sys.stderr):
            yield

    @property
    def seconds(self) -> float:
        """The time since the start."""
        return time.monotonic() - self._began

    @property
    def deadline(self) -> float | None:
        """When the time is up; None without a limit, or with one that `solve` is going to refuse."""
        limit: float | None = self._args.time_limit
        return self._began + limit if limit is not None and 0 <= limit < math.inf else None

    def options(self) -> dict[str, Any]:
        """Compile the solvers if need be, which restarts the clock, and return the keywords for the flags."""
        from solvers.warm_up import warm_up

        if warm_up():
            self._began = time.monotonic()
        if any(":" in name for name in self._args.stages):
            # --stage module:Class finds a module in the working folder, after all installed ones.
            sys.path.append(os.getcwd())
        options = given([METHOD, PLACEMENT], vars(self._args)) | {"progress": self.line.update}
        if self.deadline is not None:
            options["time_limit"] = max(self.deadline - time.monotonic(), 0.0)
        return options

    def deliver(self, result: Design | Sweep, summarise: Callable[[], None]) -> None:
        """Write the files, and print the JSON or the summary. If either fails, the other is still done."""
        self.line.warn(result.warnings)
        try:
            result.write(*self._args.output)
        finally:
            if self._args.json:
                show(result.to_json())
            else:
                summarise()
