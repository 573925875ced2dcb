"""Auletta's start, rogue sets and the fallback."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbrace
from reductions.leaves import Rounding
from reductions.paper.cheriyan_vegh import CheriyanVegh, enough_nodes, rogue_set
from solvers.rounding import Rule
from tests import oracle
from tests.reductions.generated import cases, completed, each_k, seeded
from tests.reductions.sequential import check_ratio, solved


class Stalling(CheriyanVegh):
    """It buys only whole edges, so that it stalls at every vertex that has none."""

    @staticmethod
    def _rule(instance, context):
        return Rule(1, 0, 0)


def triangles(count):
    """Return a network with k = n - 5 whose existing links lack only those of `count` octahedra.

    An octahedron is three pairs of sites. Each pair is a rogue set that needs one link to the other
    two, so the LP buys half a link between each two pairs.
    """
    graph = nx.complete_graph(6 * count + 5)
    for u, v, link in graph.edges(data=True):
        missing = v < 6 * count and u // 6 == v // 6 and u // 2 != v // 2
        link.update(existing=not missing, cost=missing * (10 + u / 7 + v / 11))
    return graph, {"k": len(graph) - 5}


def stalls(run):
    return [call for call in run.calls if call.solution.stall is not None]


@each_k
@seeded(12)
@given(data=st.data())
def test_ratio(k, data):
    graph, problem = data.draw(cases(k, "all"))

    def ratio(run):
        assert not stalls(run)
        steps = 1 + run.calls[-1].requirement.spanning
        return steps * (4 if "max_degree" in problem else 2), lambda key, v, b: 6 * b + 5 * k + 5

    check_ratio(CheriyanVegh(), graph, problem, ratio)


def test_the_thresholds_of_theorem_1_5():
    assert [enough_nodes(k, bounded=False) for k in (2, 3, 4)] == [3, 12, 34]
    assert [enough_nodes(k, bounded=True) for k in (2, 3, 4)] == [8, 33, 88]


@pytest.mark.parametrize("k", [2, 3, 4])
def test_aulettas_roots_are_one_batch_of_whole_designs(k):
    graph = completed([], 7, seed=k)
    roots = solved(CheriyanVegh(), graph, {"k": k}).batches[0]
    assert [call.requirement.root for call in roots] == list(graph)
    for call in roots:
        network = call.problem.instance.network
        out, into = network.degrees(call.solution.edges)
        assert (out[call.requirement.root], into[call.requirement.root]) == (k, 0)
        assert network.total(call.solution.edges) == pytest.approx(call.solution.bound)
    assert min(call.solution.bound for call in roots) <= 2 * oracle.optimum(graph, {"k": k})


def test_roots_that_cannot_have_degree_k_are_skipped():
    graph = nx.complete_bipartite_graph(2, 4)
    nx.set_edge_attributes(graph, 1, "cost")
    roots = solved(CheriyanVegh(), graph, {"k": 2}).batches[0]
    assert [call.solution.found for call in roots] == [False, False, True, True, True, True]


def test_rounding_completes_what_out_connectivity_leaves():
    run = solved(CheriyanVegh(), *triangles(1))
    assert isinstance(run.calls[-1].problem, Rounding)
    assert run.calls[-1].requirement.spanning
    assert not stalls(run)
    assert run.solution.guarantee.cost_factor == 4


def test_after_a_stall_the_second_root_avoids_the_rogue_set():
    graph, problem = triangles(1)
    run = solved(Stalling(), graph, problem)
    (stall,) = stalls(run)
    rogue = rogue_set(stall.problem.instance, stall.solution)
    assert rogue in ([0, 1], [2, 3], [4, 5])
    second = next(call for call in run.calls if getattr(call.taker, "name", "") == "bidirect")
    network = second.problem.instance.network
    anchors = set(network.head[network.tail == len(graph)].tolist())
    assert len(anchors) == problem["k"]
    assert anchors.isdisjoint(rogue)
    assert run.solution.notes == ("rounding stalled; avoided 2 rogue sites",)
    assert run.solution.guarantee.cost_factor <= 6


def test_with_degree_bounds_a_stall_costs_one_more_root():
    graph, problem = triangles(1)
    run = solved(Stalling(), graph, problem | {"max_degree": len(graph)})
    assert stalls(run)
    assert 8 <= run.solution.guarantee.cost_factor <= 12


def test_it_passes_to_external_out_connectivity_when_the_rogue_sets_leave_no_room():
    graph, problem = triangles(3)
    design = netbrace.solve(
        graph, netbrace.Problem(**problem, max_degree=22), method="paper", stages=[Stalling]
    )
    assert design.stages[0].notes == (
        "too few sites outside the rogue sets: passed to external-out-connectivity",
    )
    assert ("external-out-connectivity", 1) in [(stage.name, stage.depth) for stage in design.stages]
    paths = oracle.path_counter(graph, problem, [(link.source, link.target) for link in design.edges])
    assert all(paths(u, v) >= problem["k"] for u, v, existing in graph.edges(data="existing") if not existing)
