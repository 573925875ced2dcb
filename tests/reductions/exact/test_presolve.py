"""The stage as a whole: the same optimum through every method, its notes, and where it stands aside."""

import math
import random

import attrs
import networkx as nx
import numpy as np
import pytest

import netbrace
from netbrace import Problem
from tests import oracle
from tests.cases import plane
from tests.solvers.presolve.graphs import KINDS, cases, graph_of, optimum


def network_of(graph):
    """Return a Steiner graph as a user would state it."""
    network = nx.DiGraph() if graph.directed else nx.Graph()
    for u, v, cost, free in zip(
        graph.tail.tolist(), graph.head.tolist(), graph.cost, graph.free, strict=True
    ):
        network.add_edge(u, v, cost=7.0 if free else float(cost), existing=bool(free))
    for v, site in network.nodes.items():
        site["opening"] = float(graph.toll[v])
        if graph.ports[v] < np.inf:
            ends = (graph.tail == v) | ((graph.head == v) & (not graph.directed))
            site["max_degree"] = int(graph.ports[v] + (ends & graph.free).sum())
    leaves = [int(v) for v in graph.terminals if v != graph.root]
    return network, Problem(k=1, root=graph.root, terminals=leaves, site_cost="opening")


def notes_of(design):
    return next((stage.notes for stage in design.stages if stage.name == "presolve"), None)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("share", [1, 0.01, math.pi])
def test_a_tree_is_proven_optimal_and_a_first_one_is_bounded(kind, share):
    for graph, best in cases(kind)[:: 2 if share == 1 else 5]:
        built = np.append(graph.tail[graph.free], graph.head[graph.free])
        if graph.toll[built].any():
            graph = attrs.evolve(graph, toll=graph.toll * ~np.isin(np.arange(graph.nodes), built))
            best = optimum(graph)
        network, problem = network_of(attrs.evolve(graph, cost=graph.cost * share, toll=graph.toll * share))
        design, first = (
            netbrace.solve(network, problem, **how) for how in ({"method": "exact"}, {"improve": 0})
        )
        assert (design.status, design.cost) == ("optimal", pytest.approx(best * share, rel=1e-12))
        assert max(design.lower_bound, first.lower_bound) <= design.cost * (1 + 1e-15)
        assert first.status in ("optimal", "feasible")


def test_a_hub_is_paid_for_only_if_the_tree_starts_there():
    for graph, _ in cases("tolls")[:20]:
        hubs = np.flatnonzero(~graph.terminal)[:3].tolist()
        links = [*zip(graph.tail, graph.head, strict=True), *((graph.nodes, hub) for hub in hubs)]
        rooted = graph_of(links, [*graph.cost, *[0] * len(hubs)], [graph.nodes, *graph.terminals])
        problem = Problem(k=1, hubs=hubs, terminals=graph.terminals.tolist(), site_cost="opening")
        design = netbrace.solve(network_of(graph)[0], problem, method="exact")
        best = optimum(attrs.evolve(rooted, toll=np.append(graph.toll, 0)))
        assert (design.status, design.cost) == ("optimal", best)


def streets(seed):
    """Two rings that share a site, with a relay on every link and a dead end."""
    draw, graph = random.Random(seed), nx.Graph()
    for u, v in [*nx.complete_graph(4).edges, *nx.complete_graph(range(3, 7)).edges]:
        graph.add_edge(u, f"{u}-{v}", cost=draw.randint(1, 20))
        graph.add_edge(f"{u}-{v}", v, cost=draw.randint(1, 20))
    graph.add_edge(0, "end", cost=1)
    return graph


TWO_PATHS = {"k": 2, "terminals": [0, 1, 2, 4, 5, 6], "connectivity": "edge"}


def test_the_notes_say_what_was_removed():
    design = netbrace.solve(streets(0), Problem(**TWO_PATHS))
    assert notes_of(design) == (
        "left 12 of 25 links and 8 of 20 sites, in 2 parts",
        "links removed: chains 12, dead ends 1",
    )
    oracle.check_design(streets(0), TWO_PATHS, design)


@pytest.mark.parametrize("problem", [TWO_PATHS, TWO_PATHS | {"k": 1}, TWO_PATHS | {"max_degree": 4}])
def test_it_works_ahead_of_the_paper(problem):
    for graph in map(streets, range(3)):
        design = netbrace.solve(graph, Problem(**problem), method="paper", stages=["presolve"])
        assert "links removed" in notes_of(design)[1]
        oracle.check_design(graph, problem, design)
        assert design.lower_bound <= netbrace.solve(graph, Problem(**problem), method="exact").cost


def test_it_stands_aside_for_a_route_limit():
    graph = nx.Graph()
    nx.add_path(graph, "abcd", cost=1)
    graph.add_edge("a", "d", cost=5)
    assert notes_of(netbrace.solve(graph, Problem(k=1, terminals=["a", "d"])))
    design = netbrace.solve(graph, Problem(k=1, terminals=["a", "d"], max_hops=2))
    assert (notes_of(design), design.cost) == (None, 5)


def test_it_stands_aside_for_a_risk_group():
    graph = nx.MultiGraph()
    graph.add_edges_from(("a", "b", {"cost": cost, "duct": duct}) for cost, duct in enumerate("xxy", 1))
    graph.add_edge("b", "c", cost=1)
    design = netbrace.solve(graph, Problem(k=2, terminals=["a", "b"], risks="duct"))
    assert (notes_of(design), design.cost) == (None, 4)


def test_a_required_link_survives_at_a_dead_end():
    graph = streets(0)
    plain = netbrace.solve(graph, Problem(**TWO_PATHS))
    graph.edges[0, "end"]["required"] = True
    design = netbrace.solve(graph, Problem(**TWO_PATHS))
    assert notes_of(design)
    assert (design.status, design.cost) == ("optimal", plain.cost + 1)


@pytest.mark.parametrize("sites", [60, 400])
def test_a_tree_over_all_pairs_uses_relays_and_has_a_valid_bound(sites):
    graph, problem = plane(sites), Problem(k=1, terminals=range(6))
    first, design = netbrace.solve(graph, problem, improve=0), netbrace.solve(graph, problem)
    place = [(site["x"], site["y"]) for site in graph.nodes.values()]
    links = list(nx.complete_graph(sites).edges)
    best = optimum(graph_of(links, [math.dist(place[u], place[v]) for u, v in links], range(6)))
    assert 0 < first.lower_bound <= best * (1 + 1e-12)
    assert design.lower_bound <= best * (1 + 1e-12)
    assert design.cost <= best * 1.002
