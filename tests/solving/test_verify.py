"""`verify` on anyone's design, and `round_bisets` on anyone's function."""

import itertools
import random

import networkx as nx
import pytest

import netbrace
from netbrace import Problem
from tests import oracle
from tests.cases import each_kind, prism, random_case


@each_kind
def test_the_verdict_is_the_oracles(kind):
    verdicts = set()
    for seed in range(16):
        graph, problem = random_case(seed, k=1 + seed % 3, ports=seed % 2, **kind)
        draw = random.Random(seed)
        share = draw.choice([0.2, 0.6, 0.9])
        links = [(u, v) for u, v, built in graph.edges(data="existing") if built or draw.random() < share]
        check = netbrace.verify(graph, links, Problem(**problem))
        # Among parallel candidates, an existing link may be added to the one that was matched.
        links = [(link.source, link.target) for link in check.edges]
        within = "degrees_exceeded" if oracle.excess(graph, problem, links) else "feasible"
        assert check.status == (within if oracle.meets(graph, problem, links) else "infeasible")
        assert bool(check) == (check.status == "feasible")
        paths = oracle.path_counter(graph, problem, links)
        for cut in check.weakest:
            assert paths(cut.source, cut.target) == cut.paths <= cut.required - (check.status == "infeasible")
        routes = check.paths(0, 1)
        assert len(routes) == paths(0, 1)
        inner = [v for route in routes for v in route[1:-1] if v not in oracle.unfailing(graph, problem)]
        assert len(inner) == len(set(inner))
        assert all(graph.has_edge(*step) for route in routes for step in itertools.pairwise(route))
        verdicts.add(check.status)
    assert len(verdicts) > 1


def test_costs_come_from_the_input():
    design = nx.Graph(nx.cycle_graph([0, 1, 2, 5, 4, 3]))
    nx.set_edge_attributes(design, 0, "cost")
    check = netbrace.verify(prism(), design)
    assert (check.status, check.cost) == ("feasible", 42)


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ([(0, 4)], "no candidate"),
        ([(0, 1), (1, 0)], "more often than the input offers it"),
        ([(0, 9)], "unknown site"),
        ([0], "must be a pair"),
        (7, "must be a Design"),
    ],
)
def test_a_design_that_does_not_fit_the_input_is_refused(design, cause):
    with pytest.raises(netbrace.InputError, match=cause):
        netbrace.verify(prism(), design)


def odd_cuts(sites, odd):
    """The oracle of a T-join: every set with an odd number of the sites `odd` needs a link."""

    def violated(links):
        for size in range(1, len(sites)):
            for inner in map(set, itertools.combinations(sites, size)):
                crossing = sum(x for u, v, x in links if (u in inner) != (v in inner))
                if len(inner & odd) % 2 and crossing < 1 - 1e-6:
                    yield inner, [], 1

    return violated


@pytest.mark.parametrize("max_degree", [None, 1])
def test_a_users_own_function_is_rounded(max_degree):
    graph = nx.relabel_nodes(prism(), dict(enumerate("abcdef")))
    violated = odd_cuts("abcdef", set("abcd"))
    result = netbrace.round_bisets(graph, violated, gamma=0, max_degree=max_degree)
    assert not list(violated([(link.source, link.target, 1) for link in result.edges]))
    assert result.lower_bound == pytest.approx(11)
    assert result.cost <= result.cost_factor * 11
    assert (result.cost_factor, len(result.degree_limits)) == ((4, 6) if max_degree else (2, 0))


def test_a_function_that_no_links_cover_gives_none():
    assert netbrace.round_bisets(prism(), lambda links: [([0], [], 4)], gamma=0) is None


def test_a_boundary_beyond_gamma_is_refused():
    with pytest.raises(netbrace.InputError, match="at most gamma"):
        netbrace.round_bisets(prism(), lambda links: [([0], [1], 1)], gamma=0)


def test_without_a_design_the_inputs_own_network_is_checked():
    graph = nx.cycle_graph(4)
    whole = netbrace.verify(graph)
    assert (whole.status, len(whole.edges)) == ("feasible", 4)
    assert "all listed links are checked" in whole.warnings[-1]
    nx.set_edge_attributes(graph, {link: link != (0, 3) for link in graph.edges}, "existing")
    built = netbrace.verify(graph)
    assert (built.status, len(built.edges), built.cost, built.warnings) == ("infeasible", 3, 0, ())
