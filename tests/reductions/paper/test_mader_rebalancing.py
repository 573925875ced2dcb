"""Minimal virtual edges, and the swaps that spread them."""

import itertools
import math

import networkx as nx
import pytest

from reductions.paper.external_out_connectivity import ExternalOutConnectivity
from reductions.paper.mader_rebalancing import MaderRebalancing
from reductions.problems import Rebalance
from solvers.runtime.arrays import ints
from tests import oracle
from tests.reductions.generated import completed
from tests.reductions.sequential import drive, instance_of, links_of, solved


def islands(k, size, directed):
    """k cliques that existing links join only through k - 1 hubs. Island i starts at site i."""
    graph = nx.complete_graph(k * size + k - 1, nx.DiGraph if directed else nx.Graph)
    for u, v, link in graph.edges(data=True):
        existing = max(u, v) >= k * size or u % k == v % k
        link.update(existing=existing, cost=0 if existing else 1 if max(u, v) < k else 2)
    return graph


def virtual_edges(run):
    return [(int(call.requirement.source[0]), int(call.requirement.target[0])) for call in run.calls]


def rebalanced(graph, k, virtual):
    tail, head = map(ints, zip(*virtual, strict=True))
    run = drive(MaderRebalancing(), Rebalance(instance_of(graph, {"k": k}), tail, head))
    existing = [(u, v) for u, v, existing in graph.edges(data="existing") if existing]
    assert k_connected(graph, k, existing + virtual_edges(run))
    assert k_connected(graph, k, links_of(graph, run)[1])
    return run


def k_connected(graph, k, links):
    """The hubs reach everyone, so only their loss can part the sites."""
    left = type(graph)(links).subgraph(list(graph)[: len(graph) - k + 1])
    return (nx.is_strongly_connected if graph.is_directed() else nx.is_connected)(left)


def highest(graph, links):
    return max(oracle.degrees(graph, links).values())


def corollary(k, directed):
    return max(3, 1.5 + math.sqrt(2 * k + (1.25 if directed else 0.25)))


@pytest.mark.parametrize("k", [7, 9, 12])
def test_an_undirected_star_is_spread(k):
    graph, star = islands(k, 2, directed=False), [(0, v) for v in range(1, k)]
    run = rebalanced(graph, k, star)
    assert len(virtual_edges(run)) == k - 1
    assert highest(graph, virtual_edges(run)) <= corollary(k, False) < highest(graph, star)


@pytest.mark.parametrize("way", ["out", "in", "both"])
def test_a_directed_star_is_spread(way):
    k = 8
    graph = islands(k, 3, directed=True)
    # The way back ends at three sites of the first island, unless both ways are to be stars.
    star = [(0, v) for v in range(1, k)] + [(v, 0 if way == "both" else v % 3 * k) for v in range(1, k)]
    star = [arc[::-1] for arc in star] if way == "in" else star
    run = rebalanced(graph, k, star)
    assert len(virtual_edges(run)) <= len(star)
    assert highest(graph, virtual_edges(run)) <= corollary(k, True) < highest(graph, star)


@pytest.mark.parametrize("directed", [False, True])
def test_the_swaps_fire_below_external_out_connectivity(directed):
    graph = islands(7, 2, directed)
    rebalancing = solved(ExternalOutConnectivity(), graph, {"k": 7}).calls[-1]
    assert rebalancing.solution.notes[0].endswith(" swaps")
    assert highest(graph, virtual_edges(rebalancing)) <= corollary(7, directed)


def test_a_clique_of_virtual_edges_becomes_a_tree():
    run = rebalanced(islands(4, 2, directed=False), 4, list(itertools.combinations(range(4), 2)))
    assert nx.is_tree(nx.Graph(virtual_edges(run)))
    assert len(run.batches) == 1
    assert run.solution.guarantee.cost_factor == 3


def test_virtual_edges_may_hold_a_cycle_where_maders_theorem_does_not_apply():
    graph, ring = completed([], 5), ints([0, 1, 2, 3, 4])
    run = drive(MaderRebalancing(), Rebalance(instance_of(graph, {"k": 2}), ring, (ring + 1) % 5))
    assert len(run.calls) == 5
    assert oracle.meets(graph, {"k": 2}, links_of(graph, run)[1])
