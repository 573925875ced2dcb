"""networkx graphs, topohub, and finding a site by name."""

import copy
import pickle

import attrs
import networkx as nx
import pytest

import netbrace
from netbrace.reading.inputs import load
from solvers.graph.metric import Metric
from tests.reading.files import links, read, warned
from tests.reading.samples import ALL


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphs_are_listed_in_their_own_order_and_never_changed(kind):
    graph = kind(problem={"k": 1})
    graph.add_weighted_edges_from([((0, 1), (0, 1), 9), ((0, 1), frozenset("a"), 2), (frozenset("a"), 3, 4)])
    before = copy.deepcopy(graph)
    topology = load(graph)
    assert links(topology) == list(graph.edges(data="weight"))[1:]
    assert topology.index.tolist() == [1, 2]
    assert topology.directed == graph.is_directed() and topology.problem.k == 1
    assert ("key" in topology.link_attributes(0)) == graph.is_multigraph()
    assert nx.utils.graphs_equal(graph, before)


def test_an_undirected_graph_made_directed_has_both_directions():
    assert links(load(nx.path_graph(2), directed=True)) == [(0, 1, 1), (1, 0, 1)]


def test_a_cost_that_only_some_edges_have_is_an_error():
    with pytest.raises(netbrace.InputError, match="from 1 to 2 has no 'weight'"):
        load(nx.Graph([(0, 1, {"weight": 2}), (1, 2)]))


@pytest.mark.parametrize("value", [None, [(0, 1)], nx.Graph(), "no/such/file.csv", "."])
def test_what_is_no_network_is_refused(value):
    with pytest.raises(netbrace.InputError):
        load(value)


def test_a_topology_built_from_arrays_takes_options_too():
    bare = attrs.evolve(load(nx.DiGraph([(0, 1, {"cost": 3})])), provenance=None)
    again = load(bare, directed=False)
    assert links(again) == [(0, 1, 3)] and not again.directed


@pytest.mark.parametrize("content", ALL.values(), ids=ALL)
def test_a_topology_can_be_pickled(content):
    topology = read(content)
    assert links(pickle.loads(pickle.dumps(topology))) == links(topology)


def test_find_prefers_an_exact_match_to_one_by_text():
    topology = load(nx.path_graph([3, "3", 4, "York"]))
    assert [topology.find(name) for name in (3, "3", "4", " York")] == [0, 1, 2, 3]
    with pytest.raises(netbrace.InputError, match=r"unknown terminal 'yrok'.*did you mean 'York'"):
        topology.find("yrok", "terminal")


def test_topohub():
    germany = netbrace.read("topohub:sndlib/germany50")
    assert links(germany)[0] == ("Aachen", "Koeln", 61.63) and germany.metric is Metric.GREAT_CIRCLE
    assert netbrace.read("topohub:gabriel/5/0").metric is Metric.EUCLIDEAN
    france = netbrace.read("topohub:sndlib/france")
    assert france.metric is Metric.EUCLIDEAN and "pixels" in warned(france)
    assert isinstance(netbrace.read("topohub:backbone/africa").sites[0], int)
    with pytest.raises(netbrace.InputError, match="did you mean 'sndlib/germany50'"):
        netbrace.read("topohub:germany50")


def test_topohubs_distances_on_the_globe_are_kilometres():
    assert netbrace.read("topohub:sndlib/polska").length_unit == "km"
