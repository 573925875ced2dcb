"""Candidates outside the LP: bounds and proofs must be those over all of them."""

import itertools
import math
import random
from unittest import mock

import networkx as nx
import pytest

import netbrace
from solvers.lp.model import biset_model
from solvers.lp.relaxation import Relaxation
from solvers.runtime.clock import NEVER
from tests.cases import plane
from tests.reductions.sequential import instance_of


def clusters(seed, keys):
    """Return four far-apart groups of sites, whose nearest neighbours do not connect them."""
    draw, graph = random.Random(seed), nx.Graph()
    for centre in [(draw.uniform(-60, 60), draw.uniform(-60, 60)) for _ in range(4)]:
        for _ in range(20):
            graph.add_node(len(graph), **{key: draw.gauss(c, 1) for key, c in zip(keys, centre, strict=True)})
    return graph


def distance(a, b):
    if "x" in a:
        return math.dist((a["x"], a["y"]), (b["x"], b["y"]))
    p, q, turn = math.radians(a["lat"]), math.radians(b["lat"]), math.radians(a["lon"] - b["lon"])
    haversine = math.sin((p - q) / 2) ** 2 + math.cos(p) * math.cos(q) * math.sin(turn / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(haversine))


def spelled_out(sites):
    graph = sites.copy()
    pairs = (itertools.permutations if graph.is_directed() else itertools.combinations)(graph, 2)
    graph.add_edges_from((u, v, {"cost": distance(graph.nodes[u], graph.nodes[v])}) for u, v in pairs)
    return graph


def lp_value(graph, problem, *, priced=True):
    relaxation = Relaxation(biset_model(instance_of(graph, problem)), "highs", NEVER)
    if not priced:
        relaxation.add_edges(relaxation._listed)
    assert relaxation.solve()
    assert not priced or len(relaxation.edges) < len(graph) ** 2 / 4
    return relaxation.bound


@pytest.mark.parametrize("keys", [("x", "y"), ("lat", "lon")])
@pytest.mark.parametrize(
    "problem",
    [
        {"k": 2, "max_degree": 2},
        {"k": 3, "max_degree": 4},
        {"k": 2, "terminals": range(3, 80)},
        {"k": 2, "root": 0, "connectivity": "edge"},
    ],
    ids=str,
)
def test_the_priced_bound_is_the_lp_over_all_pairs(keys, problem):
    sites = clusters(len(problem), keys)
    whole = lp_value(spelled_out(sites), problem, priced=False)
    assert lp_value(spelled_out(sites), problem) == pytest.approx(whole, rel=1e-7)
    assert lp_value(sites, problem) == pytest.approx(whole, rel=1e-5)


@pytest.mark.parametrize(
    ("directed", "k", "ports"), [(False, 1, 2), (False, 2, 2), (False, 3, 3), (True, 1, 2)]
)
def test_generated_and_listed_candidates_have_one_optimum(directed, k, ports):
    sites = nx.DiGraph(plane(16)) if directed else plane(70 if k > 1 else 30)
    problem = netbrace.Problem(k=k, max_degree=ports)
    generated, listed = (netbrace.solve(g, problem, method="exact") for g in (sites, spelled_out(sites)))
    assert generated.status == listed.status == "optimal"
    assert generated.cost == pytest.approx(listed.cost)
    assert {link.index for link in generated.edges} == {None}


@pytest.mark.parametrize(
    "problem",
    [
        {"k": 2, "terminals": range(0, 300, 2)},
        {"k": 3, "terminals": range(270)},
        {"requirements": [(0, v, 1 + v % 2) for v in range(1, 300)]},
    ],
    ids=["half", "most", "mixed"],
)
def test_relays_do_not_drag_out_the_cutting(problem):
    relaxation = Relaxation(biset_model(instance_of(plane(300), problem)), "highs", NEVER)
    with mock.patch.object(relaxation, "separate", wraps=relaxation.separate) as separate:
        assert relaxation.solve()
    assert separate.call_count < 60


def test_far_candidates_are_found_when_the_near_ones_have_no_ports():
    sites = plane(90)
    for v in range(6, 90):
        sites.nodes[v]["max_degree"] = 0
    design = netbrace.solve(sites, netbrace.Problem(k=3, terminals=range(6)))
    alone = netbrace.solve(spelled_out(nx.Graph(sites.subgraph(range(6)))), netbrace.Problem(k=3))
    assert design.status == alone.status == "optimal"
    assert design.cost == pytest.approx(alone.cost)
