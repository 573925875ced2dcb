import itertools

import networkx as nx
import numpy as np
import pytest

from solvers.flows.dense import is_k_connected


def connectivity(graph):
    """By trying every set of nodes."""
    connected = nx.is_strongly_connected if graph.is_directed() else nx.is_connected
    for size in range(len(graph) - 1):
        if not all(
            connected(graph.subgraph(rest)) for rest in itertools.combinations(graph, len(graph) - size)
        ):
            return size
    return len(graph) - 1


def check(graph, k):
    ends = np.array(graph.edges, dtype=np.int64).reshape(-1, 2).T
    assert k == 0 or is_k_connected(len(graph), graph.is_directed(), *ends, k)
    assert not is_k_connected(len(graph), graph.is_directed(), *ends, k + 1)


@pytest.mark.parametrize("directed", [False, True])
def test_small_graphs_agree_with_enumeration(directed):
    for seed in range(60):
        graph = nx.gnp_random_graph(5 + seed % 4, 0.45 + seed % 6 / 10, seed, directed)
        check(graph, connectivity(graph))


@pytest.mark.parametrize("seed", range(6))
def test_a_planted_cut_is_found_among_many_nodes(seed):
    graph = nx.disjoint_union(nx.circulant_graph(70, [1, 2, 5]), nx.random_regular_graph(7, 80, seed))
    graph.add_edges_from((v * 7, 70 + v * 3 + i) for v in range(1 + seed) for i in range(3))
    shuffled = nx.relabel_nodes(graph, dict(enumerate(np.random.default_rng(seed).permutation(150).tolist())))
    check(shuffled, 1 + seed)
