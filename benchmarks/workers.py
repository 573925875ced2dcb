"""The default method on a real Dask scheduler and workers: its speed-up, and the share that is serial."""

from __future__ import annotations

import time
from collections.abc import Iterator

import netbrace
from benchmarks.dask_processes import dask_processes
from benchmarks.measuring import Row, measured, timed
from benchmarks.networks import random_sites

PROBLEM = netbrace.Problem(k=2, max_degree=3)
PROJECTED = 32


def _on_workers(workers: int, sites: int, improve: int | None) -> tuple[netbrace.Design, float, float]:
    """Return a design, its seconds, and the client's processor time. The workers' start does not count."""
    graph = random_sites(sites)
    with dask_processes(workers) as client:
        netbrace.solve(random_sites(7000), PROBLEM, improve=0, client=client)
        netbrace.sweep(random_sites(100), k=[2], max_degree=[2, 3, 4, 5], client=client)
        began = time.process_time()
        design, seconds = timed(netbrace.solve, graph, PROBLEM, improve=improve, client=client)
        return design, seconds, time.process_time() - began


def speed_up(sites: int = 20_000) -> Iterator[Row]:
    (first, one, _), (second, two, _) = (_on_workers(count, sites, 1) for count in (1, 2))
    if first.edges != second.edges:
        raise RuntimeError("one worker and two gave different designs")
    name = f"{sites:,} sites, `--improve 1`"
    yield f"{name}, one worker", f"gap {first.gap:.2%}, {one:.1f} s"
    yield f"{name}, two workers", f"the same links, {two:.1f} s: {one / two:.2f} times as fast"


def serial_share(sites: int = 100_000) -> Iterator[Row]:
    design, seconds, client = _on_workers(2, sites, None)
    split = next(stage for stage in design.stages if stage.name == "split")
    # The stage's own steps are on its critical path, and are the client's work too.
    critical, work = split.critical_seconds - split.own_seconds, split.solver_seconds + client
    share = (critical + client) / work
    yield f"{sites:,} sites, default effort, two workers", f"gap {design.gap:.2%}, {seconds:.0f} s"
    yield "all its work", f"{work:.0f} s"
    yield (
        "its critical path, and the client's work",
        f"{critical:.1f} s and {client:.1f} s: {share:.1%} of all",
    )
    yield (
        f"projected from that, not measured: {PROJECTED} workers",
        f"{1 / (share + (1 - share) / PROJECTED):.1f} times as fast as one",
    )


def run() -> str:
    """Return the Markdown table."""
    return measured(("work", "measured"), speed_up, serial_share)
