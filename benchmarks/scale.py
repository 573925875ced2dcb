"""Time, memory and gap as the number of sites grows, with every pair a candidate."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.measuring import Row, measured
from benchmarks.random_run import RandomRun

FIRST_DESIGNS = {2: (1000, 10_000, 100_000, 1_000_000), 3: (1000, 10_000)}
DEFAULT_EFFORT = {2: (1000, 10_000), 3: (1000,)}


def _rows() -> Iterator[Row]:
    for effort, improve, sizes in (("first design", 0, FIRST_DESIGNS), ("default", None, DEFAULT_EFFORT)):
        for k in sizes:
            for sites in sizes[k]:
                run = RandomRun.of(sites, improve, k, repeats=3 if improve == 0 and sites <= 10_000 else 1)
                yield effort, k, f"{sites:,}", f"{run.gap:.2%}", f"{run.seconds:.2f}", f"{run.megabytes:,.0f}"


def run() -> str:
    """Return the Markdown table."""
    return measured(("effort", "k", "sites", "gap", "seconds", "peak MB"), _rows)
