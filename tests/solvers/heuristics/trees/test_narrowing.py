"""The loop of reductions, bounds and heuristics."""

import numpy as np
import pytest

from solvers.heuristics.trees.narrowing import Narrowing, Plan
from solvers.heuristics.trees.search import TreeSearch
from solvers.heuristics.trees.solving import solve
from solvers.runtime.clock import Clock
from tests.solvers.presolve.graphs import KINDS, cases, is_design, optimum, price


def loop_of(graph, clock=None, watch=None):
    search = TreeSearch(graph, np.random.default_rng(0), clock or Clock())
    return Narrowing(search, search.build(search.shaken(20), passes=0), watch=watch)


def check(loop, graph, best):
    assert loop.lower <= best <= loop.upper
    if loop.upper < np.inf:
        assert is_design(graph, loop.best)
        assert price(graph, loop.best) == loop.upper
    assert loop.upper == best or loop.fixed + optimum(loop.graph) == best


@pytest.mark.parametrize("kind", KINDS)
def test_the_loop_finds_the_optimum_or_keeps_it(kind):
    found = 0
    for graph, best in cases(kind):
        solve(loop := loop_of(graph), Plan(8, 2, 3))
        check(loop, graph, best)
        found += loop.upper == best
    assert found >= 0.85 * len(cases(kind))


@pytest.mark.parametrize("kind", ["plain", "all", "directed, all"])
def test_a_stop_at_any_moment_leaves_a_valid_tree_and_bound(kind):
    for turn, (graph, best) in enumerate(cases(kind)):
        clock, reports = Clock(), []

        def watch(upper, lower, clock=clock, reports=reports, last=turn % 6):
            reports.append((upper, lower))
            if len(reports) > last:
                clock.stop()

        solve(loop := loop_of(graph, clock, watch), Plan(8, 2, 3))
        check(loop, graph, best)
        assert all(lower <= best <= upper for upper, lower in reports)


def test_the_same_seed_gives_the_same_tree():
    for graph, _ in cases("plain")[:10]:
        first, second = loops = loop_of(graph), loop_of(graph)
        for loop in loops:
            solve(loop, Plan(2, 2, 2))
        assert first.best.tolist() == second.best.tolist()
