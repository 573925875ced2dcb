"""Designs for any requirement, by routing its paths over what is already there, and routing them again.

Where most nodes are mere relays the LP can be half-integral all over, and a dive on it is then slow
and poor. Tearing out a piece of the design and routing the paths that it carried again does better.
"""

from __future__ import annotations

import functools

import numpy as np

from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.kinds import quick_lp, suits
from solvers.heuristics.routing.router import Router
from solvers.heuristics.run import Run
from solvers.runtime.arrays import Floats, Ints, among, floats, ints, union

_WORK_PER_PATH_AND_NODE, _MOST_WORK = 3e3, 1.5e8
_MOST_WORK_PER_NODE = 3e4
"""On very many nodes, this takes the place of the most work."""
_SMALL = 200
"""Below this many nodes the work shrinks fast, for the LP will soon do better."""
_HASTY = 0.03
"""The share of the work that a first design gets."""
_PORT_WORK = 1e4
"""For each node and path, the work to be spent on meeting the degree bounds."""
_HOT, _WARM, _COLD = 0.15, 0.05, 0.015
_NEAR = 1.01
"""A design this near the LP is left to the LP."""


def _work(run: Run) -> float:
    requirement, nodes = run.instance.requirement, run.instance.network.nodes
    full = _WORK_PER_PATH_AND_NODE * requirement.k * len(requirement.terminals) * nodes
    full = min(full * min(nodes / _SMALL, 1) ** 2, max(_MOST_WORK, _MOST_WORK_PER_NODE * nodes))
    return float(full * max(run.effort.polish, _HASTY))


def routed(instance: Instance, given: Ints, random: np.random.Generator, run: Run) -> Router | None:
    """Return a router with a design that grew from the edges `given`, unless there is none."""
    near = union(instance.candidates(), given)
    for candidates in (near, union(near, instance.certificate))[: 1 + instance.generates]:
        router = Router(instance, candidates, random, run.clock)
        if router.route(given):
            return router
        run.clock.check()
    return None


def _keep(run: Run, edges: Ints | None) -> None:
    if edges is not None:
        run.keep(edges)
    run.clock.check()


def _build(run: Run) -> None:
    instance = run.instance
    if router := routed(instance, ints(), run.random, run):
        work = min(_PORT_WORK * instance.requirement.k * instance.network.nodes, _MOST_WORK)
        _keep(run, router.anneal(work, _WARM, _WARM, until_within=True))


def _improve(share: float, run: Run) -> None:
    assert run.best is not None
    if router := routed(run.instance, run.best, run.random, run):
        _keep(run, router.anneal(share * _work(run), _HOT, _COLD))


def follow(run: Run, candidates: Ints, x: Floats, share: float, *, afresh: bool = True) -> None:
    """Route and anneal at a discount on what a fractional solution takes of `candidates`, which are sorted.

    `share` is of the work that the run's local search may take. Unless `afresh`, it starts from the best.
    """
    best = ints() if run.best is None else run.best
    router = Router(run.instance, union(candidates, best), run.random, run.clock)
    liking = np.zeros(len(router.edges))
    liking[among(router.edges, candidates)] = np.minimum(x[among(candidates, router.edges)], 1)
    if router.route(ints() if afresh else best, liking):
        _keep(run, router.anneal(share * _work(run), _HOT if afresh else _WARM, _COLD))


def _follow_lp(run: Run) -> None:
    run.update_guide()
    assert run.guide is not None
    relaxation, undirected, edges = run.relaxation, run.model.undirected, run.guide.promising
    taken = relaxation.edges if undirected is None else undirected.edge_of_each(relaxation.edges)
    known = among(taken, edges)
    x = floats(np.bincount(np.searchsorted(edges, taken[known]), relaxation.x[known], len(edges)))
    follow(run, edges, x, 0.1)
    run.prove(relaxation.bound)


def _pays(run: Run) -> bool:
    return suits(run) and not quick_lp(run.instance)


FIRST_ROUTING = Heuristic("first routing", Moment.BUILD, lambda run: run.best is None, _build)
QUICK_REROUTING = Heuristic("quick rerouting", Moment.IMPROVE, _pays, functools.partial(_improve, 0.1))
REROUTING = Heuristic(
    "rerouting", Moment.IMPROVE, lambda run: _pays(run) and run.guide is None, functools.partial(_improve, 1)
)
GUIDED_ROUTING = Heuristic(
    "guided routing",
    Moment.ROOT | Moment.TIGHTENED,
    lambda run: suits(run) and run.value > _NEAR * run.relaxation.bound,
    _follow_lp,
)
