"""Designs for any requirement, by routing its paths over what is already there, and routing them again.

Where most nodes are mere relays the LP can be half-integral all over, and a dive on it is then slow
and poor. Tearing out a piece of the design and routing the paths that it carried again does better.
"""

from __future__ import annotations

import numpy as np

from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.router import Router
from solvers.heuristics.run import Run
from solvers.runtime.arrays import Floats, Ints, among, ints, union

_MOST_WORK = 1.5e8
_HASTY = 0.03
"""The share of the work that a first design gets."""
_PORT_WORK = 1e4
"""For each node and path, the work to be spent on meeting the degree bounds."""
_HOT, _WARM, _COLD = 0.1, 0.04, 0.01
_NEAR = 1.01
"""A design this near the LP is left to the LP."""


def sparse(run: Run) -> bool:
    """Tell whether the run is on a whole problem in which most nodes are relays."""
    return run.whole_problem and 2 * len(run.instance.requirement.terminals) <= run.instance.network.nodes


def routed_forest(run: Run) -> bool:
    """Tell whether a forest has been routed. Its LP is half-integral all over, and a dive would lose."""
    return len(run.model.classes) > 1 and sparse(run) and run.best is not None


def _suits(run: Run) -> bool:
    """Tell whether no more special kind of local search is made for the instance."""
    requirement = run.instance.requirement
    if requirement.directed:
        return run.whole_problem and not requirement.spanning
    if requirement.k == 1:
        return run.whole_problem and len(requirement.classes(1)) > 1
    return run.whole_problem and not requirement.spanning and not requirement.out_connectivity


def _work(run: Run) -> float:
    requirement, nodes = run.instance.requirement, run.instance.network.nodes
    full = min(30.0 * requirement.k * len(requirement.terminals) * nodes**1.5, _MOST_WORK)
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


def _improve(run: Run) -> None:
    assert run.best is not None
    if router := routed(run.instance, run.best, run.random, run):
        _keep(run, router.anneal(_work(run), _HOT, _COLD))


def _shares(run: Run, edges: Ints) -> Floats:
    """Return how much the LP takes of each of `edges`."""
    relaxation, undirected = run.relaxation, run.model.undirected
    taken = relaxation.edges if undirected is None else undirected.edge_of_each(relaxation.edges)
    known = among(taken, edges)
    return np.minimum(np.bincount(np.searchsorted(edges, taken[known]), relaxation.x[known], len(edges)), 1)


def _follow_lp(run: Run) -> None:
    run.update_guide()
    assert run.guide is not None
    candidates = union(run.guide.promising, ints() if run.best is None else run.best)
    router = Router(run.instance, candidates, run.random, run.clock)
    if router.route(run.guide.whole, router.cost * (1.01 - _shares(run, router.edges))):
        _keep(run, router.anneal(_work(run) / 4, _WARM, _COLD))
    run.prove(run.relaxation.bound)


FIRST_ROUTING = Heuristic("first routing", Moment.BUILD, lambda run: run.best is None, _build)
REROUTING = Heuristic("rerouting", Moment.IMPROVE, _suits, _improve)
GUIDED_ROUTING = Heuristic(
    "guided routing",
    Moment.ROOT | Moment.TIGHTENED,
    lambda run: _suits(run) and run.value > _NEAR * run.relaxation.bound,
    _follow_lp,
)
