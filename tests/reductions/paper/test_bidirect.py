"""Undirected k-out-connectivity."""

import math

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from reductions.paper.bidirect import Bidirect
from tests.reductions.generated import cases, each_k, seeded
from tests.reductions.sequential import check_ratio, solved


@each_k
@seeded(8)
@given(data=st.data(), alpha=st.sampled_from([2, 3, 5]))
def test_ratio(k, data, alpha):
    graph, problem = data.draw(cases(k, "out", ("node", "node", "edge", "element")))

    def ratio(run):
        (call,) = run.calls
        assert call.requirement.directed
        beta = math.ceil(2 * (k - 1) / (alpha - 1)) + 1
        return 2 * alpha if "max_degree" in problem else 2, lambda key, v, b: alpha * b + beta + k

    check_ratio(Bidirect(), graph, problem, ratio, alpha=alpha)


def test_the_degree_bound_steers_the_design_off_a_cheap_hub():
    graph = nx.complete_graph(30)
    nx.set_edge_attributes(graph, {link: 1 if 0 in link else 10 for link in graph.edges}, "cost")
    free = solved(Bidirect(), graph, {"k": 1, "root": 0})
    bounded = solved(Bidirect(), graph, {"k": 1, "root": 0, "max_degree": 2})
    network = free.problem.instance.network
    assert network.degrees(free.solution.edges)[0][0] == 29
    assert network.degrees(bounded.solution.edges)[0].max() <= 2 * 2 + 3 * 1 - 1
