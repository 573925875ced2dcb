"""First designs under rules and site costs."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.catalogue import ROUTING
from solvers.heuristics.ruled.benches import first_candidates, mended
from solvers.heuristics.ruled.improving import fit_ports
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.catalogue import SPANNING
from solvers.heuristics.trees.catalogue import TREES
from solvers.presolve.steiner import asks_for_tree
from solvers.rules.terms import limits_of
from solvers.runtime.arrays import Ints, ints
from solvers.runtime.effort import Tallies

_SLOPE_ROUNDS = 3


def _plain_run(run: Run, instance: Instance, moments: tuple[Moment, ...]) -> Run:
    """Return a run of the heuristics that know no rules on an instance that has none."""
    plain = attrs.evolve(
        run, instance=instance, whole_problem=False, tallies=Tallies(), best=None, value=np.inf, bound=0.0
    )
    for moment in moments:
        for heuristic in (*TREES, *SPANNING, *ROUTING):
            ready = plain.best is not None or moment is not Moment.IMPROVE
            if moment in heuristic.moments and ready and not plain.settled and heuristic.applies(plain):
                heuristic.attempt(plain)
    return plain


def _without_rules(instance: Instance) -> Instance:
    return instance.but(rules=(), site_cost=None, lenient=False)


def _spread_costs(instance: Instance, degree: Ints) -> Instance:
    """Return the plain instance in which a node's cost is shared among so many of its edges."""
    assert instance.site_cost is not None
    network, share = instance.network, instance.site_cost / degree
    cost = network.cost + share[network.tail] + share[network.head]
    return _without_rules(instance).but(network=attrs.evolve(network, cost=cost))


def _adopt(run: Run, design: Ints) -> None:
    if not run.instance.rules:
        run.keep(design)
    elif bench := mended(run, design, first_candidates(run.instance)):
        fit_ports(run, bench)


def _repair_plain(run: Run) -> None:
    instance, degree = run.instance, np.full(run.instance.network.nodes, 2)
    moments = (Moment.BUILD, Moment.IMPROVE)
    for _ in range(1 if instance.site_cost is None or not run.effort.polish else _SLOPE_ROUNDS):
        plain = _without_rules(instance) if instance.site_cost is None else _spread_costs(instance, degree)
        if (design := _plain_run(run, plain, moments).best) is None:
            return
        _adopt(run, design)
        degree = np.maximum(np.sum(instance.network.degrees(design), axis=0), 2)


def _bound_plain(run: Run) -> None:
    """Rules and site costs only add to what a design costs."""
    run.prove(_plain_run(run, _without_rules(run.instance), (Moment.BOUND,)).bound)


GREEDY_SPANNER = Heuristic(
    "greedy spanner",
    Moment.BUILD,
    lambda run: limits_of(run.instance).any and run.best is None,
    lambda run: _adopt(run, ints()),
    knows_rules=True,
)
"""Mends the pairs nearest first, each by its cheapest routes, and then drops edges dearest first."""
PLAIN_REPAIRED = Heuristic(
    "plain design, repaired",
    Moment.BUILD,
    lambda run: not (run.instance.plain or asks_for_tree(run.instance)) and not limits_of(run.instance).any,
    _repair_plain,
    knows_rules=True,
)
PLAIN_BOUND = Heuristic(
    "bound without the rules",
    Moment.BOUND,
    lambda run: not (run.instance.plain or asks_for_tree(run.instance)),
    _bound_plain,
    knows_rules=True,
)
