"""The temporary root, the shortcut and the two phases."""

import itertools
import math
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions.combiner import Combiner
from reductions.leaves import Paths
from reductions.paper.subset_k_connectivity import SubsetKConnectivity, _Level
from reductions.stage import Context
from solvers.runtime.arrays import ints
from tests.reductions.enumeration import INNER, OUTSIDE, bisets_at, halos
from tests.reductions.generated import cases, completed, each_k, element_ratio, seeded
from tests.reductions.sequential import check_ratio, solved

PHASES = SubsetKConnectivity(shortcut=False)


@each_k
@pytest.mark.parametrize("stage", [SubsetKConnectivity(), PHASES], ids=["shortcut", "phases"])
@seeded(7)
@given(data=st.data(), shape=st.sampled_from(["subset", "all"]))
def test_ratio(k, stage, data, shape):
    graph, problem = data.draw(cases(k, shape))
    alpha, degree = element_ratio(problem)

    def ratio(run):
        flows = [leaf.requirement.k for leaf in run.leaves() if isinstance(leaf.taker, Paths)]
        calls = [leaf.requirement.k for leaf in run.leaves() if not isinstance(leaf.taker, Paths)]
        return (
            sum(alpha / (k - goal + 1) for goal in calls) + sum(1 / (k - goal + 1) for goal in flows),
            lambda key, v, b: (
                sum(degree(math.ceil(b / (k - goal + 1)), goal) for goal in calls) + 2 * len(flows)
            ),
        )

    check_ratio(stage, graph, problem, ratio)


def cliques(parts, separator):
    """Return a complete graph whose existing links make each part a clique with the separator."""
    existing = [link for part in parts for link in itertools.combinations([*part, *separator], 2)]
    return completed(existing, sum(map(len, parts)) + len(separator))


def roots(run):
    """Return the terminals that served as roots, in order."""
    rooted = [call.requirement.root for call in run.calls if not isinstance(call.taker, Paths)]
    return [root for root in rooted if root < run.problem.instance.network.nodes]


@pytest.mark.parametrize("level", [1, 2, 3])
def test_small_cores_and_scores_match_enumeration(level):
    choose, seen = random.Random(level), 0
    for _ in range(10):
        # Each of R's sites starts a part of its own, and the others join a part or the separator.
        rest = choose.sample(range(level + 1, 8), 7 - level)
        parts = [[v] for v in range(level + 1)]
        for v in rest[level:]:
            parts[choose.choice([0, 0, level])].append(v)
        terminals = sorted({*range(level + 1), *choose.sample(rest, len(rest) - choose.randint(0, 1))})
        problem = {"k": level + 1, "terminals": terminals}
        run = solved(PHASES, cliques(parts, rest[:level]), problem)
        merged = Combiner(run.problem.instance)
        merged.add(run.calls[0].solution)

        links = zip(*merged.residual.network.ends(merged.residual.bought), strict=True)
        side = bisets_at(level, links, 8)
        inside, outside = ((side[:, terminals] == part).sum(axis=1) for part in (INNER, OUTSIDE))
        expected = halos(side[(inside > 0) & (outside > 0) & (2 * inside <= len(terminals) - level)])
        count, score = _Level(merged, ints(terminals), level, 1, Context()).scores()
        assert count == len(expected)
        assert score.tolist() == [
            sum(2 * (core[v] == INNER) + (halo[:, v] == OUTSIDE).all() for core, halo in expected)
            for v in terminals
        ]
        seen += count
    assert seen >= 5


def test_the_shortcut_gives_the_deficient_pair_its_paths():
    run = solved(SubsetKConnectivity(), cliques([[0, 2], [1, 3]], [4]), {"k": 2, "terminals": [0, 1, 2, 3]})
    assert not roots(run)
    assert [call.requirement.terminals.tolist() for call in run.batches[-1]] == [[0, 1]]


def test_a_small_core_is_removed_from_a_root_inside_it():
    run = solved(PHASES, cliques([[0, 2, 3, 4], [1]], [5]), {"k": 2, "terminals": range(5)})
    assert run.solution.notes == ("roots: 1 for small cores, 0 for large sets",)
    assert roots(run) == [1]


def test_even_halves_are_large_sets():
    run = solved(PHASES, cliques([[0, 2], [1, 3]], [4]), {"k": 2, "terminals": range(4)})
    assert run.solution.notes == ("roots: 0 for small cores, 1 for large sets",)


def test_both_phases_run_in_one_level():
    # Site 2, with two links, is a small core. However many more it gets, it and site 9 part two large halves.
    graph = cliques([[0, 3, 4, 5], [1, 6, 7, 8], [2]], [9])
    graph.add_edges_from([(2, v) for v in graph if v != 2], cost=0.1, existing=False)
    graph.add_edges_from([(2, 3), (2, 6)], cost=0, existing=True)
    run = solved(PHASES, graph, {"k": 3, "terminals": [0, 1, 2, 4, 5, 7, 8]})
    assert roots(run) == [2, 0]
    assert run.solution.notes == ("roots: 1 for small cores, 1 for large sets",)


def test_fewer_terminals_than_paths():
    run = solved(PHASES, completed([], 8), {"k": 5, "terminals": [0, 1, 2]})
    late = [call for call in run.calls if call.requirement.k >= 3]
    assert late
    assert all(isinstance(call.taker, Paths) for call in late)


def test_levels_that_existing_links_give_are_skipped():
    run = solved(SubsetKConnectivity(), completed(nx.cycle_graph(8).edges, 8), {"k": 3})
    assert {leaf.requirement.k for leaf in run.leaves()} == {3}
