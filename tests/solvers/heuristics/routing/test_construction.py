"""Every kind of problem has a design within its ports, and a bound, before any LP."""

import random

import networkx as nx
import numpy as np
import pytest

from solvers.heuristics.routing.growth_bound import GROWTH_BOUND
from solvers.heuristics.run import Run
from solvers.lp.relaxation import Relaxation
from solvers.runtime.clock import NEVER
from solvers.runtime.effort import Effort
from solvers.search.loop import construct
from tests import oracle
from tests.cases import each_kind, plane, random_case
from tests.reductions.sequential import instance_of
from tests.solvers.heuristics.test_pruning import links_of


@pytest.fixture
def no_lp(monkeypatch):
    monkeypatch.setattr(Relaxation, "__init__", lambda *_: pytest.fail("an LP was made"))


def built(graph, problem, polish=0):
    instance = instance_of(graph, problem)
    found = construct(instance, Effort(polish=polish), None, 0, "highs", NEVER)
    assert found.edges is not None
    assert oracle.meets(graph, problem, links := links_of(graph, found.edges))
    assert not oracle.excess(graph, problem, links)
    return instance.cost(found.edges), found.bound


def planted(seed, k, shape, connectivity, directed):
    """Sites with near links, and a ring in any order that meets the requirement in the fewest ports."""
    draw, graph = random.Random(seed), plane(sites := 18, seed, neighbours=4)
    graph = nx.MultiDiGraph(graph) if directed else nx.MultiGraph(graph)
    order = draw.sample(range(sites), sites)
    ring = (
        nx.circulant_graph(sites, range(1, k + 1), nx.DiGraph) if directed else nx.hkn_harary_graph(k, sites)
    )
    for u, v in ring.edges:
        if not directed or (v - u) % sites <= k:
            graph.add_edge(order[u], order[v], cost=draw.uniform(500, 1500), existing=u == 0)
    members = draw.sample(range(sites), 8)
    problem = {
        "all": {"k": k},
        "subset": {"k": k, "terminals": members},
        "out": {"k": k, "root": members[0]},
        "rooted": {"requirements": [(members[0], v, 1 + i % k) for i, v in enumerate(members[1:])]},
        "pairs": {"requirements": [(u, v, k) for u, v in zip(members[::2], members[1::2], strict=True)]},
    }[shape]
    return graph, problem | {"connectivity": connectivity, "max_degree": k + 1}


@each_kind
def test_small_cases_get_a_design_and_a_valid_bound(kind, no_lp):
    for seed in range(10, 16):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, **kind)
        if optimum := oracle.optimum(graph, problem):
            cost, bound = built(graph, problem)
            assert bound <= optimum <= cost


@each_kind
def test_one_spare_port_is_enough_for_a_design_and_a_bound_above_zero(kind, no_lp):
    for k in (1, 2, 3):
        cost, bound = built(*planted(k, k, **kind))
        assert 0 < bound <= cost


@pytest.mark.parametrize(
    "problem",
    [
        pytest.param(
            {"k": 3, "terminals": range(10), "max_degree": 4},
            marks=pytest.mark.xfail(reason="the formulation with triangles leaves 4% here", strict=True),
        ),
        {"requirements": [(v, v + 6, 1) for v in range(6)], "max_degree": 3},
        {"requirements": [(0, v, 3 if v < 8 else 1) for v in range(1, 40)], "max_degree": 4},
    ],
    ids=["relays", "forest", "mixed"],
)
def test_odd_needs_are_certified_closely(problem, no_lp):
    cost, bound = built(plane(110, neighbours=9), problem, polish=1)
    assert bound <= cost <= 1.03 * bound


def grown(graph, problem):
    run = Run(instance_of(graph, problem), Effort(), np.random.default_rng(0), "highs", NEVER, None)
    GROWTH_BOUND.attempt(run)
    return run.bound


@each_kind
def test_grown_moats_prove_no_more_than_the_lp(kind):
    for seed in range(3):
        graph, problem = random_case(seed, sites=6, k=1 + seed, ports=False, **kind)
        if (relaxed := oracle.optimum(graph, problem, relaxed=True)) is not None:
            assert grown(graph, problem) <= relaxed


def test_a_moat_counts_as_often_as_its_terminals_need_paths_to_the_outside():
    graph = nx.MultiGraph()
    graph.add_edges_from(list(nx.path_graph(12).edges) * 2, cost=1)
    problem = {"requirements": [(0, 3, 2), (9, 11, 1)], "connectivity": "edge"}
    assert grown(graph, problem) == pytest.approx(2 * 3 + 2)
