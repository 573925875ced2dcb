"""The default method as a chain of stages: what is at hand when, and putting a stage in another's place."""

import itertools

import networkx as nx
import numpy as np
import pytest

import netbrace
from netbrace import Problem
from netbrace.stages import Cover, Optimise, Solution, Stage
from solvers.lp.relaxation import Relaxation
from tests import oracle
from tests.cases import KINDS, plane

RING = {"k": 2, "max_degree": 3}


def names(design):
    return [stage.name for stage in design.stages]


def problem_of(shape, connectivity, k):
    pairs = (
        [(0, v, 1 + v % k) for v in range(1, 9)] if shape == "rooted" else [(v, v + 9, k) for v in range(5)]
    )
    who = {"all": {"k": k}, "subset": {"k": k, "terminals": range(8)}, "out": {"k": k, "root": 0}}
    return who.get(shape, {"requirements": pairs}) | {"connectivity": connectivity, "max_degree": k + 1}


@pytest.mark.parametrize(
    ("kind", "k"), [*zip(KINDS, itertools.cycle([1, 2, 3, 2, 3]), strict=False)], ids=str
)
def test_a_design_and_a_bound_are_at_hand_before_the_first_lp(monkeypatch, kind, k):
    def stopping(relaxation):
        relaxation.clock.stop()
        return step(relaxation)

    step = Relaxation.step
    monkeypatch.setattr(Relaxation, "step", stopping)
    graph = plane(24, k, neighbours=9)
    graph = nx.DiGraph(graph) if kind["directed"] else graph
    problem = problem_of(kind["shape"], kind["connectivity"], k)
    design = netbrace.solve(graph, Problem(**problem), improve=0)
    assert design.status in ("feasible", "optimal")
    assert 0 < design.lower_bound <= design.cost
    oracle.check_design(graph, problem, design)


class Everything(Stage):
    """It claims that all candidates together are the best design."""

    name = "everything"

    def __init__(self, replaces):
        self.replaces = replaces

    def refusal(self, problem):
        return None if isinstance(problem, Optimise) else "it takes a step of the default method"

    def reduce(self, problem, context):
        return Solution(problem.instance.listed, bound=1e12)


@pytest.mark.parametrize("step", ["presolve", "construct", "direct-rounding", "branch"])
def test_a_stage_takes_the_place_of_a_step_and_its_bound_is_not_believed(step, monkeypatch):
    monkeypatch.setattr("reductions.improving.direct_rounding._TREE_WORK", 0)
    monkeypatch.setattr("solvers.heuristics.run.FAMILIES", ())
    graph, problem = plane(36, 2, 7), Problem(k=3, max_degree=4)
    best = netbrace.solve(graph, problem, method="exact")
    design = netbrace.solve(graph, problem, stages=[Everything(step)])
    assert "everything" in names(design)
    assert step not in names(design)
    assert 0 < design.lower_bound <= best.cost * (1 + 1e-12)
    assert not design.degree_excess


def test_a_presolve_of_ones_own_emits_a_smaller_instance():
    class KeepFirst(Stage):
        name, replaces = "keep-first", "presolve"

        def refusal(self, problem):
            return None

        def reduce(self, problem, context):
            (rest,) = yield [Optimise(problem.instance.but(bought=[0]))]
            return Solution([0, *rest.edges], found=rest.found)

    graph = plane(12, neighbours=5)
    design = netbrace.solve(graph, Problem(k=2), method="exact", stages=[KeepFirst])
    assert (names(design)[0], design.stages[1].depth) == ("keep-first", 1)
    assert (design.status, design.cost) == ("optimal", pytest.approx(netbrace.solve(graph).cost))


def test_a_stage_for_a_step_that_does_not_exist_is_an_error():
    with pytest.raises(netbrace.InputError, match="the run has no step construkt"):
        netbrace.solve(plane(10), stages=[Everything("construkt")])


@pytest.mark.parametrize("method", ["paper", "auto"])
@pytest.mark.parametrize("name", ["presolve", "construct", "direct-rounding", "branch"])
def test_the_default_methods_stages_can_be_named(method, name):
    graph, problem = plane(20, neighbours=4), RING | {"terminals": [0, 1, 2, 3]}
    nx.add_path(graph, [0, "a", "b", 1], cost=50)
    design = netbrace.solve(graph, Problem(**problem), method=method, stages=[name])
    oracle.check_design(graph, problem, design)
    assert method == "auto" or names(design)[0] == name


def test_a_stage_can_list_near_candidates_among_all_pairs():
    class Near(Stage):
        name = "near"

        def refusal(self, problem):
            return None if isinstance(problem, Cover) else "it takes a cover"

        def reduce(self, problem, context):
            return Solution(problem.instance.candidates(5))

    graph = plane(100)
    built = netbrace.solve(graph, method="paper", stages=[Near]).to_networkx()
    points = np.array([(site["x"], site["y"]) for site in graph.nodes.values()])
    nearest = np.argsort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1:6]
    assert all(built.has_edge(u, v) for u in graph for v in nearest[u])
    assert built.size() < 10 * len(graph)


@pytest.mark.parametrize("where", ["refusal", "reduce"])
def test_an_error_in_a_stage_gives_its_file_and_line(where):
    def fail(*_):
        return np.concatenate([])

    broken = type(
        "Broken", (Stage,), {"name": "broken", "refusal": lambda *_: None, "reduce": fail, where: fail}
    )
    with pytest.raises(netbrace.SolverError) as raised:
        netbrace.solve(plane(8), stages=[broken])
    assert f"{__file__}, line {fail.__code__.co_firstlineno + 1})" in str(raised.value)


@pytest.mark.parametrize("graph", [plane(3000), nx.cycle_graph(20_000)], ids=["all pairs", "listed"])
def test_a_k_far_above_the_number_of_sites_is_infeasible_without_a_plan_of_flows(graph, monkeypatch):
    monkeypatch.delattr("solvers.graph.requirement.Requirement.plan")
    cut = netbrace.solve(graph, Problem(k=1_000_000)).witness.cut
    assert cut.paths == (graph.degree[cut.source] or len(graph) - 1)
