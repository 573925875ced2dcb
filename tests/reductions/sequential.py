"""A driver without Dask, which keeps every batch that a stage and those below it emit."""

import math
from collections import Counter

import attrs

import netbrace
from netbrace.reading.inputs import load
from netbrace.solving.translation import translate
from pipeline.routing import Router
from pipeline.verification import fault
from reductions.leaves import Leaf
from reductions.problems import Cover
from reductions.stage import Context
from solvers.runtime.clock import NEVER
from tests import oracle


def instance_of(graph, problem):
    """Sites must be 0..n-1. Edge ids then follow `graph.edges`."""
    return translate(load(graph), netbrace.Problem(**problem), False).instance


@attrs.define
class Run:
    """One stage or solver at work. `batches` holds the runs of its subproblems."""

    taker: object
    problem: object
    solution: object = None
    batches: list = attrs.field(factory=list)

    @property
    def calls(self):
        return [call for batch in self.batches for call in batch]

    @property
    def requirement(self):
        return self.problem.instance.requirement

    def leaves(self):
        if isinstance(self.taker, Leaf):
            return [self]
        return [leaf for call in self.calls for leaf in call.leaves()]


def _run(taker, problem, router, above):
    if isinstance(taker, Leaf):
        return Run(taker, problem, taker.run("highs", NEVER))
    run, steps, answers = Run(taker, problem), taker.reduce(problem, router.context), None
    above = [taker.name, *above]
    while run.solution is None:
        try:
            batch = steps.send(answers)
        except StopIteration as end:
            run.solution = end.value
        else:
            run.batches.append([_run(router.route(part, above), part, router, above) for part in batch])
            answers = [call.solution for call in run.batches[-1]]
            assert all(call.solution.found or call.problem.may_fail for call in run.batches[-1])
    assert fault(problem.instance, run.solution) is None
    return run


def drive(stage, problem, **options):
    assert stage.refusal(problem) is None
    return _run(stage, problem, Router((), Context(**options)), [])


def links_of(graph, run):
    """Return the new links of a run, and those with the existing ones."""
    listed = list(graph.edges(data=True))
    new = [listed[i][:2] for i in run.solution.edges]
    return new, new + [link[:2] for link in listed if link[2].get("existing")]


def solved(stage, graph, problem, **options):
    """Drive a stage on a feasible case, and have the oracle count the paths."""
    run = drive(stage, Cover(instance_of(graph, problem)), **options)
    assert oracle.meets(graph, problem, links_of(graph, run)[1])
    return run


def check_ratio(stage, graph, problem, ratio, **options):
    """Check a stage against the oracle's LP and against `ratio`.

    `ratio(run)` returns the cost factor and a function from (key, site, bound) to the degree limit.
    The design must be within the stage's guarantee, and that must match the ratio and keep the promise.
    """
    tau = oracle.optimum(graph, problem, relaxed=True)
    if tau is None:
        design = netbrace.solve(graph, netbrace.Problem(**problem), method="paper", stages=[stage], **options)
        assert design.status == "infeasible"
        return
    run = solved(stage, graph, problem, **options)
    (factor, limit), guarantee = ratio(run), run.solution.guarantee
    costs = [cost for *_, cost in graph.edges(data="cost")]
    assert sum(costs[i] for i in run.solution.edges) <= guarantee.cost_factor * tau + 1e-6
    assert math.isclose(guarantee.cost_factor, factor)
    assert factor <= stage.promise(run.problem, Context(**options)) + 1e-9
    new, links = links_of(graph, run)
    added = oracle.degrees(graph, new)
    existing = Counter(oracle.degrees(graph, links)) - added
    for (key, v), bound in oracle.limits(graph, problem).items():
        room = bound - existing[key, v]
        assert added[key, v] <= getattr(guarantee, key)[v] <= (limit(key, v, room) if room else 0)
