"""A whole run: from instances to verified outcomes."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Sequence

import attrs

from pipeline.catalogue import BUILT_IN, DEFAULT
from pipeline.checkpoints.designs import StoredDesigns
from pipeline.cuts import Cut
from pipeline.driver import Driver, Frame
from pipeline.feasibility import lacks_ports, short_cut, unmet_rule
from pipeline.methods import by_cost, enough_ports, refuse_unfit
from pipeline.min_degree import by_degree
from pipeline.placement import Placement
from pipeline.records import Progress, Record
from pipeline.routing import Router
from pipeline.verification import fault
from pipeline.watching import Watch, interruptible
from reductions.solution import INFEASIBLE, UNSOLVED, Solution, measured, proven
from reductions.stage import Context, Stage, Steps
from solvers.graph.instance import Instance
from solvers.rules.findings import Breach
from solvers.runtime.arrays import Ints
from solvers.runtime.clock import Clock
from solvers.runtime.cutoffs import cutoff_for
from solvers.runtime.errors import InputError, SolverError
from solvers.warm_up import warm_up

STORED = "stored-design"
"""The name under which the tree shows a start that came from a checkpoint."""


@attrs.frozen(eq=False)
class Request:
    """One instance and how to solve it. A negative degree bound says that bought edges exceed it."""

    instance: Instance
    method: str = "auto"
    objective: str = "cost"
    stages: Sequence[Stage] = ()
    context: Context = attrs.field(factory=Context)
    ready: bool = True
    """False if time ran out while the instance was being made, so that it says nothing."""


@attrs.define(eq=False)
class Outcome:
    """The result of a request."""

    instance: Instance
    """As solved: under the objective "degree" it has the bounds of the smallest maximum degree."""
    record: Record
    status: str = "no_design"
    solution: Solution = UNSOLVED
    cut: Cut | None = None
    """If infeasible: a cut that all candidates together leave short."""
    breach: Breach | None = None
    """If infeasible: failures under which all candidates together break a rule."""
    enough: Ints | None = None
    """If infeasible for neither reason: a design for higher degree bounds."""
    degree_lower_bound: int | None = None
    stopped: str | None = None
    idle_stage: InputError | None = None
    """Why one of the user's stages took nothing."""
    warnings: tuple[str, ...] = ()


def _lean(request: Request) -> Request:
    """Drop the lengths unless a rule needs them. They would travel with each subproblem, and in its key."""
    instance = request.instance
    return request if instance.rules else attrs.evolve(request, instance=instance.but(lengths=None))


def _router(request: Request, clock: Clock) -> Router:
    # To name only the default method's own stages is to ask for the default method.
    own = request.method != "paper" and all(stage in map(BUILT_IN.get, DEFAULT) for stage in request.stages)
    context = attrs.evolve(request.context, clock=clock, prove=request.method == "exact")
    return Router(() if own else request.stages, context)


def _method(request: Request, router: Router, outcome: Outcome, designs: StoredDesigns | None) -> Steps:
    instance = request.instance
    if not request.ready:
        solution = UNSOLVED
    elif cut := short_cut(instance, router.context.clock):
        solution, outcome.cut = INFEASIBLE, cut
    elif breach := unmet_rule(instance, router.context.clock):
        solution, outcome.breach = INFEASIBLE, breach
    elif lacks_ports(instance):
        solution = INFEASIBLE
    elif instance.met_by():
        solution = measured(instance, Solution())
        if request.objective == "degree":
            outcome.degree_lower_bound = int(instance.network.degrees(instance.bought)[0].max(initial=0))
    else:
        solution = yield from _designed(
            request, router, outcome, None if request.method == "paper" else designs
        )
    outcome.solution = INFEASIBLE if solution.infeasible else solution
    if solution.infeasible and outcome.cut is None and outcome.breach is None:
        outcome.enough = yield from enough_ports(instance, router)
    for stage, note in router.notes.items():
        outcome.record.child(stage).notes.append(note)
    _conclude(request, outcome)
    if router.context.clock.stopped and outcome.status not in ("optimal", "infeasible"):
        outcome.stopped = "time_limit"
    return solution


def _designed(request: Request, router: Router, outcome: Outcome, designs: StoredDesigns | None) -> Steps:
    """Run the method, from a stored design if there is one."""
    instance, clock = request.instance, router.context.clock
    start = designs.start(instance, router.context) if designs else UNSOLVED
    if start.found:
        outcome.record.children[STORED] = Record(STORED, runs=1, reused=1, cost=instance.cost(start.edges))
    if clock.stopped:
        return start
    if request.objective == "degree":
        found = yield from by_degree(request.method, instance, router, start)
        solution, outcome.degree_lower_bound, outcome.instance = found
    else:
        solution = yield from by_cost(request.method, instance, router, start)
    if designs:
        designs.keep(instance, solution)
    if solution.found and not clock.stopped:
        try:
            router.require_use()
        except InputError as error:
            outcome.idle_stage = error
    return solution


def _conclude(request: Request, outcome: Outcome) -> None:
    """Verify the design on the original instance, and give it its status."""
    instance, solution = request.instance, outcome.solution
    if not solution.found:
        outcome.status = "infeasible" if solution.infeasible else "no_design"
        return
    if wrong := fault(instance, solution):
        raise SolverError(f"the method {request.method} failed verification: {wrong}")
    if instance.total_excess(solution.edges):
        outcome.status = "degrees_exceeded"
        return
    network = instance.network
    cost = instance.cost(solution.edges)
    degree = (network.degrees(instance.bought)[0] + network.degrees(solution.edges)[0]).max(initial=0)
    cheapest = proven(instance, solution, 0.0)
    outcome.status = "optimal" if cheapest and outcome.degree_lower_bound in (None, degree) else "feasible"
    if solution.bound >= cutoff_for(cost, 0.0, instance.cost_step):
        outcome.solution = attrs.evolve(solution, bound=cost)


def run(
    requests: Sequence[Request],
    placement: Placement,
    deadline: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> list[Outcome]:
    """Solve the requests side by side, until `time.monotonic()` reaches `deadline`."""
    for request in requests:
        refuse_unfit(request.method, request.instance)
    warm_up()
    watch = Watch(progress, len(requests) == 1)
    outcomes, frames = [], []
    warnings: list[str] = []

    def warn(message: str) -> None:
        if message not in warnings:
            warnings.append(message)
            logging.getLogger("netbrace").warning(message)

    designs = placement.designs(warn)
    with Clock.until(deadline, watch.figures) as clock, interruptible(clock) as interrupted:
        for request in map(_lean, requests):
            router = _router(request, clock)
            outcomes.append(Outcome(request.instance, Record(request.method)))
            frames.append(Frame(_method(request, router, outcomes[-1], designs), outcomes[-1].record, router))
        with contextlib.closing(placement.open(clock, warn)) as scheduler:
            Driver(scheduler, clock, watch.counts).run(frames)
    # Among several requests, a stage has done its part if it takes something in one.
    designed = [outcome for outcome in outcomes if outcome.solution.found and outcome.record.subproblems]
    idle = [outcome.idle_stage for outcome in outcomes if outcome.idle_stage]
    if idle and all(outcome.idle_stage for outcome in designed):
        raise idle[0]
    for outcome in outcomes:
        for tally in outcome.record.tallies.all():
            logging.getLogger("netbrace").debug(
                f"{tally.name}: {tally.successes:,} of {tally.calls:,} calls gained, in {tally.seconds:.3f} s"
            )
        outcome.warnings = (*warnings, *([str(outcome.idle_stage)] if outcome.idle_stage else []))
        if outcome.stopped and interrupted.is_set():
            outcome.stopped = "interrupt"
    return outcomes
