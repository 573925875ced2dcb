"""Time limits and Ctrl-C. The clock is stopped after a count of its checks, so that no test is timed."""

import itertools
import os
import signal

import networkx as nx
import pytest

import netbrace
from netbrace import Problem
from solvers.runtime.clock import Clock
from tests.cases import plane

PROBLEMS = [Problem(k=2, max_degree=3), Problem(k=1, max_degree=2), Problem(k=2, terminals=range(8))]


def at_check(monkeypatch, number, action):
    checks, check = itertools.count(), Clock.check

    def counting(clock):
        if next(checks) == number:
            action(clock)
        check(clock)

    monkeypatch.setattr(Clock, "check", counting)


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
@pytest.mark.parametrize("problem", PROBLEMS, ids=["rings", "path", "terminals"])
def test_a_stop_at_any_point_leaves_a_sound_result(monkeypatch, method, problem):
    graph = plane(50, seed=4)
    best, statuses, stops = netbrace.solve(graph, problem, method="exact").cost, set(), set()
    for number in (0, 2, 5, 9, 15, 25, 40, 70, 120, 200, 400):
        with monkeypatch.context() as patch:
            at_check(patch, number, Clock.stop)
            design = netbrace.solve(graph, problem, method=method)
        statuses.add(design.status)
        stops.add(design.stopped)
        assert design.lower_bound <= best * (1 + 1e-9)
        if design.status == "no_design":
            assert (design.stopped, design.edges) == ("time_limit", ())
            continue
        built = design.to_networkx()
        for u in problem.terminals[1:] if problem.terminals else ():
            assert nx.node_connectivity(built, 0, u) >= 2
        assert problem.terminals or nx.node_connectivity(built) >= problem.k
        assert design.status != "optimal" or design.cost == pytest.approx(best)
    assert "time_limit" in stops
    assert method != "paper" or "no_design" in statuses
    assert "infeasible" not in statuses


@pytest.mark.parametrize("problem", [*PROBLEMS, Problem(k=2, hubs=range(12), max_hops=(3, 4))])
def test_progress_only_ever_improves(problem):
    seen = []
    design = netbrace.solve(plane(60, seed=4), problem, progress=seen.append)
    costs = [now.cost for now in seen if now.cost] + [design.cost * (1 - 1e-9)]
    bounds = [now.bound for now in seen if now.bound]
    assert len(costs) > 1
    assert bounds
    assert costs == sorted(costs, reverse=True)
    assert bounds == sorted(bounds)
    assert bounds[-1] <= design.cost * (1 + 1e-9)


def test_a_limit_of_zero_gives_no_design():
    design = netbrace.solve(plane(50), time_limit=0)
    assert (design.status, design.stopped, design.cost) == ("no_design", "time_limit", None)


def test_best_effort_without_time_does_not_call_the_problem_infeasible():
    design = netbrace.solve(nx.path_graph(9), best_effort=True, time_limit=0)
    assert (design.status, design.stopped) == ("no_design", "time_limit")


def test_ctrl_c_returns_the_best_design_so_far():
    def interrupt(progress):
        if progress.cost and not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))

    sent, before = [], signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        design = netbrace.solve(plane(900), Problem(k=3), method="exact", progress=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (design.status, design.stopped) == ("feasible", "interrupt")
    assert 0 < design.lower_bound < design.cost
