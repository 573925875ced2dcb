"""Separation and the biset LP, against a list of all bisets."""

import math

import networkx as nx
import numpy as np
import pytest

from solvers.flows.bisets import ENTERING
from solvers.lp.model import biset_model
from solvers.lp.relaxation import Relaxation
from solvers.lp.separation import Separator
from solvers.runtime.clock import NEVER
from tests import oracle
from tests.cases import each_kind, random_case
from tests.reductions.sequential import instance_of


def cover_of(graph, biset):
    """Return the row of a biset over the graph's links."""
    side = dict.fromkeys(graph, 2) | dict.fromkeys(biset.inner, 0) | dict.fromkeys(biset.boundary, 1)
    steps = np.array([side[v] - side[u] for u, v in graph.edges()])
    return steps == (-2 if biset.way == ENTERING else 2) if graph.is_directed() else abs(steps) == 2


@each_kind
def test_it_finds_a_violated_biset_exactly_when_there_is_one(kind):
    outcomes = set()
    for seed in range(12):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, ports=False, **kind)
        cover, need = oracle.biset_rows(graph, problem)
        instance, random = instance_of(graph, problem), np.random.default_rng(seed)
        separator, network = Separator.of(instance.requirement), instance.network
        x = np.ones(graph.size())
        # One separator sees x rise and fall, so the flows that it remembers are tested too.
        for _ in range(15):
            found = separator.violated(network.tail, network.head, x, NEVER.flag)
            violated = bool((cover @ x < need - 1e-9).any())
            assert bool(found.size) == violated
            for biset in map(found.at, range(found.size)):
                row = cover_of(graph, biset)
                assert row @ x < biset.demand
                assert ((cover == row).all(axis=1) & (need >= biset.demand)).any()
            outcomes.add(violated)
            moved = random.choice(len(x), 3)
            x[moved] = random.integers(5, 9, 3) / 8 if violated else random.integers(0, 6, 3) / 8
    assert outcomes == {False, True}


@each_kind
@pytest.mark.parametrize("backend", ["highs", "cbc"])
def test_the_lp_has_the_value_of_the_lp_over_all_bisets(kind, backend):
    for seed in range(6):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, **kind)
        instance, value = instance_of(graph, problem), oracle.optimum(graph, problem, relaxed=True)
        if min(instance.max_degree.min(), instance.max_in_degree.min()) < 0:
            assert value is None
            continue
        relaxation = Relaxation(biset_model(instance), backend, NEVER)
        assert relaxation.solve() == (value is not None)
        assert relaxation.bound == pytest.approx(math.inf if value is None else value, abs=1e-6)


def test_no_cut_is_missed_on_a_network_large_enough_for_the_shortcuts():
    graph = nx.circulant_graph(600, [1, 2])
    instance, random = instance_of(graph, {"k": 2}), np.random.default_rng(0)
    separator, links = Separator.of(instance.requirement), np.array(graph.edges)
    outcomes = []
    for _ in range(40):
        x = np.ones(len(links))
        x[np.isin(links, random.integers(600) + np.arange(5)).any(axis=1) & (random.random(len(x)) < 0.3)] = 0
        found = separator.violated(instance.network.tail, instance.network.head, x, NEVER.flag)
        kept = nx.restricted_view(graph, [], list(map(tuple, links[x == 0].tolist())))
        outcomes.append(nx.is_biconnected(kept))
        assert outcomes[-1] == (not found.size)
    assert set(outcomes) == {False, True}
