"""Growing a tree, and each move that improves one."""

import attrs
import numpy as np
import pytest

from solvers.heuristics.trees.search import TreeSearch
from solvers.runtime.clock import NEVER, Clock
from tests.solvers.presolve.graphs import KINDS, cases, graph_of, is_design, price, reaches_all


def search_of(graph, clock=NEVER):
    return TreeSearch(graph, np.random.default_rng(0), clock)


def improved(graph, tree):
    search = search_of(graph)
    assert search.around(np.array(tree), passes=0).tolist() == tree
    return search.around(np.array(tree)).tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_a_tree_reaches_all_terminals_needs_every_edge_and_is_near_the_optimum(kind):
    overs = []
    for graph, best in cases(kind):
        search = search_of(graph)
        for tree in (first := search.build(graph.length), search.wander(first, 4, 0.5)):
            assert reaches_all(graph, tree)
            assert not any(reaches_all(graph, tree[tree != edge]) for edge in tree)
            assert search.merit(tree)[1] == price(graph, tree)
            assert (search.merit(tree)[0] == 0) == is_design(graph, tree)
        if is_design(graph, first):
            overs.append(price(graph, first) / best - 1 if best else 0)
    assert len(overs) >= 0.85 * len(cases(kind))
    assert min(overs) == 0
    assert np.mean(overs) < 0.05


@pytest.mark.parametrize("kind", KINDS)
def test_the_moves_never_make_a_tree_worse(kind):
    gains = 0
    for graph, _ in cases(kind):
        search = search_of(graph)
        weight = search.shaken(20)
        before, after = (search.merit(search.build(weight, graph.root, passes=n)) for n in (0, 8))
        assert after <= before
        gains += after < before
    assert gains >= 5


def test_a_path_is_exchanged_for_a_cheaper_one():
    assert improved(graph_of([(0, 2), (2, 1), (0, 3), (3, 1)], [3, 3, 2, 3], [0, 1]), [0, 1]) == [2, 3]


def test_a_relay_is_added_where_no_single_exchange_gains():
    links = [(0, 1), (1, 2), (0, 3), (1, 3), (2, 3)]
    assert improved(graph_of(links, [5, 5, 3, 3, 3], [0, 1, 2]), [0, 1]) == [2, 3, 4]


def test_a_relay_is_removed_where_no_single_exchange_gains():
    links = [(0, 1), (1, 2), (0, 3), (1, 3), (2, 3)]
    assert improved(graph_of(links, [4, 4, 3, 3, 3], [0, 1, 2]), [2, 3, 4]) == [0, 1]


def test_a_relay_is_removed_for_its_toll():
    graph = graph_of([(0, 1), (1, 2), (0, 3), (1, 3), (2, 3)], [5, 5, 3, 3, 3], [0, 1, 2])
    assert improved(attrs.evolve(graph, toll=np.array([0.0, 0, 0, 2])), [2, 3, 4]) == [0, 1]


def test_a_dear_edge_frees_a_port():
    graph = graph_of([(0, 1), (0, 2), (0, 3), (2, 3)], [1, 1, 2, 1e9], [0, 1, 2, 3], ports=[2, 9, 9, 9])
    assert improved(graph, [0, 1, 2]) == [0, 1, 3]


def test_an_arc_is_never_used_backwards():
    graph = graph_of([(0, 1), (0, 2), (1, 2), (2, 1)], [5, 4, 1, 9], [0, 1, 2], directed=True)
    assert improved(graph, [0, 1]) == [0, 2]


def test_there_is_no_tree_across_two_components():
    graph = graph_of([(0, 1), (2, 3)], [1, 1], [0, 3])
    assert search_of(graph).build(graph.length) is None


def test_a_stopped_clock_still_gives_a_tree():
    for graph, _ in cases("plain")[:5]:
        assert reaches_all(graph, search_of(graph, Clock(0)).build(graph.length))
