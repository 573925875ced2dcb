"""Stages put ahead of a method's own: built in, from a module, from an entry point, and wrong."""

import json
import re
import sys
from pathlib import Path

import attrs
import networkx as nx
import numpy as np
import pytest

import netbrace
import netbrace.stages
from netbrace.cli import main
from netbrace.stages import Combiner, Cover, Improve, Paths, Solution, Stage, Subproblem, SubsetKConnectivity
from pipeline.catalogue import BUILT_IN
from reductions.solution import Guarantee
from tests import oracle
from tests.cases import plane

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs" / "writing-a-stage.md").read_text(encoding="utf-8")
SUBSET = {"k": 2, "terminals": [0, 1, 2, 3, 4, 5], "max_degree": 4}


@pytest.fixture
def graph():
    return plane(10, neighbours=5)


@pytest.fixture
def examples(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")


@pytest.fixture
def announced(tmp_path, monkeypatch, examples):
    """An installed package that announces a good stage and a broken one."""
    package = tmp_path / "greedy-1.0.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: greedy\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text(
        "[netbrace.stages]\ngreedy-paths = greedy_paths:GreedyPaths\nbroken = greedy_paths:Missing\n"
    )
    monkeypatch.syspath_prepend(tmp_path)


def solve(graph, problem, *stages, method="paper"):
    design = netbrace.solve(graph, netbrace.Problem(**problem), method=method, stages=stages)
    oracle.check_design(graph, problem, design)
    return design


def tree(design):
    return [(stage.depth, stage.name) for stage in design.stages]


def test_a_stage_replaces_the_one_at_the_top(graph):
    assert tree(solve(graph, {"k": 2}))[0] == (0, "external-out-connectivity")
    assert tree(solve(graph, {"k": 2}, "cheriyan-vegh")) == [(0, "cheriyan-vegh")]


def test_a_stage_replaces_one_below(graph):
    subset = (0, "subset-k-connectivity")
    assert tree(solve(graph, SUBSET, subset[1])) == [subset, (1, "rooted-augmentation")]
    assert tree(solve(graph, SUBSET, subset[1], "chuzhoy-khanna")) == [subset, (1, "chuzhoy-khanna")]


def test_a_stage_replaces_a_solver_two_levels_down(graph, examples):
    design = solve(graph, SUBSET, SubsetKConnectivity(), "rooted-augmentation", "greedy_paths:GreedyPaths")
    assert tree(design) == [(0, "subset-k-connectivity"), (1, "rooted-augmentation"), (2, "greedy-paths")]
    assert design.guarantee.cost_factor is not None


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("name", ["chuzhoy-khanna", "bidirect", "mader-rebalancing"])
def test_the_other_methods_start_from_the_stage_and_keep_the_bounds(graph, method, name):
    design = solve(graph, {"k": 2, "max_degree": 3}, name, method=method)
    assert name in [stage.name for stage in design.stages]
    assert not design.degree_excess
    assert method == "auto" or design.status == "optimal"


def test_a_stage_that_takes_a_design_replaces_local_improvement(graph):
    class Keep(Stage):
        name = "keep"

        def refusal(self, problem):
            return None if isinstance(problem, Improve) else "it takes a design"

        def reduce(self, problem, context):
            return Solution(problem.design.edges)

    assert tree(solve(graph, {"k": 2}, Keep, method="auto")) == [
        (0, "construct"),
        (0, "direct-rounding"),
        (0, "keep"),
    ]


def test_the_example_takes_what_paper_refuses(examples):
    graph = nx.DiGraph(plane(10, neighbours=5))
    design = solve(graph, {"requirements": [(0, 1, 2), (2, 3, 3)]}, "greedy_paths:GreedyPaths")
    assert design.guarantee.cost_factor == design.stages[0].subproblems == 2


def test_the_example_runs_as_its_docstring_says(monkeypatch, capfd):
    source = (ROOT / "examples" / "greedy_paths.py").read_text(encoding="utf-8")
    assert re.findall(r"^(?:from|import) (\S+)", source, re.MULTILINE) == ["netbrace.stages"]
    monkeypatch.chdir(ROOT / "examples")
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "greedy_paths", raising=False)
    assert main(re.search(r"netbrace (solve .*)", source)[1].split()) == 0
    assert "greedy-paths" in capfd.readouterr().out


def test_an_entry_point_gives_a_stage_its_name(graph, announced):
    assert tree(solve(graph, SUBSET, "greedy-paths")) == [(0, "greedy-paths")]


def test_the_listing_shows_every_stage_and_warns_of_a_broken_one(announced, capfd):
    assert main(["stages", "--json"]) == 0
    printed = capfd.readouterr()
    listed = json.loads(printed.out)
    assert [stage["name"] for stage in listed] == [*BUILT_IN, "greedy-paths"]
    assert all(stage["takes"] and stage["emits"] and stage["guarantees"] for stage in listed)
    assert "'broken' cannot be loaded" in printed.err
    assert main(["stages"]) == 0
    assert re.search(r"^bidirect\n  takes +undirected", capfd.readouterr().out, re.MULTILINE)


@pytest.mark.parametrize(
    ("wanted", "message"),
    [
        ("bidirekt", "did you mean 'bidirect'"),
        ("zzz", "`netbrace stages` lists them"),
        ("no_such_module:Stage", "cannot be loaded: ModuleNotFoundError"),
        ("json:JSONDecoder", "is no stage"),
        ("netbrace.stages:Stage", "cannot be loaded: TypeError"),
    ],
)
def test_a_stage_that_cannot_be_found(graph, wanted, message):
    with pytest.raises(netbrace.InputError, match=message):
        solve(graph, SUBSET, wanted)


@pytest.mark.parametrize("method", ["paper", "auto", "exact"])
@pytest.mark.parametrize(
    ("stages", "reason"),
    [
        (["cheriyan-vegh"], "cheriyan-vegh accepts nothing in this run: not all pairs of sites"),
        (["pairwise-paths", "chuzhoy-khanna"], "chuzhoy-khanna accepts nothing in this run: "),
    ],
)
def test_a_stage_that_accepts_nothing_is_an_error_that_says_why(graph, method, stages, reason):
    with pytest.raises(netbrace.InputError, match=reason):
        solve(graph, SUBSET, *stages, method=method)


def _all_edges(problem, factor, degree, nodes=None):
    limits = np.full(nodes or problem.instance.network.nodes, degree)
    return Solution(problem.instance.listed, Guarantee(factor, limits, limits), bound=1.0)


def _emitting(change):
    def reduce(problem):
        merged = Combiner(problem.instance)
        merged.add(*(yield [change(problem)]))
        return merged.solution()

    return reduce


@pytest.mark.parametrize(
    ("reduce", "message"),
    [
        (lambda problem: Solution(problem.instance.listed[:2]), "does not give every pair its paths"),
        (lambda problem: Solution([10**6]), "has a link that is no candidate"),
        (lambda problem: Solution(problem.instance.network.listed), "is there already"),
        (lambda problem: _all_edges(problem, np.inf, 1), "exceeds the degrees that it guarantees"),
        (lambda problem: _all_edges(problem, 2, 99), "costs more than it guarantees"),
        (lambda problem: _all_edges(problem, np.inf, 99, nodes=3), "one degree limit for each site"),
        (lambda problem: iter(()), "returned NoneType, not a Solution"),
        (lambda problem: 1 / 0, "ZeroDivisionError"),
        (_emitting(lambda problem: Cover.among(problem.instance, [0, -1], 1)), "-1 is not one of the nodes"),
        (_emitting(lambda problem: Paths.between(problem.instance, 0, 99, 1)), "99 is not one of the nodes"),
        (_emitting(lambda problem: "paths"), "no subproblem"),
        (_emitting(lambda problem: Subproblem(problem.instance)), "a subproblem that nothing takes"),
        (_emitting(lambda problem: attrs.evolve(problem, route="nowhere")), "there is no such stage"),
        (_emitting(lambda problem: attrs.evolve(problem, route="cheriyan-vegh")), "not all pairs of sites"),
        (_emitting(lambda problem: Cover.between(problem.instance, 0, 1, 50, element=True)), "no solution"),
    ],
)
def test_a_wrong_stage_is_caught_and_named_below_another(graph, reduce, message):
    class Wrong(Stage):
        name = "wrong"

        def refusal(self, problem):
            return None if problem.instance.requirement.root is not None else "it needs a root"

        def reduce(self, problem, context):
            return reduce(problem)

    with pytest.raises(netbrace.SolverError, match=f"the stage wrong .*{message}"):
        solve(graph, SUBSET, "subset-k-connectivity", Wrong)


def test_a_directed_subproblem_needs_someone_to_take_it():
    class OnePair(Stage):
        name = "one-pair"

        def refusal(self, problem):
            return None

        def reduce(self, problem, context):
            (nothing,) = yield [Cover.among(problem.instance, [0], 2)]
            assert not len(nothing.edges)
            yield [Cover.between(problem.instance, 0, 1, 2)]

    with pytest.raises(netbrace.SolverError, match="one-pair emitted general directed requirements"):
        solve(nx.complete_graph(5, nx.DiGraph), {"k": 2}, OnePair)


def test_a_claimed_bound_and_factor_give_way_to_the_lp(graph):
    class Boastful(Stage):
        name = "boastful"

        def refusal(self, problem):
            return None

        def reduce(self, problem, context):
            return attrs.evolve(_all_edges(problem, 1, 99), bound=1e9)

    design = solve(graph, SUBSET, Boastful)
    assert design.lower_bound == solve(graph, SUBSET).lower_bound
    assert design.guarantee.cost_factor == pytest.approx(design.cost / design.lower_bound)
    assert "factor of 1 does not hold against the LP" in design.stages[0].notes[0]


def test_the_guides_code_runs_and_gives_what_it_says(capsys):
    blocks = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)
    exec("\n".join(blocks), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", "\n".join(blocks), re.MULTILINE)


def test_the_guide_documents_every_export():
    assert [name for name in netbrace.stages.__all__ if f"`{name}" not in GUIDE] == []


def test_the_map_of_the_paper_names_files_and_tests_that_exist():
    text = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    cited = re.findall(r"`((?:reductions|solvers|pipeline|netbrace|tests)/\S+?\.py)`", text)
    assert len(cited) > 20
    assert [path for path in cited if not (ROOT / path).is_file()] == []
