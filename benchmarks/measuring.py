"""Clocks, memory and tables."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")
Row = tuple[object, ...]


def timed(action: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[Result, float]:
    """Return what `action` returns, and its wall-clock seconds."""
    began = time.perf_counter()
    return action(*arguments, **options), time.perf_counter() - began


def median_timed(action: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[Result, float]:
    """Return the median of three runs."""
    return sorted((timed(action, *arguments, **options) for _ in range(3)), key=lambda run: run[1])[1]


def peak_megabytes() -> float:
    """Return this process's peak resident memory."""
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux, getrusage would count the parent's memory at the time of the fork.
    return (
        next(int(line.split()[1]) for line in status.read_text().splitlines() if "VmHWM" in line) * 1024 / 1e6
    )


def in_own_process(action: Callable[..., Result], *arguments: Any) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(action, *arguments).result()


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def measured(header: Sequence[str], *groups: Callable[[], Iterable[Row]]) -> str:
    """Return one table of the groups' rows, and print each row as soon as it is measured."""
    rows = []
    for group in groups:
        for row in group():
            print(*row, sep=" | ", file=sys.stderr, flush=True)
            rows.append(row)
    return table(header, rows)


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    """Keep this process, and those that it starts, on one core, where the system allows that."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
