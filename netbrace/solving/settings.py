"""The options of a run, checked before any work is done."""

from __future__ import annotations

import importlib.util
import os
import re
import time
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Any

import attrs

from netbrace.options.checks import amount, one_of, path, whole_number
from netbrace.options.declaration import given
from netbrace.options.running import METHOD, PLACEMENT
from netbrace.solving.translation import Translation
from pipeline.catalogue import find_stage
from pipeline.placement import Placement
from pipeline.run import Request
from reductions.stage import Context, Stage
from solvers.runtime.errors import InputError
from solvers.warm_up import warm_up

_ADDRESS = re.compile(r"\w+://.*|[^/\\]+:\d+")


@attrs.frozen(kw_only=True)
class Settings:
    """How, where and until when to solve."""

    method: str
    objective: str
    stages: list[Stage]
    context: Context
    placement: Placement
    began: float
    deadline: float | None

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Settings:
        """Check the arguments of `solve` or `sweep`, and start the clock once the solvers are compiled."""
        options = SimpleNamespace(**given([METHOD, PLACEMENT], arguments))
        for option in METHOD.options:
            if option.choices:
                one_of(arguments[option.name], option.name, option.choices)
        limit = None if options.time_limit is None else amount(options.time_limit, "the time limit")
        several = isinstance(options.stages, Iterable) and not isinstance(options.stages, str)
        stages = [find_stage(stage) for stage in (options.stages if several else [options.stages])]
        context, placement = _context(options, stages), _placement(options)
        began = time.monotonic()
        began = time.monotonic() if warm_up() else began
        return cls(
            method=options.method,
            objective=options.objective,
            stages=stages,
            context=context,
            placement=placement,
            began=began,
            deadline=None if limit is None else began + limit,
        )

    @property
    def seconds(self) -> float:
        """The time since the clock was started."""
        return time.monotonic() - self.began

    def request(self, translation: Translation) -> Request:
        """Return what the pipeline is asked."""
        return Request(translation.instance, self.method, self.objective, self.stages, self.context)


def _context(options: SimpleNamespace, stages: list[Stage]) -> Context:
    paper = options.method == "paper"
    rounds = None if options.improve is None else whole_number(options.improve, "improve")
    alpha = None if options.alpha is None else whole_number(options.alpha, "alpha", least=2)
    return Context(
        seed=whole_number(options.seed, "seed", most=2**63 - 1),
        # Without stages, auto rounds only as a last resort, which too small an alpha must not spoil.
        alpha=alpha if paper or stages else None,
        degrees_only=paper and options.objective == "degree",
        gap=amount(options.gap, "gap"),
        improve=0 if paper else rounds,
    )


def _placement(options: SimpleNamespace) -> Placement:
    workers, scheduler, checkpoint = options.workers, options.scheduler, options.checkpoint
    places = [name for name in ("workers", "scheduler", "client") if getattr(options, name) is not None]
    if len(places) > 1:
        raise InputError(f"give either {places[0]} or {places[1]}: both say where to solve")
    if options.dashboard and workers is None:
        raise InputError("the dashboard is for local workers; a cluster's scheduler serves its own")
    if options.dashboard and importlib.util.find_spec("bokeh") is None:
        raise InputError("Dask's dashboard needs Bokeh: pip install bokeh")
    if scheduler is not None and not (isinstance(scheduler, str) and _ADDRESS.fullmatch(scheduler)):
        scheduler = path(scheduler, "scheduler must be an address or a scheduler file")
    # A slip of the finger should not fill the memory with processes.
    most = max(32, 2 * (os.cpu_count() or 1))
    return Placement(
        backend=options.backend,
        workers=None if workers is None else whole_number(workers, "workers", 1, most),
        scheduler=scheduler,
        client=options.client,
        dashboard=bool(options.dashboard),
        checkpoint=None if checkpoint is None else path(checkpoint, "checkpoint must be a folder"),
    )
