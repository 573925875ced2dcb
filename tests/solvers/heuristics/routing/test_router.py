"""Routing and annealing, against enumeration."""

import numpy as np
import pytest

from solvers.heuristics.routing.router import Router
from solvers.runtime.arrays import ints
from solvers.runtime.clock import NEVER, Clock
from tests import oracle
from tests.cases import each_kind, random_case
from tests.reductions.sequential import instance_of
from tests.solvers.heuristics.test_pruning import links_of


def router_of(instance, clock=NEVER):
    return Router(instance, instance.listed, np.random.default_rng(0), clock)


@each_kind
def test_routing_fails_only_if_no_design_exists_and_leaves_nothing_needless(kind):
    for seed in range(6):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, ports=False, **kind)
        router = router_of(instance_of(graph, problem))
        possible = oracle.meets(graph, problem, list(graph.edges()))
        assert router.route(ints()) == possible
        if possible:
            edges = set(router.design)
            assert oracle.meets(graph, problem, links_of(graph, edges))
            assert not any(oracle.meets(graph, problem, links_of(graph, edges - {e})) for e in edges)


@each_kind
def test_annealing_finds_the_optimum_of_a_small_case_within_the_ports(kind):
    for seed in range(6):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, **kind)
        if (optimum := oracle.optimum(graph, problem)) is not None:
            router = router_of(instance := instance_of(graph, problem))
            assert router.route(ints())
            edges = router.anneal(2e6, 0.3, 0.05)
            assert oracle.meets(graph, problem, links_of(graph, edges))
            assert not oracle.excess(graph, problem, links_of(graph, edges))
            assert instance.cost(edges) == pytest.approx(optimum)


def test_a_stopped_clock_ends_the_routing():
    instance = instance_of(*random_case(0, sites=6, k=1, ports=False))
    assert not router_of(instance, Clock(0)).route(ints())
