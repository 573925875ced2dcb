"""Removing needless links, and exchanging dear ones."""

import networkx as nx
import numpy as np

from solvers.heuristics.exchange import exchange
from solvers.heuristics.pruning import prune
from tests import oracle
from tests.cases import each_kind, random_case
from tests.reductions.sequential import instance_of


def links_of(graph, edges):
    return [(u, v) for e, (u, v, built) in enumerate(graph.edges(data="existing")) if built or e in edges]


@each_kind
def test_a_pruned_design_is_minimal_and_an_exchange_costs_no_more(kind):
    checked = 0
    for seed in range(6):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, ports=False, **kind)
        if not oracle.meets(graph, problem, list(graph.edges())):
            continue
        instance, checked = instance_of(graph, problem), checked + 1
        edges = prune(instance, instance.listed, np.random.default_rng(seed).random(len(instance.listed)))
        assert oracle.meets(graph, problem, links_of(graph, edges))
        assert not any(oracle.meets(graph, problem, links_of(graph, set(edges) - {e})) for e in edges)
        better = exchange(instance, edges, instance.listed)
        assert oracle.meets(graph, problem, links_of(graph, better))
        assert instance.network.total(better) <= instance.network.total(edges)
    assert checked


def test_an_exchange_takes_the_cheapest_link_that_has_ports():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 1), (0, 2, 1), (0, 3, 1), (1, 3, 5), (2, 3, 9)], "cost")
    instance = instance_of(graph, {"k": 1, "max_degree": 2})
    assert exchange(instance, np.array([0, 1, 4]), instance.listed).tolist() == [0, 1, 3]
