"""`netbrace.solve`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from netbrace.design import Design
from netbrace.model.problem import Problem
from netbrace.options.declaration import given
from netbrace.options.reading import NETWORK
from netbrace.reading.inputs import load
from netbrace.solving.outcomes import design_of, unsolved
from netbrace.solving.settings import Settings
from netbrace.solving.translation import translate
from pipeline.records import Progress
from pipeline.run import run
from reductions.stage import Stage
from solvers.runtime.clock import Stopped

if TYPE_CHECKING:
    from distributed import Client


def solve(
    graph: Any,
    problem: Problem | None = None,
    *,
    method: str = "auto",
    stages: Iterable[str | Stage | type[Stage]] = (),
    alpha: int | None = None,
    objective: str = "cost",
    improve: int | None = None,
    gap: float = 0.0,
    time_limit: float | None = None,
    seed: int = 0,
    best_effort: bool = False,
    cost: str | None = None,
    all_pairs: bool = False,
    upgrade: bool = False,
    length: str | None = None,
    cost_per_length: float | None = None,
    cost_per_link: float | None = None,
    status: Mapping[str, str] | None = None,
    mirrored: str | None = None,
    directed: bool | None = None,
    sites: str | os.PathLike[str] | None = None,
    backend: str = "highs",
    workers: int | None = None,
    scheduler: str | os.PathLike[str] | None = None,
    client: Client | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    dashboard: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Design:
    """Design a network: a cheap, verified set of links, with a bound on every other design.

    Args:
        graph: A networkx graph of any type, a path, a frame, or what `read` returns. It is never changed.
        problem: The paths, port limits and rules; its fields override those that the input carries.
        method: "auto" for the cheapest design found within the limits, "exact" for a proof of
            optimality, or "paper" for the algorithms of Fukunaga, Nutov and Ravi as published.
        stages: Stages to put ahead of the method's own: names, "module:Class", or objects.
        alpha: The paper's rounding threshold is 1 / alpha: 2 or more if directed, else 4 or more.
        objective: "cost", or "degree" for the smallest maximum degree first.
        improve: The most rounds of local improvement. With 0 the first design is returned.
        gap: Stop once cost / lower_bound - 1 is at most this.
        time_limit: Seconds after which the best design so far is returned, as on Ctrl-C.
        seed: Without a time limit, the same seed gives the same design.
        best_effort: Where all candidates together cannot give what is asked, ask for their best.
        cost, all_pairs, upgrade, directed, sites: As for `read`.
        length, cost_per_length, cost_per_link, status, mirrored: As for `read`.
        backend: The LP solver behind python-mip: "highs" or "cbc".
        workers: Solve in so many local processes, and not on this process's threads.
        scheduler: Solve on a running Dask cluster: its scheduler's address, or its scheduler file.
        client: Solve through this `distributed.Client`, which stays open.
        checkpoint: A folder that keeps solved subproblems, so that the same call resumes.
        dashboard: With `workers`, serve Dask's dashboard on loopback and log its address.
        progress: Called, in the calling thread, several times a second.

    Returns:
        The design. An infeasible problem is a status, with a witness.

    Raises:
        InputError: The input or an option is wrong.
        SolverError: A stage or a solver failed.
        ClusterError: The cluster cannot be reached, cannot run netbrace, or was lost.

    >>> import networkx as nx
    >>> graph = nx.cycle_graph(4)
    >>> graph.add_edge(0, 2)
    >>> design = solve(graph, Problem(k=2))
    >>> design.status, design.cost, design.lower_bound
    ('optimal', 4.0, 4.0)
    >>> solve(graph, Problem(k=3)).witness.kind
    'cut'
    """
    arguments = dict(locals())
    settings = Settings.of(arguments)
    topology = load(graph, problem, **given([NETWORK], arguments))
    try:
        translation = translate(topology, problem, best_effort, deadline=settings.deadline)
    except (Stopped, KeyboardInterrupt) as stop:
        return unsolved(topology, problem, method, settings.seconds, stop)
    (outcome,) = run([settings.request(translation)], settings.placement, settings.deadline, progress)
    return design_of(translation, outcome, method, settings.seconds)
