"""The pipeline's outcome as a design in the planner's terms."""

from __future__ import annotations

import functools
import math

import numpy as np

from netbrace.design import Design
from netbrace.model.problem import Problem
from netbrace.model.result import Guarantee, StageReport
from netbrace.model.topology import Topology
from netbrace.solving.needs import merged
from netbrace.solving.translation import Translation
from netbrace.solving.witness import witness_of
from pipeline.catalogue import DEFAULT
from pipeline.run import Outcome
from solvers.runtime.arrays import union


def design_of(translation: Translation, outcome: Outcome, method: str, seconds: float) -> Design:
    """Return the design that `outcome` stands for."""
    solution, instance = outcome.solution, translation.instance
    network, found = instance.network, outcome.solution.found
    edges = union(instance.bought, solution.edges)
    return Design(
        status=outcome.status,
        cost=instance.cost(solution.edges) if found else None,
        lower_bound=None if solution.infeasible else float(solution.bound),
        edges=translation.links(edges) if found else (),
        degree_excess=translation.excess(solution.edges) if found else {},
        site_costs=translation.site_costs(solution.edges) if found else {},
        guarantee=_guarantee(translation, outcome) if found else None,
        stages=tuple(
            StageReport(
                record.name,
                depth,
                record.runs,
                record.subproblems,
                record.cost,
                record.seconds,
                record.solver_seconds,
                record.own_seconds,
                record.critical_seconds,
                tuple(record.notes),
                record.reused,
            )
            for depth, record in outcome.record.walk()
        ),
        witness=witness_of(translation, outcome) if solution.infeasible else None,
        shortfalls=translation.shortfalls,
        max_degree=int(network.degrees(edges)[0].max(initial=0)) if found else None,
        degree_lower_bound=None if solution.infeasible else outcome.degree_lower_bound,
        method=method,
        stopped=outcome.stopped,
        seconds=seconds,
        simplex_seconds=outcome.record.simplex_seconds,
        warnings=translation.warnings + outcome.warnings,
        remarks=tuple(
            f"{record.name}: {note}"
            for _, record in outcome.record.walk()
            if method == "paper" or record.name not in DEFAULT
            for note in record.notes
        ),
        problem=translation.problem,
        topology=translation.topology,
        needs=translation.needs,
        risk_groups=translation.risk_groups,
        survey=functools.partial(translation.routes, solution.edges) if found else None,
    )


def unsolved(
    topology: Topology,
    problem: Problem | None,
    method: str,
    seconds: float,
    stop: BaseException | None = None,
) -> Design:
    """Return the result of a run that was stopped before the solvers had its problem."""
    return Design(
        status="no_design",
        cost=None,
        lower_bound=0.0,
        method=method,
        stopped="interrupt" if isinstance(stop, KeyboardInterrupt) else "time_limit",
        seconds=seconds,
        warnings=topology.warnings,
        problem=merged(topology, problem),
        topology=topology,
    )


def _guarantee(translation: Translation, outcome: Outcome) -> Guarantee | None:
    proven, instance = outcome.solution.guarantee, outcome.instance
    if proven is None:
        return None
    limits = np.add([proven.max_degree, proven.max_in_degree], instance.network.degrees(instance.bought))
    bounded = np.isfinite([instance.max_degree, instance.max_in_degree]) & np.isfinite(limits)
    sites = translation.topology.sites
    out, into = ({sites[v]: int(limits[i, v]) for v in np.flatnonzero(bounded[i]).tolist()} for i in (0, 1))
    if math.isinf(proven.cost_factor):
        return Guarantee(None, out, into) if out or into else None
    return Guarantee(max(float(proven.cost_factor), 1.0), out, into)
