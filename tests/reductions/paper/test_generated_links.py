"""Every reduction on an input whose candidates are all pairs, none of them listed."""

import pytest

import netbrace
from tests import oracle
from tests.cases import plane

TERMINALS = [0, 2, 4, 6, 8]


@pytest.mark.parametrize("ports", [{}, {"max_degree": 5}], ids=["unbounded", "bounded"])
@pytest.mark.parametrize(
    ("stage", "problem", "directed"),
    [
        ("bidirect", {"root": 3}, False),
        ("rooted-augmentation", {"root": 3, "terminals": TERMINALS}, False),
        ("subset-k-connectivity", {"terminals": TERMINALS}, False),
        ("chuzhoy-khanna", {"terminals": TERMINALS}, False),
        ("pairwise-paths", {"terminals": TERMINALS}, True),
        ("external-out-connectivity", {}, False),
        ("external-out-connectivity", {}, True),
        ("cheriyan-vegh", {}, False),
    ],
)
def test_an_upgrade(stage, problem, directed, ports):
    graph, problem = plane(10, neighbours=1), problem | ports | {"k": 3}
    graph = graph.to_directed() if directed else graph
    design = netbrace.solve(graph, netbrace.Problem(**problem), method="paper", stages=[stage], upgrade=True)
    assert oracle.meets(graph, problem, [(link.source, link.target) for link in design.edges])
    assert {link.index for link in design.edges} == {None, *range(len(graph.edges))}
    assert design.cost <= design.guarantee.cost_factor * design.lower_bound * (1 + 1e-6)
