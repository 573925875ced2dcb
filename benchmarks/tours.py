"""Tours and other designs with tight ports. `python -m benchmarks.tours ROW...` runs single rows."""

from __future__ import annotations

import itertools
import math
import multiprocessing
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

import netbrace
from benchmarks.measuring import Row, tables, timed, verdict
from benchmarks.networks import random_sites
from benchmarks.random_run import BASELINE, RandomRun
from benchmarks.steiner import files, over
from netbrace import Problem

TOUR, CUBIC = Problem(k=2, max_degree=2), Problem(k=3, max_degree=3)
_DESIGNED = "optimal", "feasible"


def _points(path: Path) -> list[tuple[float, float]]:
    rows = (line.split() for line in path.read_text().partition("NODE_COORD_SECTION")[2].splitlines())
    return [(float(row[1]), float(row[2])) for row in rows if len(row) == 3]


def _tours(fewest: int, most: int) -> list[tuple[Path, float]]:
    found = [each for each in files("tsplib", "tsplib-large") if each[0].suffix == ".tsp"]
    return [(path, optimum) for path, optimum in found if fewest <= len(_points(path)) <= most]


def _elkai(path: Path) -> int:
    import elkai

    points = _points(path)
    order = elkai.Coordinates2D(dict(enumerate(points))).solve_tsp(runs=1)
    rounded = math.ceil if "CEIL_2D" in path.read_text() else lambda length: int(length + 0.5)
    return sum(rounded(math.dist(points[u], points[v])) for u, v in itertools.pairwise(order))


def _peer(path: Path, optimum: float, seconds: float) -> str:
    """LKH has no time limit here, so it is ended when the time is up."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(_points, (path,))
        try:
            cost, spent = timed(pool.apply_async(_elkai, (path,)).get, seconds)
        except multiprocessing.TimeoutError:
            return "no tour yet"
    return f"{cost / optimum - 1:.2%} over in {spent:.1f} s"


def limits() -> Iterator[Row]:
    cases = [(path.stem, path, TOUR, 5) for path, _ in _tours(1000, 20_000)]
    cases += [(f"{path.stem}, k = 3, 3 ports", path, CUBIC, 5) for path, _ in _tours(3038, 3038)]
    cases += [("300 sites, k = 100", random_sites(300), Problem(k=100), limit) for limit in (5, 1)]
    for name, graph, problem, limit in cases:
        design, seconds = timed(netbrace.solve, graph, problem, time_limit=limit)
        met = design.status in _DESIGNED and seconds <= limit + 1
        found = f"{design.status}, gap {design.gap:.2%}" if design.status in _DESIGNED else design.status
        yield (
            f"{name}, with {limit} s",
            f"{found}, {seconds:.1f} s",
            f"a design by {limit + 1} s",
            verdict(met),
        )


def medium() -> Iterator[Row]:
    overs = []
    for path, optimum in _tours(1000, 6000):
        overs.append(over(netbrace.solve(path, TOUR, time_limit=10), optimum))
        yield f"{path.stem}, with 10 s", f"{overs[-1]:.2%} over; elkai: {_peer(path, optimum, 10)}", "", ""
    if overs:
        yield "mean", f"{statistics.mean(overs):.2%} over", "1%", verdict(statistics.mean(overs) <= 0.01)


def large() -> Iterator[Row]:
    for path, optimum in _tours(6001, 20_000):
        design, seconds = timed(netbrace.solve, path, TOUR, time_limit=60)
        found = f"{over(design, optimum):.2%} over, gap {design.gap:.2%}, {seconds:.0f} s"
        yield f"{path.stem}, with 60 s", found, "2%", verdict(over(design, optimum) <= 0.02)


def cubic() -> Iterator[Row]:
    for path, _ in _tours(3038, 3038):
        design = netbrace.solve(path, CUBIC, time_limit=10)
        met = design.status in _DESIGNED and design.gap <= 0.03
        yield f"{path.stem}, k = 3, 3 ports, with 10 s", f"gap {design.gap:.2%}", "3%", verdict(met)


def baseline() -> Iterator[Row]:
    for sites, improve in ((1000, 0), (1000, None), (10_000, 0)) if BASELINE else ():
        repeats = 5 if (sites, improve) == (1000, 0) else 1
        new, old = (
            RandomRun.of(sites, improve, repeats=repeats),
            RandomRun.of(sites, improve, BASELINE, repeats),
        )
        met = new.cost <= old.cost and new.seconds <= 1.1 * old.seconds
        name = f"{sites:,} sites, {'first design' if improve == 0 else 'default effort'}"
        yield name, f"{new}; the baseline: {old}", "no dearer, 10% slower", verdict(met)


ROWS = limits, medium, large, cubic, baseline


def run(names: list[str] | None = None) -> str:
    """Return the Markdown tables."""
    netbrace.solve(random_sites(200), TOUR)
    return tables([row for row in ROWS if not names or row.__name__ in names])


if __name__ == "__main__":
    run(sys.argv[1:])
