"""Each test for trees keeps the optimum."""

import functools

import numpy as np
import pytest

from solvers.heuristics.trees.search import TreeSearch
from solvers.presolve.alternatives import Reach, alternatives
from solvers.presolve.degrees import low_degrees
from solvers.presolve.reduced_costs import Ascent, too_dear
from solvers.presolve.short_links import short_links
from solvers.runtime.arrays import ints
from solvers.runtime.clock import NEVER
from tests.solvers.presolve.graphs import optimum, random_graph, reaches_all

RANDOM = np.random.default_rng


@functools.cache
def cases(directed=False):
    return [(graph := random_graph(seed, directed=directed), optimum(graph)) for seed in range(120)]


def ascent(graph):
    return Ascent.of(graph, graph.root, graph.terminals, 1.1, NEVER)


TESTS = {
    "degrees": lambda graph, best: low_degrees(graph),
    "short links": lambda graph, best: short_links(graph),
    "special distances": lambda graph, best: alternatives(graph, Reach(0, 1, 0), RANDOM(0), NEVER, ints()),
    "extensions": lambda graph, best: alternatives(graph, Reach(5, 300, 12), RANDOM(0), NEVER, ints()),
    "reduced costs": lambda graph, best: too_dear(ascent(graph), best + 1, ints()),
    "extended reduced costs": lambda graph, best: alternatives(
        graph, Reach(5, 300, 12), RANDOM(0), NEVER, ints(), ascent(graph), best + 1
    ),
}


@pytest.mark.parametrize("name", TESTS)
def test_a_test_keeps_the_optimum(name):
    changed = [(graph, best, change) for graph, best in cases() if (change := TESTS[name](graph, best))]
    assert len(changed) >= 50
    for graph, best, change in changed:
        smaller, step = graph.changed(change)
        assert graph.cost[change.fixed].sum() + optimum(smaller) == best
        tree = TreeSearch(smaller, RANDOM(0), NEVER).around(ints())
        assert reaches_all(graph, step.back(tree))
        assert graph.cost[step.back(tree)].sum() <= graph.cost[change.fixed].sum() + smaller.cost[tree].sum()


def test_reduced_costs_keep_the_optimum_of_a_directed_graph():
    for graph, best in cases(directed=True)[:60]:
        found = ascent(graph)
        assert 0.7 * best <= found.bound <= best
        assert optimum(graph.changed(too_dear(found, best + 1, ints()))[0]) == best


def test_a_spared_tree_stays_whole_whatever_the_bound():
    for graph, _ in cases()[:60]:
        tree = TreeSearch(graph, RANDOM(0), NEVER).around(ints(), passes=0)
        change = alternatives(graph, Reach(3, 60, 12), RANDOM(0), NEVER, tree, ascent(graph), 1.0)
        assert optimum(graph.changed(change)[0]) <= graph.cost[tree].sum()
