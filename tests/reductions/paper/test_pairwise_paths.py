"""A min-cost flow per pair."""

import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions import leaves
from reductions.paper.pairwise_paths import PairwisePaths
from reductions.problems import Cover
from tests.cases import plane
from tests.reductions.generated import cases, completed, each_k, seeded
from tests.reductions.sequential import check_ratio, drive, instance_of, solved


@each_k
@pytest.mark.parametrize("directed", [False, True])
@seeded(6)
@given(data=st.data(), shape=st.sampled_from(["subset", "all"]))
def test_ratio(k, directed, data, shape):
    graph, problem = data.draw(cases(k, shape, ("node", "node", "edge", "element"), directed))

    def ratio(run):
        assert len(run.batches) <= 1
        assert len(run.calls) <= math.comb(len(run.requirement.terminals), 2) * (1 + directed)
        passing = (2 - directed) * (1 if problem["connectivity"] == "node" else k)
        ends = [call.requirement.terminals for call in run.calls]
        return len(run.calls), lambda key, v, b: sum(k if v in pair else passing for pair in ends)

    check_ratio(PairwisePaths(), graph, problem, ratio)


def test_only_pairs_with_one_of_k_terminals_get_paths():
    run = solved(PairwisePaths(), completed([], 10), {"k": 2})
    assert len(run.calls) == 9 + 8


def test_parallel_links_give_more_paths_than_there_are_sites():
    graph = nx.MultiGraph(
        [(u, v, {"cost": cost}) for u, v in [(0, 1), (0, 2), (1, 2)] for cost in range(1, 6)]
    )
    run = solved(PairwisePaths(), graph, {"k": 5})
    assert run.problem.instance.network.total(run.solution.edges) == 3 * (1 + 2 + 3 + 4)


def test_generated_links_give_the_same_paths_listed_or_priced(monkeypatch):
    problem = Cover(instance_of(plane(12), {"k": 3, "terminals": [0, 1, 2]}))
    listed = drive(PairwisePaths(), problem).solution
    monkeypatch.setattr(leaves, "_MOST_PLACED", 0)
    assert drive(PairwisePaths(), problem).solution.edges.tolist() == listed.edges.tolist()
