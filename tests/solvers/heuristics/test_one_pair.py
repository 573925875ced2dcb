"""The cheapest disjoint paths of one pair."""

import pytest

from solvers.heuristics.one_pair import cheapest_paths
from tests import oracle
from tests.cases import random_case
from tests.reductions.sequential import instance_of


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("connectivity", ["node", "edge"])
def test_the_cost_is_the_oracles_optimum(directed, connectivity):
    outcomes = set()
    for seed in range(25):
        graph, _ = random_case(seed, sites=6, directed=directed, ports=False)
        graph.nodes[3]["max_degree"] = graph.nodes[3]["max_in_degree"] = 0 if seed % 3 == 0 else None
        graph.remove_edges_from(
            [e[:3] for e in graph.edges(keys=True, data="existing") if e[3] and 3 in e[:2]]
        )
        if not directed:
            del graph.nodes[3]["max_in_degree"]
        problem = {"connectivity": connectivity, "requirements": [(0, 5, 1 + seed % 5)]}
        edges, best = cheapest_paths(instance_of(graph, problem)), oracle.optimum(graph, problem)
        outcomes.add(best is None)
        assert (edges is None) == (best is None)
        if edges is not None:
            listed = list(graph.edges(data=True))
            assert sum(listed[e][2]["cost"] for e in edges) == pytest.approx(best)
            links = [(u, v) for e, (u, v, link) in enumerate(listed) if e in edges or link["existing"]]
            assert oracle.meets(graph, problem, links)
    assert outcomes == {False, True}
