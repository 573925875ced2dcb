"""Checking the options of a run, before any work is done."""

from __future__ import annotations

import importlib.util
import math
import numbers
import os
import re
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from netbrace.model.problem import whole_number
from pipeline.catalogue import find_stage
from pipeline.methods import METHODS
from pipeline.placement import Placement
from pipeline.run import Request
from reductions.stage import Context, Stage
from solvers.graph.instance import Instance
from solvers.lp.backends.choice import BACKENDS
from solvers.runtime.errors import InputError
from solvers.warm_up import warm_up

_ADDRESS = re.compile(r"\w+://.*|[^/\\]+:\d+")


def one_of(value: Any, name: str, choices: tuple[str, ...]) -> str:
    """Return `value` if it is one of the choices of the option `name`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {', '.join(choices[:-1])} or {choices[-1]}, not {value!r}")
    return value


def amount(value: Any, name: str) -> float:
    """Return `value` as a float that is finite and not negative."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name} must be a number of 0 or more, not {value!r}")
    return float(value)


def deadline_for(time_limit: float | None) -> float | None:
    """Start the clock, once the solvers are compiled."""
    seconds = None if time_limit is None else amount(time_limit, "the time limit")
    began = time.monotonic()
    began = time.monotonic() if warm_up() else began
    return None if seconds is None else began + seconds


def placement_for(
    *, backend: str, workers: int | None, scheduler: Any, client: Any, checkpoint: Any, dashboard: bool
) -> Placement:
    """Return where to solve, under the options of `solve`."""
    places = {"workers": workers, "scheduler": scheduler, "client": client}
    if len(given := [name for name, place in places.items() if place is not None]) > 1:
        raise InputError(f"give either {given[0]} or {given[1]}: both say where to solve")
    if dashboard and workers is None:
        raise InputError("the dashboard is for local workers; a cluster's scheduler serves its own")
    if dashboard and importlib.util.find_spec("bokeh") is None:
        raise InputError("Dask's dashboard needs Bokeh: pip install bokeh")
    if scheduler is not None and not (isinstance(scheduler, str) and _ADDRESS.fullmatch(scheduler)):
        scheduler = _path(scheduler, "scheduler must be an address or a scheduler file")
    # A slip of the finger should not fill the memory with processes.
    most = max(32, 2 * (os.cpu_count() or 1))
    return Placement(
        backend=one_of(backend, "backend", BACKENDS),
        workers=None if workers is None else whole_number(workers, "workers", 1, most),
        scheduler=scheduler,
        client=client,
        dashboard=bool(dashboard),
        checkpoint=None if checkpoint is None else _path(checkpoint, "checkpoint must be a folder"),
    )


def _path(value: Any, complaint: str) -> Path:
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise InputError(f"{complaint}, not {value!r}")
    return Path(os.path.expanduser(value))


def request_for(
    instance: Instance,
    *,
    method: str,
    stages: Iterable[str | Stage | type[Stage]],
    alpha: int | None,
    objective: str,
    improve: int | None,
    gap: float,
    seed: int,
) -> Request:
    """Return the pipeline's request for the instance under the options of `solve`."""
    method, objective = one_of(method, "method", METHODS), one_of(objective, "objective", ("cost", "degree"))
    rounds = None if improve is None else whole_number(improve, "improve")
    alpha = None if alpha is None else whole_number(alpha, "alpha", least=2)
    listed = [stages] if isinstance(stages, str) or not isinstance(stages, Iterable) else stages
    preferred = [find_stage(stage) for stage in listed]
    context = Context(
        seed=whole_number(seed, "seed", most=2**63 - 1),
        # Without stages, auto rounds only as a last resort, which too small an alpha must not spoil.
        alpha=alpha if method == "paper" or preferred else None,
        degrees_only=method == "paper" and objective == "degree",
        gap=amount(gap, "gap"),
        improve=0 if method == "paper" else rounds,
    )
    return Request(instance, method, objective, preferred, context)
