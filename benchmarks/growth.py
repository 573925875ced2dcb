"""Time, memory and gap as the number of sites grows, with every pair a candidate."""

from __future__ import annotations

from pathlib import Path

import attrs
from matplotlib.figure import Figure

import netbrace
from benchmarks.measuring import in_own_process, median_timed, peak_megabytes, table, timed, verdict
from benchmarks.networks import random_sites

PLOT = Path(__file__).parents[1] / "docs" / "images" / "growth.png"
SIZES = (1000, 3000, 10_000)


@attrs.frozen
class Run:
    sites: int
    k: int
    improve: int | None
    status: str
    gap: float
    seconds: float
    simplex_seconds: float
    megabytes: float

    def row(self) -> tuple[object, ...]:
        share = f"{self.simplex_seconds / self.seconds:.0%}" if self.improve == 0 else ""
        figures = f"{self.gap:.2%}", f"{self.seconds:.2f}", share, f"{self.megabytes:.0f}"
        return (
            f"{self.sites:,}",
            self.k,
            "first design" if self.improve == 0 else "default",
            self.status,
            *figures,
        )


def _measure(sites: int, k: int, improve: int | None) -> Run:
    problem = netbrace.Problem(k=k, max_degree=k + 1)
    netbrace.solve(random_sites(200), problem)
    clock = median_timed if sites * (improve == 0) == SIZES[0] else timed
    design, seconds = clock(netbrace.solve, random_sites(sites), problem, improve=improve)
    return Run(
        sites, k, improve, design.status, design.gap, seconds, design.simplex_seconds, peak_megabytes()
    )


def _targets(small: Run, large: Run, default: Run) -> list[tuple[object, ...]]:
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    shares, effort = (
        [run.simplex_seconds / run.seconds for run in (small, large)],
        default.seconds / small.seconds,
    )
    within = all(run.status in ("optimal", "feasible") and run.gap <= 0.04 for run in (small, large))
    rows = [
        (
            "growth from 1,000 to 10,000 sites",
            f"{time:.1f}x time, {memory:.1f}x memory",
            "20x, 12x, gap 4%",
            time <= 20 and memory <= 12 and within,
        ),
        (
            "default `auto` at 1,000 sites",
            f"gap {default.gap:.2%} in {effort:.1f}x the first design's time",
            "1.5% in 20x",
            default.gap <= 0.015 and effort <= 20,
        ),
        ("memory for 50 million candidates", f"{large.megabytes:.0f} MB", "2 GB", large.megabytes < 2000),
        (
            "time inside the LP solver",
            f"{shares[0]:.0%} at 1,000 sites, {shares[1]:.0%} at 10,000",
            "60%",
            min(shares) >= 0.6,
        ),
    ]
    return [(f"{name}, k = {small.k}", found, target, verdict(met)) for name, found, target, met in rows]


def _plot(runs: list[Run]) -> None:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", yscale="log", xlabel="sites", ylabel="seconds", title="Time to the first design"
    )
    for k in (2, 3):
        line = [run for run in runs if run.k == k and run.improve == 0]
        sites = [run.sites for run in line]
        (drawn,) = axes.plot(sites, [run.seconds for run in line], "o-", label=f"k = {k}")
        axes.plot(
            sites,
            [run.simplex_seconds for run in line],
            ":",
            color=drawn.get_color(),
            label="of that, in the LP solver",
        )
    axes.legend(frameon=False)
    figure.savefig(PLOT, dpi=110)


def run() -> str:
    runs, targets = [], []
    for k in (2, 3):
        runs += [in_own_process(_measure, sites, k, 0) for sites in SIZES]
        runs.append(in_own_process(_measure, SIZES[0], k, None))
        targets += _targets(runs[-4], runs[-2], runs[-1])
    runs += [in_own_process(_measure, SIZES[-1], 2, None), in_own_process(_measure, 50_000, 2, 0)]
    _plot(runs)
    measured = table(
        ("sites", "k", "effort", "status", "gap", "seconds", "in LP solver", "peak MB"), map(Run.row, runs)
    )
    return "\n\n".join(
        [
            measured,
            "![Time to the first design](images/growth.png)",
            table(("", "measured", "target", ""), targets),
        ]
    )
