"""`netbrace.sweep`."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from netbrace.design import Design
from netbrace.model.problem import Limit, Problem
from netbrace.model.topology import Topology
from netbrace.options.declaration import given
from netbrace.options.problem import SWEPT
from netbrace.options.reading import NETWORK
from netbrace.reading.inputs import load
from netbrace.solving.attributes import network_of
from netbrace.solving.needs import merged
from netbrace.solving.outcomes import design_of, unsolved
from netbrace.solving.settings import Settings
from netbrace.solving.translation import translate
from netbrace.sweeps.result import Sweep
from pipeline.records import Progress
from pipeline.run import run
from reductions.stage import Stage
from solvers.runtime.clock import Stopped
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
    max_in_degree: int | Iterable[int | None] | None = None,
    max_hops: float | Iterable[Limit | None] | None = None,
    max_length: float | Iterable[Limit | None] | None = None,
    max_stretch: float | Iterable[Limit | None] | None = None,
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
) -> Sweep:
    """Solve a problem for every combination of the listed values, side by side.

    Each cell is the design that `solve` returns for it. The other arguments are those of `solve`,
    except that `time_limit` is for the whole sweep.

    Args:
        k: The numbers of disjoint paths; by default, the problem's alone.
        max_degree: The port limits, in which None is no limit; by default, the problem's alone.
        max_in_degree, max_hops, max_length, max_stretch: Lists of these limits, in the same way.
            A route limit of two values is one item of its list: `max_stretch=[(2, 4), (3, 8)]`.

    >>> import networkx as nx
    >>> table = sweep(nx.complete_graph(6), k=[1, 2, 3], max_degree=[2, None])
    >>> [table[k, None].cost for k in (1, 2, 3)]
    [5.0, 6.0, 9.0]
    >>> table[3, 2].status
    'infeasible'
    """
    arguments = dict(locals())
    settings = Settings.of(arguments)
    topology = load(graph, problem, **given([NETWORK], arguments))
    axes = {name: _axis(name, arguments[name]) for name in SWEPT if arguments[name] is not None}
    # Without the file's own limit, a cell that has none is really unlimited.
    topology = attrs.evolve(topology, problem=attrs.evolve(topology.problem, **dict.fromkeys(axes)))
    problems, network, cells = _problems(topology, problem, axes), network_of(topology), []
    try:
        for cell in problems:
            cells.append(translate(topology, cell, best_effort, network, settings.deadline))
    except Stopped:
        pass
    except KeyboardInterrupt as stop:
        return _table([unsolved(topology, cell, method, 0.0, stop) for cell in problems], settings, axes)
    outcomes = run(list(map(settings.request, cells)), settings.placement, settings.deadline, progress)
    designs = [
        design_of(cell, outcome, method, outcome.record.seconds)
        for cell, outcome in zip(cells, outcomes, strict=True)
    ]
    designs += [unsolved(topology, cell, method, 0.0) for cell in problems[len(cells) :]]
    return _table(designs, settings, axes)


def _table(designs: Iterable[Design], settings: Settings, axes: Mapping[str, Sequence[Any]]) -> Sweep:
    return Sweep(tuple(designs), settings.seconds, tuple(name for name in SWEPT[2:] if name in axes))


def _problems(topology: Topology, asked: Problem | None, axes: Mapping[str, Sequence[Any]]) -> list[Problem]:
    """Return the grid's problems, in the order of `axes`."""
    if merged(topology, asked).requirements is not None and "k" in axes:
        raise InputError("each requirement has its own k, so k cannot be swept; sweep the limits alone")
    if (count := math.prod(map(len, axes.values()))) > _MOST_CELLS:
        raise InputError(f"a sweep has at most {_MOST_CELLS:,} cells, not {count:,}")
    cells = (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))
    return [attrs.evolve(asked or Problem(), **cell) for cell in cells]


def _axis(name: str, values: Any) -> list[Limit | None]:
    """Return the distinct values, checked, from the lowest limit to none."""
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    listed = list(itertools.islice(values, _MOST_CELLS + 1)) if several else [values]
    if not 0 < len(listed) <= _MOST_CELLS:
        raise InputError(f"{name} must list from 1 to {_MOST_CELLS:,} values")
    if name == "k" and any(value is None for value in listed):
        raise InputError("k must be a whole number from 1 up; only a limit can be left open")
    problems = {problem.limits(name): problem for problem in (Problem(**{name: value}) for value in listed)}
    return [getattr(problems[limits], name) for limits in sorted(problems)]
