"""Tours and other designs with tight ports, under time limits."""

from __future__ import annotations

import itertools
import math
import multiprocessing
from collections.abc import Iterator
from pathlib import Path

import netbrace
from benchmarks.measuring import Row, measured, timed
from benchmarks.networks import random_sites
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
    cases = [(path, TOUR) for path, _ in _tours(1000, 20_000)] + [
        (path, CUBIC) for path, _ in _tours(3038, 3038)
    ]
    runs = [
        timed(netbrace.solve, *case, time_limit=5) for case in [*cases, (random_sites(300), Problem(k=100))]
    ]
    designed = sum(design.status in _DESIGNED for design, _ in runs)
    name = f"{len(runs)} inputs: tours of up to 20,000 sites, pcb3038 at k = 3, and 300 sites at k = 100"
    yield (
        name,
        5,
        f"{designed} designs within the ports; the slowest took {max(s for _, s in runs):.1f} s",
        "",
    )


def medium() -> Iterator[Row]:
    for path, optimum in _tours(1000, 6000):
        yield (
            path.stem,
            10,
            _outcome(netbrace.solve(path, TOUR, time_limit=10), optimum),
            _peer(path, optimum, 10),
        )


def large() -> Iterator[Row]:
    for path, optimum in _tours(6001, 100_000):
        limit = 60 if len(_points(path)) <= 20_000 else 120
        yield path.stem, limit, _outcome(netbrace.solve(path, TOUR, time_limit=limit), optimum), ""


def _outcome(design: netbrace.Design, optimum: float) -> str:
    return f"{over(design, optimum):.2%} over, gap {design.gap:.2%}, {design.seconds:.1f} s"


def cubic() -> Iterator[Row]:
    for path, _ in _tours(3038, 3038):
        design = netbrace.solve(path, CUBIC, time_limit=10)
        yield f"{path.stem}, k = 3, 3 ports", 10, f"{design.status}, gap {design.gap:.2%}", ""


def run() -> str:
    """Return the Markdown table."""
    netbrace.solve(random_sites(200), TOUR)
    return measured(("input", "limit, s", "netbrace", "LKH through elkai"), medium, large, cubic, limits)
