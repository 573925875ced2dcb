"""Leaves that fail, wait or tell where they ran, and a run with many ordinary ones."""

import os
import signal
import time
from pathlib import Path

import attrs

import netbrace
from netbrace.stages import Solution, Stage
from reductions.leaves import Leaf
from tests.cases import plane

SMALL = plane(12, seed=1, neighbours=5)
MANY = {"method": "paper", "stages": ["chuzhoy-khanna"], "seed": 3}


def many(graph=None, **options):
    """Solve a problem that has a few dozen subproblems."""
    graph = plane(24, seed=2, neighbours=6) if graph is None else graph
    return netbrace.solve(graph, netbrace.Problem(k=2, max_degree=4), **MANY | options)


def essence(design):
    """All of a result that does not depend on where and how fast it was computed."""
    stages = sorted((stage.depth, stage.name, stage.runs, stage.subproblems) for stage in design.stages)
    return design.status, design.edges, design.cost, design.lower_bound, design.guarantee, stages


def visits(folder):
    """The process ids that have run a probe, once for each time."""
    log = Path(folder, "visits")
    return [int(line) for line in log.read_text().split()] if log.exists() else []


@attrs.frozen(eq=False)
class Probe(Leaf):
    """Notes its visit, does `act` on the first `times` visits, and answers with every edge."""

    folder: str
    act: str = "nothing"
    times: int = 1_000

    def _solve(self, backend, clock):
        folder = Path(self.folder)
        with (folder / "visits").open("a") as log:
            log.write(f"{os.getpid()}\n")
        act = self.act if len(visits(folder)) <= self.times else "nothing"
        if act == "raise":
            raise ArithmeticError("the probe's own fault")
        if act == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if act == "linger":
            clock.report(77.0, 7.0)
        while (act == "linger" and not clock.stopped) or (act == "deaf" and not (folder / "go").exists()):
            time.sleep(0.01)
        (folder / "returned").touch()
        return Solution(self.instance.listed)


@attrs.frozen
class Probing(Stage):
    """Emits probes, and returns the first one's answer."""

    folder: Path
    act: str = "nothing"
    times: int = 1_000
    count: int = 1
    name = "probing-stage"

    def refusal(self, problem):
        return None

    def reduce(self, problem, context):
        return (yield [Probe(problem.instance, str(self.folder), self.act, self.times)] * self.count)[0]


def probe(stage, graph=SMALL, **options):
    return netbrace.solve(graph, netbrace.Problem(k=1), method="paper", stages=[stage], **options)


def once_visited(folder, action):
    """Return a progress callback that does `action` once, as soon as a probe is running."""
    pending = [action]

    def progress(_):
        if pending and visits(folder):
            pending.pop()()

    return progress


def interrupt():
    signal.raise_signal(signal.SIGINT)
