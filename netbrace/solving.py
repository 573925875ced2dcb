"""`netbrace.solve`."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable
from typing import Any

from netbrace.design import Design
from netbrace.formats import load
from netbrace.options import deadline_for, one_of, request_for
from netbrace.outcomes import design_of
from netbrace.problem import Problem
from netbrace.translation import translate
from pipeline.placement import Placement
from pipeline.records import Progress
from pipeline.run import run
from reductions.stage import Stage
from solvers.simplex import BACKENDS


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
    directed: bool | None = None,
    sites: str | os.PathLike[str] | None = None,
    backend: str = "highs",
    progress: Callable[[Progress], None] | None = None,
) -> Design:
    """Design a network: a cheap, verified set of links, with a bound on every other design.

    Args:
        graph: A networkx graph of any type, a path, or what `read` returns. It is never changed.
        problem: The paths and port limits; its fields override those that the input carries.
        method: "auto" for the cheapest design found within the limits, "exact" for a proof of
            optimality, or "paper" for the algorithms of Fukunaga, Nutov and Ravi as published.
        stages: Stages to put ahead of the method's own: names, "module:Class", or objects.
        alpha: The paper's rounding threshold is 1 / alpha: 2 or more if directed, else 4 or more.
        objective: "cost", or "degree" for the smallest maximum degree first.
        improve: The most rounds of local improvement. With 0 the first design is returned.
        gap: Stop once cost / lower_bound - 1 is at most this.
        time_limit: Seconds after which the best design so far is returned, as on Ctrl-C.
        seed: Without a time limit, the same seed gives the same design.
        best_effort: Give a pair as many paths as the candidates can, if they cannot give k.
        cost, all_pairs, upgrade, directed, sites: As for `read`.
        backend: The LP solver behind python-mip: "highs" or "cbc".
        progress: Called, in the calling thread, several times a second.

    Returns:
        The design. An infeasible problem is a status, with a witness.

    Raises:
        InputError: The input or an option is wrong.
        SolverError: A stage or a solver failed.

    >>> import networkx as nx
    >>> graph = nx.cycle_graph(4)
    >>> graph.add_edge(0, 2)
    >>> design = solve(graph, Problem(k=2))
    >>> design.status, design.cost, design.lower_bound
    ('optimal', 4.0, 4.0)
    >>> solve(graph, Problem(k=3)).witness.kind
    'cut'
    """
    deadline, began = deadline_for(time_limit), time.monotonic()
    placement = Placement(backend=one_of(backend, "backend", BACKENDS))
    topology = load(graph, cost=cost, all_pairs=all_pairs, upgrade=upgrade, directed=directed, sites=sites)
    translation = translate(topology, problem, best_effort)
    request = request_for(
        translation.instance,
        method=method,
        stages=stages,
        alpha=alpha,
        objective=objective,
        improve=improve,
        gap=gap,
        seed=seed,
    )
    (outcome,) = run([request], placement, deadline, progress)
    return design_of(translation, outcome, method, time.monotonic() - began)
