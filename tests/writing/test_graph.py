"""A design as a networkx graph."""

import attrs
import networkx as nx
import pytest

from netbrace.design import Link
from tests.report import designs


def test_attributes_of_the_input_are_kept():
    graph = designs.square().to_networkx()
    assert graph.nodes["a"] == {"x": 0, "y": 0, "max_degree": 2, "owner": "Ann"}
    assert list(graph.edges(data=True)) == [
        ("a", "b", {"cost": 0, "existing": True, "index": 0}),
        ("a", "d", {"cost": 100, "duct": "north", "existing": False, "index": 2}),
        ("b", "c", {"cost": 2.125, "existing": False, "index": 3}),
        ("c", "d", {"cost": 30, "existing": False, "index": 4}),
    ]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_the_type_is_that_of_the_input_even_without_links(kind):
    graph = designs.without_design(kind([(0, 1), (1, 0)]), "no_design").to_networkx()
    assert (type(graph), list(graph), len(graph.edges)) == (kind, [0, 1], 0)


def test_keys_are_kept_past_a_self_loop():
    given = nx.MultiGraph([(0, 0, "loop", {}), (0, 1, "fibre", {}), (0, 1, "radio", {"band": 5})])
    graph = designs.design_of(given, without={0}).to_networkx()
    assert list(graph.edges(keys=True, data="band")) == [(0, 1, "radio", 5)]


def test_a_generated_link_beside_an_existing_one_is_not_lost():
    design = designs.square()
    graph = attrs.evolve(design, edges=(Link(None, "b", "a", 40.0), *design.edges)).to_networkx()
    assert sorted(link["cost"] for link in graph["a"]["b"].values()) == [0, 40]


def test_changing_the_graph_does_not_change_the_design():
    design = designs.square()
    design.to_networkx().nodes["a"]["owner"] = "Bob"
    assert design.to_networkx().nodes["a"]["owner"] == "Ann"
