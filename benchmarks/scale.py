"""Large networks. `python -m benchmarks.scale ROW...` runs single rows, and only so the row `million`."""

from __future__ import annotations

import functools
import sys
import time
from collections.abc import Iterator

import netbrace
from benchmarks.dask_processes import dask_processes
from benchmarks.measuring import Row, tables, timed, verdict
from benchmarks.networks import random_sites
from benchmarks.random_run import BASELINE, RandomRun
from benchmarks.steiner import files, over
from benchmarks.tours import TOUR

PROBLEM = netbrace.Problem(k=2, max_degree=3)
PROJECTED = 32


@functools.cache
def _first_design(sites: int) -> RandomRun:
    return RandomRun.of(sites, 0, repeats=3 if sites <= 10_000 else 1)


def growth() -> Iterator[Row]:
    small, large = _first_design(10_000), _first_design(100_000)
    yield "first design, 10,000 sites", small, "", ""
    yield "first design, 100,000 sites", large, "gap 3%", verdict(large.gap <= 0.03)
    slower, larger = large.seconds / small.seconds, large.megabytes / small.megabytes
    yield (
        "growth",
        f"{slower:.1f}x time, {larger:.1f}x memory",
        "11x each",
        verdict(max(slower, larger) <= 11),
    )
    if BASELINE:
        old = RandomRun.of(10_000, 0, BASELINE)
        met = large.seconds <= 4 * old.seconds
        yield "the baseline, 10,000 sites", old, "100,000 in 4x its time", verdict(met)


def million(sites: int = 1_000_000) -> Iterator[Row]:
    tenth, whole = _first_design(sites // 10), _first_design(sites)
    met = whole.gap <= 0.03 and whole.megabytes < 8000 and whole.seconds <= 12 * tenth.seconds
    yield f"first design, {sites // 10:,} sites", tenth, "", ""
    found = f"{whole}; {whole.seconds / tenth.seconds:.1f}x time"
    yield f"first design, {sites:,} sites", found, "gap 3%, 8 GB, 12x", verdict(met)


def default() -> Iterator[Row]:
    new = RandomRun.of(10_000, None)
    yield "default effort, 10,000 sites", new, "gap 0.3%", verdict(new.gap <= 0.003)
    if BASELINE:
        old = RandomRun.of(10_000, None, BASELINE)
        yield "the baseline", old, "ours in half its time", verdict(2 * new.seconds <= old.seconds)


def tour() -> Iterator[Row]:
    for path, optimum in files("tsplib-large"):
        if path.stem == "pla85900":
            design, seconds = timed(netbrace.solve, path, TOUR, time_limit=120)
            found = f"{over(design, optimum):.2%} over the optimum, gap {design.gap:.2%}, {seconds:.0f} s"
            yield "pla85900 as a tour, with 120 s", found, "3%", verdict(over(design, optimum) <= 0.03)


def _on_workers(workers: int, sites: int, improve: int | None) -> tuple[netbrace.Design, float, float]:
    """Return a design, its seconds, and the client's processor time. The workers' start does not count."""
    graph = random_sites(sites)
    with dask_processes(workers) as client:
        netbrace.solve(random_sites(7000), PROBLEM, improve=0, client=client)
        netbrace.sweep(random_sites(100), k=[2], max_degree=[2, 3, 4, 5], client=client)
        began = time.process_time()
        design, seconds = timed(netbrace.solve, graph, PROBLEM, improve=improve, client=client)
        return design, seconds, time.process_time() - began


def workers(sites: int = 20_000) -> Iterator[Row]:
    (first, one, _), (second, two, _) = (_on_workers(count, sites, 1) for count in (1, 2))
    if first.edges != second.edges:
        raise RuntimeError("one worker and two gave different designs")
    name = f"{sites:,} sites, `improve=1`"
    yield f"{name}, one worker", f"gap {first.gap:.2%}, {one:.1f} s", "30 s", verdict(one < 30)
    yield (
        f"{name}, two workers",
        f"the same links, {two:.1f} s, {one / two:.2f}x",
        "1.7x",
        verdict(one >= 1.7 * two),
    )


def path(sites: int = 100_000) -> Iterator[Row]:
    design, _, client = _on_workers(1, sites, None)
    split = next(stage for stage in design.stages if stage.name == "split")
    # The stage's own steps are on its critical path, and are the client's work too.
    critical, work = split.critical_seconds - split.own_seconds, split.solver_seconds + client
    share = (critical + client) / work
    found = f"gap {design.gap:.2%}; {work:.0f} s of work, "
    found += f"{critical:.1f} s on the path and {client:.1f} s in the client"
    yield f"default effort, {sites:,} sites", f"{found}: {share:.1%}", "3%", verdict(share <= 0.03)
    speed_up = 1 / (share + (1 - share) / PROJECTED)
    yield f"projected from that, {PROJECTED} workers", f"{speed_up:.1f}x", "16x", verdict(speed_up >= 16)


def run() -> str:
    """Return the Markdown tables."""
    return tables([growth, default, tour, workers, path])


if __name__ == "__main__":
    rows = {row.__name__: row for row in (growth, million, default, tour, workers, path)}
    tables([rows[name] for name in sys.argv[1:]])
