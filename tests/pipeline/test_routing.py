"""Which stage `paper` takes."""

import networkx as nx
import pytest

import netbrace
from pipeline.catalogue import BUILT_IN
from pipeline.routing import Router
from reductions.leaves import Rounding
from reductions.problems import Cover
from reductions.stage import Context
from tests.reductions.sequential import instance_of

TWENTY = range(20)


def taker(sites, problem, kind=nx.Graph):
    """Routing looks at no link, so a ring will do."""
    return Router((), Context()).route(Cover(instance_of(nx.cycle_graph(sites, kind), problem)), ["paper"])


@pytest.mark.parametrize(
    ("sites", "problem", "name"),
    [
        (30, {"k": 3, "root": 0}, "bidirect"),
        (30, {"k": 3, "root": 0, "terminals": TWENTY}, "rooted-augmentation"),
        (30, {"requirements": [(0, 1, 3), (2, 0, 1), (0, 3, 2)]}, "rooted-augmentation"),
        (30, {"k": 3, "terminals": TWENTY}, "subset-k-connectivity"),
        (30, {"k": 3, "terminals": range(4)}, "pairwise-paths"),
        (30, {"requirements": [(0, 1, 3), (2, 3, 2)]}, "chuzhoy-khanna"),
        (30, {"k": 3}, "external-out-connectivity"),
        (3, {"k": 3}, "pairwise-paths"),
        # External costs k + 1, or k + 3 with bounds; Cheriyan-Vegh 6 or 12, given enough sites.
        (200, {"k": 5}, "external-out-connectivity"),
        (141, {"k": 6}, "cheriyan-vegh"),
        (140, {"k": 6}, "external-out-connectivity"),
        (1720, {"k": 10, "max_degree": 12}, "cheriyan-vegh"),
        (1719, {"k": 10, "max_degree": 12}, "external-out-connectivity"),
    ],
)
def test_undirected_node_problems(sites, problem, name):
    assert taker(sites, problem).name == name


def test_a_bound_of_0_rules_out_the_threshold_of_aulettas_start():
    graph = nx.cycle_graph(141)
    graph.nodes[0]["max_degree"] = 0
    assert BUILT_IN["cheriyan-vegh"].promise(Cover(instance_of(graph, {"k": 6})), Context()) == 7


@pytest.mark.parametrize(
    ("problem", "name"),
    [
        ({"k": 2}, "external-out-connectivity"),
        ({"k": 2, "connectivity": "edge"}, "external-out-connectivity"),
        ({"k": 2, "terminals": range(4)}, "pairwise-paths"),
    ],
)
def test_directed_problems(problem, name):
    assert taker(30, problem, nx.DiGraph).name == name


@pytest.mark.parametrize(
    ("problem", "kind"),
    [
        ({"k": 2, "root": 0}, nx.DiGraph),
        ({"k": 2, "connectivity": "edge"}, nx.Graph),
        ({"k": 2, "connectivity": "element", "terminals": range(4)}, nx.Graph),
    ],
)
def test_the_base_problems_go_straight_to_rounding(problem, kind):
    assert isinstance(taker(8, problem, kind), Rounding)


@pytest.mark.parametrize(
    "problem", [{"requirements": [(0, 1, 2), (2, 3, 1)]}, {"root": 0, "terminals": [1, 2]}]
)
def test_general_directed_requirements_are_refused_and_auto_takes_them(problem):
    graph = nx.complete_graph(5, nx.DiGraph)
    with pytest.raises(netbrace.InputError, match=r"general directed requirements.*auto"):
        netbrace.solve(graph, netbrace.Problem(**problem), method="paper")
    assert netbrace.solve(graph, netbrace.Problem(**problem)).status == "optimal"
