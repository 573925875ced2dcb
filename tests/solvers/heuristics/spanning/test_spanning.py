"""The heuristics for instances in which most nodes need paths, against the oracle and networkx."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

from solvers.graph.geometry import Geometry
from solvers.graph.instance import Instance
from solvers.graph.metric import Metric
from solvers.graph.network import Network
from solvers.graph.requirement import Requirement
from solvers.heuristics.run import Run
from solvers.heuristics.spanning import exchanges, moat_bound, tours
from solvers.heuristics.spanning.catalogue import SPANNING
from solvers.heuristics.spanning.circulants import thickened
from solvers.runtime.clock import NEVER
from solvers.runtime.effort import Effort
from tests import oracle
from tests.cases import each_kind, random_case
from tests.reductions.sequential import instance_of


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    for module in (exchanges, moat_bound, tours):
        monkeypatch.setattr(module, "FEW_NODES", 0)


def attempted(instance, polish=1.0, start=None, heuristics=SPANNING):
    """Return the run, and the highest bound that a heuristic claimed."""
    run, bounds = Run(instance, Effort(polish=polish), np.random.default_rng(0), "highs", NEVER, None), [0]
    run.prove = bounds.append
    if start is not None:
        run.keep(start)
    for heuristic in heuristics:
        if (run.best is not None or heuristic.moments.name != "IMPROVE") and heuristic.applies(run):
            heuristic.attempt(run)
    return run, max(bounds)


def placed(points, k, ports, metric=Metric.EUCLIDEAN, directed=False, **tariff):
    count = len(points)
    network = Network(count, directed, [], [], [], Geometry.of(points, metric, **tariff))
    requirement = Requirement.among(directed, np.zeros(count, bool), k, range(count))
    return Instance(network, requirement, max_degree=np.full(count, ports))


def graph_of(run):
    network = run.instance.network
    return (nx.DiGraph if network.directed else nx.Graph)(zip(*network.ends(run.best), strict=True))


@pytest.mark.parametrize("k", range(1, 8))
def test_a_thickened_ring_has_its_paths_with_the_least_degrees(k):
    for count in range(k + 1, 2 * k + 4):
        links = list(zip(*thickened(count, k, directed=False), strict=True))
        graph = nx.Graph(links)
        assert len(graph) == count and nx.node_connectivity(graph) == k
        if k > 1:
            assert len(links) == len(graph.edges) == math.ceil(k * count / 2)
            assert all(graph.degree(v) == k for v in range(1, count))


@each_kind
def test_designs_and_bounds_agree_with_the_oracle(kind):
    built = 0
    for seed in range(6):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, ports=seed != 4, **kind)
        instance, best = instance_of(graph, problem), oracle.optimum(graph, problem)
        if best is None:
            continue
        listed = list(graph.edges(data="existing"))
        for start in (None, instance.listed):
            run, bound = attempted(instance if start is None else instance.unbounded(), 0.2, start)
            assert bound <= best
            if run.best is not None:
                links = [link[:2] for i, link in enumerate(listed) if link[2] or i in run.best]
                assert oracle.meets(graph, problem, links)
                assert start is not None or not oracle.excess(graph, problem, links)
                built += 1
    assert built


@pytest.mark.parametrize("metric", list(Metric))
@pytest.mark.parametrize(("k", "ports"), [(1, 2), (2, 2), (2, 3), (3, 4)])
def test_bounds_hold_over_pairs_that_are_no_candidates(metric, k, ports, monkeypatch):
    random = np.random.default_rng(metric + k)
    points = random.random((7, 2)) * 9 + 35 * random.integers(2, size=(7, 2))
    instance = placed(points, k, ports, metric, fixed=3 * (metric % 2), rate=0.5)
    network, graph = instance.network, nx.complete_graph(7)
    pairs = network.pair_ids(*np.array(graph.edges).T)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, network.costs(pairs), strict=True)), "cost")
    monkeypatch.setattr(Instance, "candidates", lambda _: np.sort(random.choice(pairs, 12, replace=False)))
    _, bound = attempted(instance, 0.1)
    assert 0 < bound <= oracle.optimum(graph, {"k": k, "max_degree": ports, "connectivity": "edge"}) + 1e-9


def test_the_shortest_tour_of_a_grid_is_found_and_nearly_proven():
    run, bound = attempted(placed(np.array(list(itertools.product(range(14), repeat=2)), float), 2, 2))
    assert nx.is_isomorphic(graph_of(run), nx.cycle_graph(196))
    assert run.value == 196 and 195 < bound <= 196


def test_a_path_ends_at_the_sites_with_one_port():
    ports = np.full(60, 2)
    ports[[7, 31]] = 1
    run, _ = attempted(placed(np.random.default_rng(0).random((60, 2)), 1, ports))
    graph = graph_of(run)
    assert nx.is_tree(graph) and len(graph) == 60
    assert {v for v, degree in graph.degree if degree == 1} == {7, 31}


def test_a_planted_directed_tour_is_found():
    random, graph = np.random.default_rng(0), nx.complete_graph(40, nx.DiGraph)
    nx.set_edge_attributes(graph, {arc: int(random.integers(9, 100)) for arc in graph.edges}, "cost")
    nx.add_cycle(graph, random.permutation(40).tolist(), cost=9)
    for v in range(0, 40, 2):
        graph.edges[v, v + 1]["cost"] = graph.edges[v + 1, v]["cost"] = 9
    run, bound = attempted(instance_of(graph, {"k": 1, "max_degree": 1}))
    assert nx.is_strongly_connected(graph_of(run))
    assert run.value == 360 == pytest.approx(bound)


@pytest.mark.parametrize(("k", "directed"), [(3, False), (4, False), (2, True)])
def test_exchanges_keep_the_paths_and_the_degrees_and_come_near_the_bound(k, directed):
    run, bound = attempted(placed(np.random.default_rng(k).random((60, 2)), k, k, directed=directed))
    graph = graph_of(run)
    paths = oracle.path_counter(graph, {}, list(graph.edges))
    assert all(paths(u, v) == k == paths(v, u) for u in range(k) for v in range(u + 1, 60, 5))
    assert run.instance.met_by(run.best) and len(graph.edges) == k * (60 if directed else 30)
    assert run.value < 1.15 * bound


def test_a_tour_goes_through_existing_links_where_the_ports_are_used_up():
    instance = placed(np.random.default_rng(1).random((50, 2)), 2, 2)
    existing = instance.network.generated(np.arange(0, 10), np.arange(1, 11))
    run, _ = attempted(instance.keeping(existing))
    graph = graph_of(run)
    nx.add_path(graph, range(11))
    assert nx.is_isomorphic(graph, nx.cycle_graph(50))


def test_sites_at_one_spot_get_a_design():
    run, bound = attempted(placed(np.repeat([[0.0, 0], [3, 4]], 100, axis=0), 2, 2))
    assert nx.is_biconnected(graph_of(run))
    assert bound <= run.value == 10
