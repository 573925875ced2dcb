"""Every stage on the same real networks, each run in a process of its own.

A stage gets the kind of problem that it is made for. Cost, bound and degrees are those of the whole
run; subproblems and times are the stage's own.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

import attrs
import networkx as nx
import numpy as np

import netbrace
from benchmarks.measuring import in_own_process, peak_megabytes, table


@attrs.frozen
class Setting:
    """A topohub network, or all pairs among `sites` of its sites, and what is asked of it."""

    network: str
    k: int
    ports: int
    terminals: int
    sites: int | None = None


@attrs.frozen
class Trial:
    """A stage, and who needs paths: all sites or the terminals, from one root or between all."""

    stage: str
    everyone: bool
    rooted: bool = False
    bounded: bool = True
    above: tuple[str, ...] = ()


SETTINGS = (
    Setting("sndlib/germany50", k=2, ports=3, terminals=12),
    Setting("sndlib/giul39", k=3, ports=4, terminals=12),
    Setting("backbone/north_america_nosc", k=3, ports=4, terminals=20, sites=200),
)
TRIALS = (
    Trial("bidirect", everyone=True, rooted=True),
    Trial("rooted-augmentation", everyone=False, rooted=True),
    Trial("subset-k-connectivity", everyone=False),
    Trial("pairwise-paths", everyone=False),
    Trial("chuzhoy-khanna", everyone=False),
    Trial("direct-rounding", everyone=False),
    Trial("external-out-connectivity", everyone=True),
    Trial("mader-rebalancing", everyone=True, above=("external-out-connectivity",)),
    Trial("cheriyan-vegh", everyone=True),
    Trial("cheriyan-vegh", everyone=True, bounded=False),
)
COLUMNS = (
    "network",
    "stage",
    "paths",
    "cost / bound",
    "proven factor",
    "degree excess",
    "proven excess",
    "subproblems",
    "seconds",
    "own s",
    "subproblems s",
    "peak MB",
)


def _spread(count: int, among: int) -> list[int]:
    return [i * among // count for i in range(count)]


def _input(setting: Setting) -> tuple[Any, list[Any]]:
    """Return the network and its sites."""
    topology = netbrace.read(f"topohub:{setting.network}")
    if setting.sites is None:
        return topology, list(topology.sites)
    graph: nx.Graph[int] = nx.Graph()
    for v in _spread(setting.sites, len(topology.sites)):
        graph.add_node(v, lon=topology.coordinates[v, 0], lat=topology.coordinates[v, 1])
    return graph, list(graph)


def measure(setting: Setting, trial: Trial) -> list[str]:
    """Return one row of the table."""
    graph, sites = _input(setting)
    terminals = [sites[i] for i in _spread(setting.terminals, len(sites))]
    problem = netbrace.Problem(
        k=setting.k,
        terminals=None if trial.everyone else terminals,
        root=terminals[0] if trial.rooted else None,
        max_degree=setting.ports if trial.bounded else None,
    )
    # The first run of a process also loads the compiled kernels and the LP solver.
    for stage in ("subset-k-connectivity", "pairwise-paths"):
        netbrace.solve(nx.complete_graph(6), netbrace.Problem(k=3), method="paper", stages=[stage])
    design = netbrace.solve(graph, problem, method="paper", stages=[*trial.above, trial.stage])
    guarantee, gap = design.guarantee, design.gap
    if guarantee is None or gap is None:
        raise RuntimeError(f"{trial.stage} on {setting.network} ended as {design.status}")
    report = next(report for report in design.stages if report.name == trial.stage)
    degrees = Counter(end for link in design.edges for end in (link.source, link.target))
    excess = np.array([max(degrees.values()), max(guarantee.degree_limits.values(), default=0)])
    excess = np.maximum(excess - setting.ports, 0)
    who = f"{len(sites)} sites" if trial.everyone else f"{len(terminals)} terminals"
    return [
        setting.network + f", all pairs of {setting.sites}" * bool(setting.sites),
        f"`{trial.stage}`",
        f"k = {setting.k}, {'root to ' * trial.rooted}{who}, "
        + (f"b = {setting.ports}" if trial.bounded else "no b"),
        f"{1 + gap:.3f}",
        f"{guarantee.cost_factor:.2f}",
        *(str(value) if trial.bounded else "-" for value in excess),
        str(report.subproblems),
        *(f"{seconds:.3f}" for seconds in (report.seconds, report.own_seconds, report.solver_seconds)),
        f"{peak_megabytes():.0f}",
    ]


def run() -> str:
    """Return the Markdown table."""
    return table(
        COLUMNS, [in_own_process(measure, setting, trial) for setting in SETTINGS for trial in TRIALS]
    )
