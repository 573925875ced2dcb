"""`netbrace.sweep`."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import attrs

from netbrace.model.problem import Problem
from netbrace.model.topology import Topology
from netbrace.options.checks import whole_number
from netbrace.options.declaration import given
from netbrace.options.reading import NETWORK
from netbrace.reading.inputs import load
from netbrace.solving.outcomes import design_of
from netbrace.solving.settings import Settings
from netbrace.solving.translation import Translation, network_of, translate
from netbrace.sweeps.result import Sweep
from pipeline.records import Progress
from pipeline.run import run
from reductions.stage import Stage
from solvers.runtime.errors import InputError

if TYPE_CHECKING:
    from distributed import Client

_MOST_CELLS = 10_000


def sweep(
    graph: Any,
    problem: Problem | None = None,
    *,
    k: int | Iterable[int] | None = None,
    max_degree: int | Iterable[int | None] | None = None,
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
    workers: int | None = None,
    scheduler: str | os.PathLike[str] | None = None,
    client: Client | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    dashboard: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Sweep:
    """Solve a problem for every pair of a k and a port limit, side by side.

    Each cell is the design that `solve` returns for it. The other arguments are those of `solve`,
    except that `time_limit` is for the whole sweep.

    Args:
        k: The numbers of disjoint paths; by default, the problem's alone.
        max_degree: The port limits, in which None is no limit; by default, the problem's alone.

    >>> import networkx as nx
    >>> table = sweep(nx.complete_graph(6), k=[1, 2, 3], max_degree=[2, None])
    >>> [table[k, None].cost for k in (1, 2, 3)]
    [5.0, 6.0, 9.0]
    >>> table[3, 2].status
    'infeasible'
    """
    arguments = dict(locals())
    settings = Settings.of(arguments)
    topology = load(graph, **given([NETWORK], arguments))
    cells = _cells(topology, problem, k, max_degree, best_effort, settings.deadline)
    outcomes = run(list(map(settings.request, cells)), settings.placement, settings.deadline, progress)
    designs = (
        design_of(cell, outcome, method, outcome.record.seconds)
        for cell, outcome in zip(cells, outcomes, strict=True)
    )
    return Sweep(tuple(designs), settings.seconds)


def _cells(
    topology: Topology,
    asked: Problem | None,
    k: Any,
    max_degree: Any,
    best_effort: bool,
    deadline: float | None,
) -> list[Translation]:
    """Return the grid's problems, by k and then by port limit, on one shared network."""
    network = network_of(topology)
    base = translate(topology, asked, False, network).problem
    if k is not None and base.requirements is not None:
        raise InputError("each requirement has its own k, so k cannot be swept; sweep the port limit alone")
    paths = [base.k] if k is None else sorted({whole_number(each, "k", 1) for each in _axis(k, "k")})
    ports = {base.max_degree}
    if max_degree is not None:
        listed = _axis(max_degree, "max_degree")
        ports = {None if each is None else whole_number(each, "max_degree") for each in listed}
    if len(paths) * len(ports) > _MOST_CELLS:
        raise InputError(f"a sweep has at most {_MOST_CELLS:,} cells, not {len(paths) * len(ports):,}")
    # Without the file's own limit, a cell that has none is really unlimited.
    topology = attrs.evolve(topology, problem=attrs.evolve(topology.problem, max_degree=None))
    problem = asked or Problem()
    return [
        translate(
            topology,
            attrs.evolve(problem, k=each or problem.k, max_degree=limit),
            best_effort,
            network,
            deadline,
        )
        for each in paths
        for limit in sorted(ports, key=lambda limit: math.inf if limit is None else limit)
    ]


def _axis(values: Any, name: str) -> list[Any]:
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    listed = list(itertools.islice(values, _MOST_CELLS + 1)) if several else [values]
    if not 0 < len(listed) <= _MOST_CELLS:
        raise InputError(f"{name} must list from 1 to {_MOST_CELLS:,} values")
    return listed
