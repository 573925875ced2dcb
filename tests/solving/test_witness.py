"""What a result says when the candidates or the ports do not suffice."""

import networkx as nx
import pytest

import netbrace
from netbrace import Problem
from tests import oracle
from tests.cases import each_kind, plane, random_case


def parts(graph, cut):
    """Tell whether losing the cut's sites and links leaves its pair without a path."""
    lost = {link.index for link in cut.links}
    rest = nx.DiGraph() if graph.is_directed() else nx.Graph()
    rest.add_nodes_from(graph)
    rest.add_edges_from(link for i, link in enumerate(graph.edges()) if i not in lost)
    rest.remove_nodes_from(cut.sites)
    return not nx.has_path(rest, cut.source, cut.target)


def thinned(seed, kind):
    graph, problem = random_case(f"{seed}{kind}", k=3, ports=False, **kind)
    graph.remove_edges_from(list(graph.edges)[::2])
    return graph, problem


@each_kind
def test_a_cut_parts_a_pair_with_fewer_losses_than_it_needs_paths(kind):
    cases = (thinned(seed, kind) for seed in range(50))
    graph, problem = next(case for case in cases if not oracle.meets(*case, list(case[0].edges())))
    cut = netbrace.solve(graph, Problem(**problem)).witness.cut
    needs = {(u, v, k) for u, v, k in oracle.demands(graph, problem)}
    needs |= set() if graph.is_directed() else {(v, u, k) for u, v, k in needs}
    assert (cut.source, cut.target, cut.required) in needs
    assert len(cut.sites) + len(cut.links) == cut.paths < cut.required
    assert not set(cut.sites) & oracle.unfailing(graph, problem)
    assert parts(graph, cut)


@each_kind
def test_the_raised_port_limits_would_do(kind):
    cases = (random_case(f"{seed}{kind}", sites=6, **kind) for seed in range(200))
    graph, problem = next(
        (graph, problem)
        for graph, problem in cases
        if oracle.meets(graph, problem, list(graph.edges())) and oracle.optimum(graph, problem) is None
    )
    witness, limits = netbrace.solve(graph, Problem(**problem)).witness, oracle.limits(graph, problem)
    assert witness.kind == "ports"
    for need in witness.ports:
        assert limits[need.bound, need.site] == need.limit < need.needs
        graph.nodes[need.site][need.bound] = need.needs
    assert oracle.optimum(graph, problem) is not None


@each_kind
def test_best_effort_gives_each_pair_what_the_candidates_have_at_least_cost(kind):
    graph, problem = thinned(0, kind)
    paths = oracle.path_counter(graph, problem, list(graph.edges()))
    wanted = oracle.demands(graph, problem)
    possible = problem | {"requirements": [(u, v, min(k, paths(u, v))) for u, v, k in wanted]}
    design = netbrace.solve(graph, Problem(**problem), best_effort=True)
    oracle.check_design(graph, possible, design)
    assert design.cost == pytest.approx(oracle.optimum(graph, possible))
    pair = tuple if graph.is_directed() else frozenset
    short = {(pair((u, v)), paths(u, v)) for u, v, k in wanted if paths(u, v) < k}
    assert {(pair((s.source, s.target)), s.paths) for s in design.shortfalls} == short


def test_a_site_without_coordinates_is_named_as_the_cause():
    graph = plane(6, neighbours=2)
    graph.add_edge(0, "island", cost=5)
    design = netbrace.solve(graph, upgrade=True)
    assert "island has no coordinates" in design.witness.message
