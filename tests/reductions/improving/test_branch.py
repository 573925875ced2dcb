"""The proof in rounds of subtrees, with so little work a round that small cases need many."""

import pytest

import netbrace
from netbrace import Problem
from reductions.leaves import Leaf, Subtrees
from solvers.lp.relaxation import Relaxation
from solvers.runtime.clock import Clock
from tests import oracle
from tests.cases import each_kind, plane, random_case

TIGHT = Problem(k=3, max_degree=4)


@pytest.fixture
def short_rounds(monkeypatch):
    """Leave all of the proof to `branch`, a node at a time and with no cuts."""
    monkeypatch.setattr("reductions.improving.branch._WORK", 1)
    monkeypatch.setattr("reductions.improving.direct_rounding._TREE_WORK", 0)
    monkeypatch.setattr("solvers.heuristics.run.FAMILIES", ())


@pytest.fixture
def subtrees(monkeypatch):
    """The subtrees that really run."""
    ran, run = [], Leaf.run

    def counting(leaf, *rest):
        ran.extend([leaf] * isinstance(leaf, Subtrees))
        return run(leaf, *rest)

    monkeypatch.setattr(Leaf, "run", counting)
    return ran


@each_kind
def test_alone_it_proves_the_optimum(kind, short_rounds):
    graph, problem = random_case(f"branch{kind}", sites=7 - kind["directed"], **kind)
    design = netbrace.solve(graph, Problem(**problem), method="paper", stages=["branch"])
    assert design.status in ("optimal", "infeasible")
    assert design.cost == pytest.approx(oracle.optimum(graph, problem))


@pytest.mark.parametrize("neighbours", [None, 12], ids=["all pairs", "listed"])
def test_many_rounds_prove_what_one_search_does(request, subtrees, neighbours):
    graph = plane(40, 2, neighbours)
    best = netbrace.solve(graph, TIGHT, method="exact")
    request.getfixturevalue("short_rounds")
    design = netbrace.solve(graph, TIGHT, method="exact", improve=0)
    assert (design.status, design.cost) == ("optimal", pytest.approx(best.cost, rel=1e-9))
    assert len(subtrees) > 5


def test_the_root_lp_is_built_once(short_rounds, subtrees, monkeypatch):
    begun, begin = [], Relaxation._begin
    monkeypatch.setattr(Relaxation, "_begin", lambda lp: begun.append(lp) or begin(lp))
    netbrace.solve(plane(36, 2), TIGHT, method="exact", improve=0)
    assert len(begun) == 1 < len(subtrees)


def test_a_stopped_proof_goes_on_where_it_stopped(short_rounds, subtrees, tmp_path, monkeypatch):
    def solve(**options):
        subtrees.clear()
        return netbrace.solve(plane(36, 2), TIGHT, method="exact", improve=0, **options), len(subtrees)

    monkeypatch.setattr("dask.system.CPU_COUNT", 1)
    whole, count = solve()
    with monkeypatch.context() as patch:
        check = Clock.check
        patch.setattr(Clock, "check", lambda c: (len(subtrees) > count // 2 and c.stop()) or check(c))
        half, before = solve(checkpoint=tmp_path)
    resumed, after = solve(checkpoint=tmp_path)
    assert (half.status, half.stopped) == ("feasible", "time_limit")
    assert half.lower_bound <= whole.cost
    assert (resumed.status, resumed.edges) == ("optimal", whole.edges)
    assert before + after == count + 1
