"""Extreme inputs on their way to the solvers."""

import time

import attrs
import networkx as nx
import pytest

import netbrace
from netbrace import InputError, Problem
from netbrace.solving.translation import translate
from solvers.runtime.clock import Stopped
from tests.cases import plane


def test_very_many_requirements_heed_the_time_limit():
    graph = nx.cycle_graph(400)
    problem = Problem(requirements=[(u, v, 1) for u in graph for v in range(u)])
    topology = netbrace.solve(graph, Problem(k=1), improve=0).topology
    with pytest.raises(Stopped):
        translate(topology, problem, False, deadline=time.monotonic())
    design = netbrace.solve(graph, problem, time_limit=0)
    assert (design.status, design.stopped, design.problem.k) == ("no_design", "time_limit", None)
    assert [d.status for d in netbrace.sweep(graph, problem, max_degree=[2, 3], time_limit=0)] == [
        "no_design"
    ] * 2


def test_requirements_take_the_topologys_own_names():
    design = netbrace.solve(nx.cycle_graph(4), Problem(requirements=[("0", 2.0, 1)]))
    assert repr(design.problem.requirements) == "((0, 2, 1),)"
    assert design.needs == {0: 1, 2: 1}


@pytest.mark.parametrize("who", [{}, {"root": 0}, {"hubs": range(20)}, {"terminals": [1, 2]}])
@pytest.mark.parametrize("all_pairs", [False, True])
def test_a_k_far_above_the_sites_is_infeasible(who, all_pairs):
    design = netbrace.solve(plane(60, neighbours=4), Problem(k=1_000_000, **who), all_pairs=all_pairs)
    assert (design.status, design.witness.cut.required) == ("infeasible", 1_000_000)


@pytest.mark.parametrize(("connectivity", "paths"), [("node", 2), ("edge", 4)])
def test_such_a_k_from_hubs_is_checked_and_lowered_as_it_was_asked(connectivity, paths):
    graph, problem = nx.complete_graph(5), Problem(k=1_000_000, hubs=[0, 1], connectivity=connectivity)
    design = netbrace.solve(graph, problem, best_effort=True)
    assert [(s.target, s.required, s.paths) for s in design.shortfalls] == [
        (v, 10**6, paths) for v in (2, 3, 4)
    ]
    assert netbrace.verify(graph, design, attrs.evolve(problem, k=paths))
    cut = netbrace.verify(graph, design, problem).weakest[0]
    assert (cut.required, cut.paths) == (1_000_000, paths)


def test_ctrl_c_before_the_solvers_start_is_a_result(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("netbrace.solving.translation.needs_of", interrupted)
    designs = [netbrace.solve(nx.cycle_graph(4)), *netbrace.sweep(nx.cycle_graph(4), k=[1, 2])]
    assert [(d.status, d.stopped) for d in designs] == [("no_design", "interrupt")] * 3


def test_costs_below_the_stated_limit_are_refused():
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, 1e-100, "cost")
    assert netbrace.solve(graph).cost == pytest.approx(4e-100, rel=1e-12, abs=0)
    graph[1][2]["cost"] = 9e-101
    with pytest.raises(InputError, match=r"link 1 - 2 costs 9e-101.*at least 1e-100"):
        netbrace.solve(graph)


def test_an_infeasible_result_leads_with_a_doubt_about_the_reading():
    topology = netbrace.solve(nx.path_graph(3), Problem(k=1)).topology
    doubtful = attrs.evolve(topology, doubts=("two names look alike",))
    lead = "The input may have been misread: two names look alike."
    assert netbrace.solve(doubtful).witness.message.startswith(f"{lead} Even with")
    assert netbrace.sweep(doubtful, k=[2]).rows[0].note.startswith(lead)
    summary = netbrace.verify(doubtful).summary()
    assert summary.index(lead) < summary.index("only 1 path")
    assert lead not in netbrace.verify(doubtful, problem=Problem(k=1)).summary()
