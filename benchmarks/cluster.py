"""Cluster runs: speed-up, the cost of scheduling, the client's memory, and each stage's parallelism."""

from __future__ import annotations

import functools
import itertools
import time
from collections.abc import Callable, Iterable, Iterator

import attrs
import networkx as nx
import numpy as np
import psutil
from distributed import Client, LocalCluster

import netbrace
from benchmarks.measuring import in_own_process, table, timed
from benchmarks.networks import near_links
from netbrace import Problem
from netbrace.model.result import StageReport
from netbrace.stages import Combiner, Context, Cover, Paths, Solution, Stage, Steps, Subproblem
from reductions.leaves import Leaf
from solvers.runtime.clock import Clock

BUSY_SECONDS = 0.05
MANY = 10_000
PROJECTED = (16, 128, 1_024)
_BATCH = 500


def _speed_up() -> tuple[str, netbrace.Design]:
    """Return the table, and the Chuzhoy-Khanna run on one worker."""

    def reduction(workers: int) -> list[netbrace.Design]:
        problem, stages = Problem(k=3, max_degree=5), ["chuzhoy-khanna"]
        return [netbrace.solve(near_links(250), problem, method="paper", stages=stages, workers=workers)]

    runs: dict[str, Callable[..., Iterable[netbrace.Design]]] = {
        "Chuzhoy-Khanna, 250 sites, k = 3": reduction,
        "sweep, 200 sites, k = 2 to 5, 4 to 7 ports": functools.partial(
            netbrace.sweep, near_links(200), k=range(2, 6), max_degree=range(4, 8)
        ),
    }
    start = [timed(netbrace.solve, nx.cycle_graph(4), workers=workers)[1] for workers in (1, 2)]
    rows = [["starting and ending the workers", f"{start[0]:.1f} s", f"{start[1]:.1f} s", ""]]
    designs: list[netbrace.Design] = []
    for name, action in runs.items():
        (first, one), (second, two) = timed(action, workers=1), timed(action, workers=2)
        if [design.edges for design in first] != [design.edges for design in second]:
            raise RuntimeError(f"{name}: one worker and two gave different designs")
        rows.append([name, f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}x"])
        designs += first
    return table(["whole call", "1 worker", "2 workers", "speed-up"], rows), designs[0]


@attrs.frozen(eq=False)
class _Busy(Leaf):
    """Takes a known amount of processor time, so that all other time is the cost of scheduling."""

    def _solve(self, backend: str, clock: Clock) -> Solution:
        began = time.thread_time()
        while time.thread_time() - began < BUSY_SECONDS:
            np.sort(np.sin(np.arange(2_000)))
        return Solution(self.instance.listed)


@attrs.define
class _Flood(Stage):
    """Emits `count` subproblems in batches, and notes the client's state after each batch."""

    count: int
    busy: bool
    batch: int
    seconds: list[float] = attrs.field(factory=list)
    processor: list[float] = attrs.field(factory=list)
    memory: list[int] = attrs.field(factory=list)
    name = "flood"

    def refusal(self, problem: Subproblem) -> str | None:
        return None

    def reduce(self, problem: Cover, context: Context) -> Steps:
        instance, merged = problem.instance, Combiner(problem.instance)
        pairs = itertools.combinations(range(instance.network.nodes), 2)
        leaves = (_Busy(instance) if self.busy else Paths.between(instance, u, v, 1) for u, v in pairs)
        # The first few wait for the workers to start, and are not counted.
        for size in (8, *[self.batch] * (self.count // self.batch)):
            merged.add(*(yield list(itertools.islice(leaves, size))))
            self.seconds.append(time.perf_counter())
            self.processor.append(time.process_time())
            self.memory.append(psutil.Process().memory_info().rss)
        return merged.solution()


def _flood(count: int, busy: bool, workers: int | None, batch: int = _BATCH) -> _Flood:
    stage = _Flood(count, busy, batch)
    netbrace.solve(near_links(150), Problem(k=1), method="paper", stages=[stage], workers=workers)
    return stage


def _scheduling() -> tuple[str, float]:
    """Return the table, and the processor time that the client and the scheduler spend on a subproblem."""
    rows = []
    for workers in (1, 2):
        stage = _flood(150 * workers, True, workers, 150 * workers)
        spent = (stage.seconds[-1] - stage.seconds[0]) * workers / stage.count
        toll, share = (stage.processor[-1] - stage.processor[0]) / stage.count, 1 - BUSY_SECONDS / spent
        figures = f"{1000 * toll:.1f} ms", f"{1000 * spent:.1f} ms", f"{share:.1%}"
        rows.append([workers, stage.count, *figures])
    size = f"subproblems of {1000 * BUSY_SECONDS:.0f} ms"
    header = "workers", size, "client and scheduler, each", "a worker, each", "scheduling"
    return table(header, rows), toll


def _memory() -> str:
    marks, rows = (1_000, 2_000, 5_000, MANY), []
    for name, workers in (("embedded", None), ("2 workers, scheduler in the client", 2)):
        # In a fresh process, no memory that earlier runs freed can hide growth.
        stage = in_own_process(_flood, MANY, False, workers)
        sizes = [f"{stage.memory[mark // _BATCH] / 2**20:.0f} MiB" for mark in marks]
        rows.append([name, *sizes, f"{MANY / (stage.seconds[-1] - stage.seconds[0]):,.0f}"])
    return table(["client's memory after", *(f"{mark:,}" for mark in marks), "subproblems a second"], rows)


def _stage_runs(client: Client) -> Iterator[tuple[str, str, netbrace.Design]]:
    """Yield a stage, a problem in words, and a run of it in which that stage works."""
    large, terminals = near_links(300), range(0, 300, 10)
    solve = functools.partial(netbrace.solve, client=client)
    solve(near_links(30), Problem(k=3, max_degree=4), method="paper")
    solve(near_links(30), Problem(k=3, max_degree=4))
    everyone, subset = Problem(k=3, max_degree=5), Problem(k=3, max_degree=5, terminals=terminals)
    rooted = attrs.evolve(subset, root=0)
    for name, words, graph, problem in (
        ("bidirect", "300 sites, from a root", large, attrs.evolve(everyone, root=0)),
        ("rooted-augmentation", "300 sites, from a root to 30", large, rooted),
        ("subset-k-connectivity", "300 sites, 30 terminals", large, subset),
        ("pairwise-paths", "300 sites, 30 terminals", large, subset),
        ("external-out-connectivity", "300 sites", large, everyone),
        ("cheriyan-vegh", "300 sites", large, everyone),
    ):
        yield name, words, solve(graph, problem, method="paper", stages=[name])
    design = solve(near_links(200).to_directed(), Problem(k=4, max_degree=6), method="paper")
    yield "mader-rebalancing", "200 sites, directed, k = 4, 6 ports", design
    design = solve(near_links(1_000), everyone)
    yield "direct-rounding", "1,000 sites", design
    yield "local-improvement", "1,000 sites", design


def _parallelism(design: netbrace.Design, name: str, toll: float) -> list[str]:
    """Return a stage's figures, with the stages below it, and the speed-ups that they project."""
    at = next((i for i, stage in enumerate(design.stages) if stage.name == name), None)
    if at is None:
        return ["did not run", *[""] * (3 + len(PROJECTED))]
    top = design.stages[at]
    tree: list[StageReport] = [
        top,
        *itertools.takewhile(lambda s: s.depth > top.depth, design.stages[at + 1 :]),
    ]
    leaves = sum(stage.subproblems for stage in tree) - sum(stage.runs for stage in tree[1:])
    own = sum(stage.own_seconds for stage in tree)
    work, path, client = own + top.solver_seconds, top.critical_seconds, own + leaves * toll
    times = [max(path + (work - path) / workers, client) for workers in (1, *PROJECTED)]
    measured = (f"{seconds:.2f} s" for seconds in (work, path, client))
    return [f"{leaves:,}", *measured, *(f"{times[0] / each:.1f}" for each in times[1:])]


def _stages(reduction: netbrace.Design, toll: float) -> str:
    options = {
        "n_workers": 1,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        rows = [
            [f"`{name}`, {words}", *_parallelism(design, name, toll)]
            for name, words, design in [("chuzhoy-khanna", "250 sites", reduction), *_stage_runs(client)]
        ]
    header = ["stage, by default at k = 3 and 5 ports", "subproblems", "work", "critical path", "client"]
    return table([*header, *(f"projected, {workers:,} workers" for workers in PROJECTED)], rows)


def run() -> str:
    """Return the Markdown tables."""
    speed_up, reduction = _speed_up()
    scheduling, toll = _scheduling()
    return "\n\n".join([speed_up, scheduling, _memory(), _stages(reduction, toll)])
