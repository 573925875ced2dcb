"""The search and the bound that are made for hop limits from hubs."""

import math

import numpy as np
import pytest

from solvers.heuristics.ruled.catalogue import HOP_SEARCH, LABEL_BOUND
from solvers.heuristics.run import Run
from solvers.rules.inspector import every_edge
from solvers.runtime.arrays import without
from solvers.runtime.clock import NEVER
from solvers.runtime.effort import Effort
from tests.ruled_oracle import INF, random_case


def limited_cases(count):
    """Yield feasible undirected cases with hubs and a hop limit, and a run that holds a poor design."""
    seed = 0
    while count:
        case = random_case(seed := seed + 1)
        if case.directed or not case.hubs or max(case.wants) > 2:
            continue
        case.hops = ((2, 3), (2, INF), (3, 3), (1, 3), (2, 2))[seed % 5]
        case.length, case.stretch, case.ports, case.required = (INF, INF), (INF, INF), INF, ()
        if case.optimum() < math.inf:
            run = Run(
                case.instance().rooted(), Effort(polish=1), np.random.default_rng(0), "highs", NEVER, None
            )
            run.keep(without(every_edge(run.instance.network), run.instance.bought))
            count -= 1
            yield case, run


def test_hop_labels_bound_the_optimum_closely(monkeypatch):
    monkeypatch.setattr("solvers.heuristics.ruled.label_bound._LEAST_NODES", 0)
    shares = []
    for case, run in limited_cases(40):
        if LABEL_BOUND.applies(run):
            LABEL_BOUND.attempt(run)
            optimum = case.optimum()
            assert run.bound <= optimum
            shares += [run.bound / optimum] if optimum else []
    assert len(shares) > 20
    assert np.median(shares) > 0.9


def test_exchanges_keep_every_rule_and_mostly_reach_the_optimum():
    optimal = 0
    for case, run in limited_cases(40):
        if HOP_SEARCH.applies(run):
            HOP_SEARCH.attempt(run)
            design = case.links_of(run.best)
            assert case.met(design)
            optimal += case.cost(design) == pytest.approx(case.optimum())
    assert optimal > 25
