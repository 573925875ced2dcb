"""Each test for trees keeps the optimum."""

import numpy as np
import pytest

from solvers.heuristics.trees.search import TreeSearch
from solvers.presolve.alternatives import Reach, alternatives
from solvers.presolve.degrees import low_degrees
from solvers.presolve.reduced_costs import Ascent, too_dear
from solvers.presolve.short_links import short_links
from solvers.runtime.arrays import ints
from solvers.runtime.clock import NEVER
from tests.solvers.presolve.graphs import KINDS, cases, is_design, optimum, price, reaches_all

RANDOM = np.random.default_rng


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


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        (name, kind)
        for name in TESTS
        for kind in KINDS
        if "directed" not in kind or name in ("degrees", "reduced costs")
    ],
)
def test_a_test_keeps_the_optimum(name, kind):
    changed = [(graph, best, change) for graph, best in cases(kind) if (change := TESTS[name](graph, best))]
    assert len(changed) >= 8
    for graph, best, change in changed:
        smaller, step = graph.changed(change)
        fixed = graph.total(change.fixed)
        assert fixed + optimum(smaller) == best
        tree = TreeSearch(smaller, RANDOM(0), NEVER).around(ints())
        assert (is_design if is_design(smaller, tree) else reaches_all)(graph, step.back(tree))
        assert price(graph, step.back(tree)) <= fixed + price(smaller, tree)


@pytest.mark.parametrize("kind", KINDS)
def test_dual_ascent_comes_near_the_optimum_and_never_passes_it(kind):
    shares = [ascent(graph).bound / best for graph, best in cases(kind) if best]
    assert max(shares) == 1
    assert np.mean(shares) > 0.85


def test_a_spared_tree_stays_whole_whatever_the_bound():
    for graph, _ in cases("plain"):
        tree = TreeSearch(graph, RANDOM(0), NEVER).around(ints(), passes=0)
        change = alternatives(graph, Reach(3, 60, 12), RANDOM(0), NEVER, tree, ascent(graph), 1.0)
        assert optimum(graph.changed(change)[0]) <= graph.cost[tree].sum()
