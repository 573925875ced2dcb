"""k-connectivity from a temporary root."""

import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions.paper.external_out_connectivity import ExternalOutConnectivity
from reductions.problems import Rebalance
from tests import oracle
from tests.reductions.generated import cases, each_k, seeded
from tests.reductions.sequential import check_ratio, solved


@each_k
@pytest.mark.parametrize("directed", [False, True])
@seeded(10)
@given(data=st.data())
def test_ratio(k, directed, data):
    graph, problem = data.draw(cases(k, "all", ("node", "node", "node", "edge", "element"), directed))

    def ratio(run):
        rebalancing = [call for call in run.calls if isinstance(call.problem, Rebalance)]
        assert len(rebalancing) == (problem["connectivity"] == "node")
        flows = [call.requirement for stage in rebalancing for call in stage.calls]
        assert len(flows) <= (2 * k if directed else k) - 1
        at = oracle.degrees(graph, [(flow.source[0], flow.target[0]) for flow in flows])
        bounded = sum(key in problem for key in ("max_degree", "max_in_degree"))
        return (
            2 + bounded * (1 if directed else 2) + len(flows),
            lambda key, v, b: 2 * b + 3 * k - 1 + (2 - directed) * len(flows) + k // 2 * at[key, v],
        )

    check_ratio(ExternalOutConnectivity(), graph, problem, ratio)


def test_a_digraph_takes_both_directions_in_one_batch_each_under_its_own_bounds():
    graph = nx.DiGraph([(u, v, {"cost": u + 2 * v}) for u, v in itertools.permutations(range(6), 2)])
    run = solved(ExternalOutConnectivity(), graph, {"k": 2, "max_degree": 3, "max_in_degree": 4})
    assert [call.problem.instance.max_degree[0] for call in run.batches[0]] == [3, 4]
    guarantee = run.solution.guarantee
    assert guarantee.max_degree.min() < guarantee.max_in_degree.min()
