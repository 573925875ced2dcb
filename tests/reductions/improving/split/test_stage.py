"""The stage `split` from the front door, with cells made small."""

import networkx as nx
import numpy as np
import pytest

import netbrace
from netbrace import Problem
from pipeline.catalogue import BUILT_IN
from reductions.improving.split.layout import along_curve
from reductions.improving.split.stage import Split
from reductions.leaves import Leaf
from reductions.problems import Improve, Optimise
from reductions.solution import UNSOLVED
from reductions.stage import Context, Stage
from solvers.runtime.clock import Clock
from tests.cases import plane
from tests.reductions.sequential import drive
from tests.solvers.heuristics.spanning.test_spanning import placed

SITES = 480


@pytest.fixture
def small_cells(monkeypatch):
    monkeypatch.setitem(BUILT_IN, "split", Split(cell=120, least=200))


def sites(count=SITES):
    return plane(count)


def without_places(graph):
    for site in graph.nodes.values():
        site.clear()
    return graph


def with_existing(graph):
    nx.add_path(graph, range(4), existing=True)
    return graph


def report(design):
    return next((stage for stage in design.stages if stage.name == "split"), None)


CASES = {
    "tour": (sites, Problem(k=2, max_degree=2)),
    "ring": (sites, Problem(k=2, max_degree=3)),
    "rooted": (sites, Problem(k=2, max_degree=3, root=7)),
    "three paths": (sites, Problem(k=3, max_degree=4)),
    "three paths and ports": (sites, Problem(k=3, max_degree=3)),
    "existing links": (lambda: with_existing(sites()), Problem(k=2, max_degree=3)),
    "listed links": (lambda: plane(SITES, neighbours=8), Problem(k=2, max_degree=3)),
    "no places": (lambda: without_places(plane(SITES, neighbours=8)), Problem(k=2, max_degree=3)),
    "relays": (lambda: plane(SITES, neighbours=8), Problem(k=2, max_degree=3, terminals=range(0, SITES, 3))),
    "tree": (sites, Problem(k=1, max_degree=3, terminals=range(0, SITES, 2))),
}


@pytest.mark.parametrize("name", CASES)
def test_cells_give_a_design_within_the_ports_and_a_bound(name, small_cells):
    make, problem = CASES[name]
    design = netbrace.solve(
        make(), problem, improve=int(problem.terminals is None), all_pairs=name == "existing links" or None
    )
    graph = nx.Graph((link.source, link.target) for link in design.edges)
    assert report(design).notes[0].startswith("4 cells")
    assert max(degree for _, degree in graph.degree) <= problem.max_degree
    members = set(problem.terminals or range(SITES))
    if problem.k == 2:
        assert any(members <= block for block in nx.biconnected_components(graph))
    elif problem.k == 3:
        assert all(nx.is_biconnected(graph.subgraph(members - {v})) for v in range(0, SITES, 9))
    assert nx.is_connected(graph) and members <= set(graph)
    assert design.lower_bound <= design.cost < 1.15 * design.lower_bound


def test_a_worker_gets_its_cell_only():
    instance = placed(np.random.default_rng(1).random((1000, 2)), 2, 3)
    run = drive(Split(cell=125, least=0), Optimise(instance), improve=1)
    assert all(len(batch) == 8 and isinstance(batch[0].taker, Leaf) for batch in run.batches)
    assert max(leaf.problem.instance.network.nodes for leaf in run.leaves()) < 200


def test_a_stop_before_any_cell_is_done_still_leaves_a_design_and_a_bound():
    instance, clock = placed(np.random.default_rng(1).random((SITES, 2)), 3, 3), Clock()
    steps = Split(cell=120, least=0).reduce(Optimise(instance), Context(clock=clock))
    batch = next(steps)
    clock.stop()
    with pytest.raises(StopIteration) as end:
        steps.send([UNSOLVED] * len(batch))
    solution = end.value.value
    graph = nx.Graph(zip(*instance.network.ends(solution.edges), strict=True))
    assert {degree for _, degree in graph.degree} == {3} and instance.met_by(solution.edges)
    assert 0 < solution.bound < instance.cost(solution.edges)


def test_the_curve_takes_single_steps_through_a_grid():
    points = np.argwhere(np.ones((16, 16))) * 1.0
    assert set(np.abs(np.diff(points[along_curve(points)], axis=0)).sum(axis=1)) == {1}


def test_a_checkpoint_and_workers_give_the_same_design(small_cells, tmp_path):
    problem = Problem(k=2, max_degree=3)
    first = netbrace.solve(sites(), problem, improve=1, checkpoint=tmp_path / "first")
    shared = netbrace.solve(sites(), problem, improve=1, workers=2)
    assert (shared.edges, shared.lower_bound) == (first.edges, first.lower_bound)
    netbrace.solve(sites(), problem, improve=0, checkpoint=tmp_path / "again")
    again = netbrace.solve(sites(), problem, improve=0, checkpoint=tmp_path / "again")
    assert report(again).reused > 0


def test_it_stands_aside_under_a_rule(small_cells):
    design = netbrace.solve(plane(210, neighbours=6), Problem(k=1, root=0, max_hops=60), improve=0)
    assert design.status in ("feasible", "optimal") and "stood aside" in report(design).notes[0]


def test_a_small_run_does_not_meet_it():
    assert report(netbrace.solve(sites(50), Problem(k=2, max_degree=3), improve=0)) is None


class Watcher(Stage):
    """Notes the sizes of the instances that it is given, and changes nothing."""

    name = "watcher"

    def __init__(self, replaces):
        self.replaces, self.sizes = replaces, []

    def refusal(self, problem):
        return None if isinstance(problem, Optimise if self.replaces else Improve) else "not its kind"

    def reduce(self, problem, context):
        self.sizes.append(problem.instance.network.nodes)
        return (yield [problem])[0] if self.replaces == "split" else problem.design


@pytest.mark.parametrize("replaces", ["split", "construct", None])
def test_a_users_stage_gets_the_whole_network(replaces, small_cells):
    stage = Watcher(replaces)
    design = netbrace.solve(sites(210), Problem(k=2, max_degree=3), stages=[stage], improve=1)
    assert report(design) is None and set(stage.sizes) == {210}
