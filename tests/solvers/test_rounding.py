"""Iterative rounding, against the paper's theorems and the oracle's LP."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbrace
from solvers.lp.model import biset_model
from solvers.rounding import Rule, relaxation_for, round_iteratively
from solvers.runtime.clock import NEVER
from tests import oracle
from tests.cases import prism, random_case
from tests.reductions.generated import seeded
from tests.reductions.sequential import instance_of

seeds, ks, backends = st.integers(0, 10**6), st.integers(1, 4), st.sampled_from(["highs", "cbc"])


def check_theorem(graph, problem, factor, limit, **options):
    """Check cost <= `factor` x LP, and new links <= `limit(ports left)` at each site."""
    design = netbrace.solve(graph, netbrace.Problem(**problem), method="paper", **options)
    value = oracle.optimum(graph, problem, relaxed=True)
    if value is None:
        assert design.status == "infeasible"
        return
    oracle.check_design(graph, problem, design)
    assert design.stages == ()
    assert value - 1e-6 <= design.lower_bound <= (oracle.optimum(graph, problem) or math.inf) + 1e-6
    assert design.cost <= factor * value + 1e-6
    assert design.guarantee.cost_factor <= factor
    existing = oracle.degrees(graph, [(e.source, e.target) for e in design.edges if e.existing])
    for (key, v), bound in oracle.limits(graph, problem).items():
        if key == "max_degree":
            assert design.guarantee.degree_limits[v] <= existing[key, v] + limit(bound - existing[key, v])


def rounded(graph, problem, rule, backend="highs"):
    model = biset_model(instance_of(graph, problem))
    result = round_iteratively(relaxation_for(model, rule, backend, NEVER), rule)
    links = list(graph.edges())
    return result, [links[e] for e in result.edges]


@seeded(40)
@given(seed=seeds, k=ks, alpha=st.sampled_from([2, 3, 6]), backend=backends)
def test_directed_out_connectivity(seed, k, alpha, backend):
    graph, problem = random_case(seed, sites=6, k=k, shape="out", directed=True)
    beta = math.ceil(2 * (k - 1) / (alpha - 1)) + 1
    check_theorem(graph, problem, alpha, lambda b: alpha * b + beta, alpha=alpha, backend=backend)


@seeded(40)
@given(
    seed=seeds,
    k=ks,
    alpha=st.sampled_from([4, 5, 9]),
    shape=st.sampled_from(["all", "subset", "pairs"]),
    connectivity=st.sampled_from(["element", "edge"]),
    backend=backends,
)
def test_element_connectivity(seed, k, alpha, shape, connectivity, backend):
    graph, problem = random_case(seed, k=k, shape=shape, connectivity=connectivity)
    beta = math.ceil(4 * (k + 1) / (alpha - 2)) + 4
    check_theorem(graph, problem, alpha, lambda b: alpha * b + beta, alpha=alpha, backend=backend)


@seeded(20)
@given(seed=seeds, k=ks, directed=st.booleans())
def test_without_bounds_the_factor_is_two_or_for_digraphs_one(seed, k, directed):
    kind = {"shape": "out"} if directed else {"shape": "subset", "connectivity": "element"}
    graph, problem = random_case(seed, sites=6, k=k, directed=directed, ports=False, **kind)
    check_theorem(graph, problem, 1 if directed else 2, None)


@pytest.mark.parametrize("backend", ["highs", "cbc"])
def test_a_fractional_vertex_is_rounded(backend):
    problem = {"k": 2, "connectivity": "edge"}
    result, links = rounded(prism(), problem, Rule.unbounded(), backend)
    assert result.fractional > 0
    assert result.bound == pytest.approx(oracle.optimum(prism(), problem, relaxed=True))
    assert result.bound < oracle.optimum(prism(), problem)
    assert oracle.meets(prism(), problem, links)


def cheap_hubs(seed, kind):
    random, graph = np.random.default_rng(seed), nx.complete_graph(24, kind)
    for u, v, link in graph.edges(data=True):
        link["cost"] = int(random.integers(1, 100)) * (1 if min(u, v) < 2 else 10)
    return graph


def rounded_under_binding_bounds(kind, free, ports, rule, limit):
    """Round 20 cases whose bounds raise the LP; return how many bounds were dropped and exceeded."""
    dropped = exceeded = 0
    for seed in range(20):
        graph, problem = cheap_hubs(seed, kind), free | {"max_degree": ports}
        result, links = rounded(graph, problem, rule)
        assert result.bound > rounded(graph, free, Rule.unbounded())[0].bound
        assert oracle.meets(graph, problem, links)
        assert sum(graph.edges[link]["cost"] for link in links) <= rule.alpha * result.bound
        assert not oracle.excess(graph, {"max_degree": limit}, links)
        dropped, exceeded = dropped + result.dropped, exceeded + oracle.excess(graph, problem, links)
    return dropped, exceeded


def test_out_degree_bounds_bind_and_are_dropped():
    dropped, exceeded = rounded_under_binding_bounds(nx.DiGraph, {"k": 1, "root": 0}, 1, Rule.directed(0), 3)
    assert dropped > 0
    assert exceeded > 0


def test_undirected_bounds_bind_and_are_exceeded_within_the_theorem():
    free = {"k": 2, "connectivity": "edge"}
    assert rounded_under_binding_bounds(nx.Graph, free, 2, Rule.undirected(1), 4 * 2 + 10)[1] > 0


@pytest.mark.parametrize("k", [1, 2, 3])
def test_rounding_for_degrees_alone(k):
    graph = nx.complete_graph(80)
    nx.set_edge_attributes(graph, {link: 1 if min(link) < k else 100 for link in graph.edges}, "cost")
    problem = netbrace.Problem(k=k, connectivity="edge")
    design = netbrace.solve(graph, problem, method="paper", objective="degree")
    assert nx.edge_connectivity(design.to_networkx()) >= k
    assert design.degree_lower_bound == k
    assert design.max_degree <= 2 * design.degree_lower_bound + 1.5 * k * k + 4.5 * k + 9
    assert design.guarantee.cost_factor is None


def test_a_stall_is_an_error():
    # No theorem allows alpha = 1, and the prism's vertex has its halves for good.
    with pytest.raises(netbrace.SolverError, match="stalled"):
        rounded(prism(), {"k": 2, "connectivity": "edge"}, Rule(1, 0, 0))


def test_too_small_an_alpha_is_refused():
    problem = netbrace.Problem(k=2, connectivity="edge", max_degree=3)
    with pytest.raises(netbrace.InputError, match="alpha must be at least 4"):
        netbrace.solve(prism(), problem, method="paper", alpha=3)
