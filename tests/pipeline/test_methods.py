"""auto and exact, against the oracle's optimum."""

import math

import networkx as nx
import pytest

import netbrace
from netbrace import Problem
from tests import oracle
from tests.cases import KINDS, each_kind, plane, prism, random_case


def solve(graph, problem, **options):
    return netbrace.solve(graph, Problem(**problem), **options)


def check_optimal(graph, problem, **options):
    design, best = solve(graph, problem, **options), oracle.optimum(graph, problem)
    if best is None:
        assert (design.status, design.cost, design.edges) == ("infeasible", None, ())
    else:
        oracle.check_design(graph, problem, design)
        assert design.status == "optimal"
        assert design.cost == design.lower_bound == pytest.approx(best)
    return design


@each_kind
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_small_cases_come_out_optimal(kind, method):
    for k in (1, 2, 3):
        graph, problem = random_case(f"{kind}{method}{k}", sites=7 - kind["directed"], k=k, **kind)
        check_optimal(graph, problem, method=method)


@each_kind
def test_cbc_finds_the_same_optima(kind, capfd):
    k = 1 + KINDS.index(kind) % 3
    check_optimal(*random_case(str(kind), sites=6, k=k, **kind), method="exact", backend="cbc")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("k", "ports"), [(1, 2), (2, 2), (3, 3)])
def test_both_back_ends_agree_where_it_takes_cuts_and_branching(k, ports):
    highs, cbc = (
        solve(plane(60, seed=k), {"k": k, "max_degree": ports}, method="exact", backend=backend)
        for backend in ("highs", "cbc")
    )
    assert highs.status == cbc.status == "optimal"
    assert highs.cost == pytest.approx(cbc.cost)


@each_kind
def test_the_first_design_has_a_valid_bound_of_at_least_the_lp(kind):
    for gap in (0, 0.5):
        graph, problem = random_case(f"{kind}{gap}", sites=7 - kind["directed"], **kind)
        design, best = solve(graph, problem, improve=0, gap=gap), oracle.optimum(graph, problem)
        if best is None:
            assert design.status in ("infeasible", "degrees_exceeded")
        else:
            oracle.check_design(graph, problem, design)
            assert oracle.optimum(graph, problem, relaxed=True) - 1e-6 <= design.lower_bound <= best + 1e-6


def test_a_wide_gap_does_not_lower_the_bound_below_the_lp():
    graph, problem = plane(80), {"k": 2, "terminals": range(8), "connectivity": "element"}
    value = solve(graph, problem, method="paper").lower_bound
    assert solve(graph, problem, gap=1).lower_bound >= value * (1 - 1e-9)


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_unit_of_cost_does_not_matter(method, scale):
    graph, problem = plane(40, neighbours=6), {"k": 2, "max_degree": 3}
    plain = solve(graph, problem, method=method)
    for *_, link in graph.edges(data=True):
        link["cost"] *= scale
    scaled = solve(graph, problem, method=method)
    assert scaled.lower_bound == pytest.approx(plain.lower_bound * scale, rel=1e-7, abs=0)
    assert scaled.cost == pytest.approx(plain.cost * scale, rel=1e-7, abs=0)


@pytest.mark.parametrize("needed", [False, True])
def test_one_huge_cost_does_not_blur_the_others(needed):
    graph, problem = plane(30, neighbours=5), {"k": 1, "max_degree": 3}
    graph.add_edge(0, "far" if needed else 29, cost=1e15)
    tree = nx.minimum_spanning_tree(graph, "cost")
    design = solve(graph, problem | {"max_degree": max(degree for _, degree in tree.degree)}, method="exact")
    assert {frozenset((e.source, e.target)) for e in design.edges} == set(map(frozenset, tree.edges))


def test_improvement_lowers_the_cost_and_a_seed_repeats_it():
    graph, problem = plane(620), {"k": 2, "max_degree": 3}
    first, design, again = (solve(graph, problem, improve=rounds, seed=3) for rounds in (0, 1, 1))
    assert design.edges == again.edges
    assert first.lower_bound < design.lower_bound <= design.cost < first.cost
    assert [stage.name for stage in design.stages][-3:] == [
        "construct",
        "direct-rounding",
        "local-improvement",
    ]
    assert design.stages[-1].subproblems > 1
    built = design.to_networkx()
    assert nx.is_biconnected(built)
    assert max(degree for _, degree in built.degree) <= 3


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_search_stops_at_the_gap(method):
    graph, problem = plane(120, seed=1), {"k": 2, "max_degree": 3}
    design, best = solve(graph, problem, method=method, gap=0.05), solve(graph, problem, method="exact")
    assert design.status == "feasible"
    assert 0 < design.gap <= 0.05 + 1e-9
    assert design.lower_bound <= best.cost <= design.cost


def test_a_graph_without_a_tour_is_proven_infeasible_although_its_lp_is_not():
    graph, problem = nx.petersen_graph(), {"k": 2, "max_degree": 2}
    assert solve(graph, problem, method="paper").status == "degrees_exceeded"
    assert solve(graph, problem, method="exact").status == "infeasible"


def test_three_ports_cannot_give_an_odd_number_of_sites_three_paths():
    graph, problem = plane(61), {"k": 3, "max_degree": 3}
    (need,) = solve(graph, problem, improve=0).witness.ports
    assert need.needs == 4
    graph.nodes[need.site]["max_degree"] = 4
    assert solve(graph, problem).status == "optimal"


def test_without_a_design_in_the_ports_the_least_excess_is_returned(monkeypatch):
    # With no work for a tree, nothing proves that this graph has no tour.
    monkeypatch.setattr("solvers.search.loop._WORK_TO_FIND_ANY", 0)
    graph, problem = nx.generalized_petersen_graph(17, 2), {"k": 2, "max_degree": 2}
    nx.set_edge_attributes(graph, 1, "cost")
    design = solve(graph, problem, improve=0, alpha=2)
    oracle.check_design(graph, problem, design)
    assert design.status == "degrees_exceeded"
    assert sum(design.degree_excess.values()) == 2


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("kind", KINDS[::4], ids=str)
def test_the_degree_objective_finds_the_least_degree_and_then_the_least_cost(method, kind):
    graph, problem = random_case(f"{kind}{method}", sites=6, ports=False, **kind)
    optima = ((d, oracle.optimum(graph, problem | {"max_degree": d})) for d in range(12))
    degree, best = next(((d, cost) for d, cost in optima if cost is not None), (None, None))
    design = solve(graph, problem, method=method, objective="degree")
    assert (design.max_degree, design.degree_lower_bound) == (degree, degree)
    assert design.status == ("infeasible" if best is None else "optimal")
    assert design.cost == pytest.approx(best)


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
def test_degenerate_inputs(method):
    def outcome(graph, **problem):
        design = solve(graph, problem, method=method)
        return design.status, design.cost

    free, built = prism(), prism()
    nx.set_edge_attributes(free, 0, "cost")
    nx.set_edge_attributes(built, True, "existing")
    assert outcome(nx.empty_graph(1)) == outcome(prism(), terminals=[0]) == ("optimal", 0)
    assert outcome(free) == outcome(built, k=3) == outcome(prism(), requirements=[]) == ("optimal", 0)
    assert outcome(nx.MultiGraph([(0, 1), (0, 1)])) == ("optimal", 2)
    assert outcome(nx.path_graph(2)) == outcome(prism(), k=10**6) == ("infeasible", None)
    assert outcome(prism(), max_degree=0) == outcome(built, max_degree=2) == ("infeasible", None)


def test_sites_in_one_place_and_on_one_line():
    graph = nx.Graph()
    graph.add_nodes_from((v, {"x": v // 2, "y": 0}) for v in range(100))
    design = solve(graph, {"k": 1, "max_degree": 2})
    assert (design.status, design.cost) == ("optimal", 49)


def test_the_graph_is_not_changed_and_nothing_is_printed(capfd):
    graph = prism()
    netbrace.solve(graph)
    assert nx.utils.graphs_equal(graph, prism())
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "best"}, "method must be auto, paper or exact"),
        ({"objective": "ports"}, "objective must be"),
        ({"gap": -1}, "gap must be"),
        ({"gap": math.nan}, "gap must be"),
        ({"time_limit": "1"}, "time limit must be"),
        ({"seed": 0.5}, "seed must be"),
        ({"alpha": 1}, "alpha must be"),
        ({"backend": "gurobi"}, "backend must be"),
        ({"problem": {"k": 2}}, "must be a netbrace.Problem"),
        ({"problem": Problem(root="nowhere")}, "unknown root"),
        ({"problem": Problem(max_in_degree=2)}, "only to a directed network"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(netbrace.InputError, match=cause):
        netbrace.solve(prism(), **options)
