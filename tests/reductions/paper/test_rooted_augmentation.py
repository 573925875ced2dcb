"""Levels, cores and colours."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions.paper.rooted_augmentation import RootedAugmentation, colouring, conflicts, cores, most_calls
from solvers.flows.max_flows import FlowGraph
from solvers.runtime.arrays import ints
from solvers.runtime.clock import NEVER
from tests import oracle
from tests.reductions.enumeration import INNER, OUTSIDE, bisets_at, halos
from tests.reductions.generated import cases, completed, each_k, element_ratio, seeded
from tests.reductions.sequential import check_ratio, solved


@each_k
@pytest.mark.parametrize("shape", ["out", "rooted"])
@seeded(8)
@given(data=st.data(), alpha=st.sampled_from([4, 6]))
def test_ratio(k, shape, data, alpha):
    graph, problem = data.draw(cases(k, shape))
    factor, degree = element_ratio(problem, alpha)
    wanted = {v: paths for _, v, paths in oracle.demands(graph, problem)}

    def ratio(run):
        calls = []
        for batch in run.batches:
            goal = batch[0].requirement.k
            m = min(wanted[v] for call in batch for v in call.requirement.target) - (goal - 1)
            assert all(call.requirement.element and call.requirement.k == goal for call in batch)
            calls += [(goal, m)] * len(batch)
        return (
            sum(factor / m for _, m in calls),
            lambda key, v, b: sum(degree(math.ceil(b / m), goal) for goal, m in calls),
        )

    check_ratio(RootedAugmentation(), graph, problem, ratio, alpha=alpha)


def test_the_number_of_calls_a_level():
    assert [most_calls(level) for level in range(6)] == [1, 4, 9, 11, 18, 20]


def enumerated(links, sites, deficient, level):
    """Return each core's terminals, and the outer part of its largest halo member. The root is 0."""
    side, found = bisets_at(level, links, sites), {}
    for core, halo in halos(side[(side[:, 0] == OUTSIDE) & (side[:, deficient] == INNER).any(axis=1)]):
        assert (halo == halo.max(axis=0)).all(axis=1).any()
        found[tuple(v for v in deficient if core[v] == INNER)] = halo.max(axis=0) != OUTSIDE
    return found


@pytest.mark.parametrize("level", range(5))
def test_cores_and_conflicts_match_enumeration(level):
    choose, sites, seen, clashes = random.Random(level), 7, 0, 0
    for _ in range(25):
        links = [tuple(choose.sample(range(sites), 2)) for _ in range(3 + 4 * level)]
        paths = oracle.path_counter(nx.empty_graph(sites), {}, links)
        reached = {v: paths(0, v) for v in range(1, sites) if choose.random() < 0.85}
        terminals = [v for v in reached if reached[v] >= level]
        expected = enumerated(links, sites, [v for v in terminals if reached[v] == level], level)

        graph = FlowGraph(False, np.zeros(sites, dtype=bool), *map(ints, zip(*links, strict=True)))
        found = [tuple(core.tolist()) for core in cores(graph, 0, ints(terminals), level, NEVER)]
        assert sorted(found) == sorted(expected)
        conflict = conflicts(graph, 0, ints([core[0] for core in found]), level, NEVER)
        for (i, a), (j, b) in itertools.permutations(enumerate(found), 2):
            assert conflict[i, j] == (expected[a][b[0]] or expected[b][a[0]])
        seen, clashes = seen + len(found), clashes + conflict.sum()
    assert seen >= 15
    assert clashes or level < 2


def test_a_conflict_in_one_direction_is_enough():
    links = [(0, 1), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5), (5, 0)]
    outer = enumerated(links, 6, [1, 2], 2)
    assert (outer[(2,)][1], outer[(1,)][2]) == (True, False)
    run = solved(RootedAugmentation(), completed(links, 6), {"k": 3, "root": 0, "terminals": [1, 2]})
    assert len(run.batches[0]) == 2


@seeded(20)
@given(st.integers(0, 2**32), st.integers(1, 3))
def test_a_graph_of_out_degree_d_takes_2d_plus_1_colours(seed, d):
    conflict = np.zeros((30, 30), dtype=bool)
    conflict[np.arange(30)[:, None], np.random.default_rng(seed).integers(30, size=(30, d))] = True
    conflict = (conflict | conflict.T) & ~np.eye(30, dtype=bool)
    colour = colouring(conflict)
    assert not (conflict & (colour[:, None] == colour)).any()
    assert 0 <= colour.min() <= colour.max() <= 2 * d


def test_neighbours_on_a_ring_get_different_colours_in_one_batch():
    run = solved(RootedAugmentation(), completed(nx.cycle_graph(9).edges, 9), {"k": 3, "root": 0})
    classes = [call.requirement.target.tolist() for call in run.batches[0]]
    assert sorted(classes) == [[1, 3, 5, 7], [2, 4, 6, 8]]


def test_cores_that_merge_take_another_round():
    # The cheap links take two paths of 1 and of 2 through 3, which only the element instance lets them share.
    existing = [(1, 4), (1, 5), (2, 4), (2, 5), (4, 5), (3, 4), (5, 6), (0, 3), (0, 6), (0, 7)]
    graph = completed(existing, 8)
    graph.add_edges_from([(1, 3), (2, 3), (3, 7)], cost=0.1)
    run = solved(RootedAugmentation(), graph, {"k": 3, "root": 0, "terminals": [1, 2, 3]})
    assert [[call.requirement.target.tolist() for call in batch] for batch in run.batches] == [
        [[1, 2, 3]],
        [[1]],
    ]


def test_bounds_are_scaled_by_the_paths_still_missing():
    problem = {"requirements": [(0, 1, 4), (0, 2, 2)], "max_degree": 5}
    run = solved(RootedAugmentation(), completed([], 8), problem)
    scaled = {call.requirement.k: call.problem.instance.max_degree[0] for call in run.calls}
    assert (scaled[1], scaled[4]) == (math.ceil(5 / 2), 5)


def test_mixed_levels_that_do_not_uncross():
    """Under the paper's schedule, the triangle and the lone terminal would be raised in one step."""
    problem = {"requirements": [(0, 1, 3), (0, 2, 3), (0, 3, 1)]}
    run = solved(RootedAugmentation(), completed([(0, 1), (1, 2), (2, 0)], 6), problem)
    (first,) = run.batches[0]
    assert (first.requirement.target.tolist(), first.requirement.k) == ([3], 1)
    assert {call.requirement.k for call in run.calls[1:]} == {3}
