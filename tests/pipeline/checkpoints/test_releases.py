"""Checkpoints outlive the release that wrote them."""

import json
import shutil
from pathlib import Path

import pytest

import netbrace
from netbrace import Problem
from tests.cases import plane

SAMPLES = Path(__file__).parents[2] / "released" / "962b961" / "checkpoints"
RUNS = {
    "rounding": (plane(14, 1, 5), Problem(k=2, connectivity="edge", max_degree=3), {"method": "paper"}),
    "all-pairs": (plane(14, 2), Problem(k=2, max_degree=3), {"method": "paper"}),
    "paths": (
        plane(14, 3, 5),
        Problem(terminals=[0, 1, 2]),
        {"method": "paper", "stages": ["pairwise-paths"]},
    ),
    "first-design": (plane(40, 4), Problem(k=2, max_degree=3), {"improve": 0, "seed": 5}),
    "proof": (plane(130, 1), Problem(k=3, max_degree=4), {"method": "exact"}),
}


def resumed(name, folder, **changes):
    graph, problem, options = RUNS[name]
    shutil.copytree(SAMPLES / name, folder, dirs_exist_ok=True)
    return netbrace.solve(graph, problem, checkpoint=folder, **options | changes)


def cost_then(name):
    return json.loads((SAMPLES / "costs.json").read_text())[name]


@pytest.mark.parametrize("name", ["rounding", "all-pairs", "paths"])
def test_the_papers_subproblems_are_all_found_under_their_old_keys(tmp_path, name):
    design = resumed(name, tmp_path)
    assert design.cost == cost_then(name)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in (SAMPLES / name).iterdir()}


@pytest.mark.parametrize("name", ["first-design", "proof"])
def test_the_default_method_starts_from_the_last_design_that_was_stored(tmp_path, name):
    design = resumed(name, tmp_path, method="auto", time_limit=0)
    assert (design.stages[0].name, design.stages[0].reused) == ("stored-design", 1)
    assert design.cost == cost_then(name)
    assert design.lower_bound < design.cost


def test_the_design_of_one_plan_is_the_start_of_the_next(tmp_path, monkeypatch):
    from pipeline.checkpoints import designs

    graph, problem, options = RUNS["first-design"]
    first = netbrace.solve(graph, problem, checkpoint=tmp_path, **options)
    assert netbrace.solve(graph, problem, checkpoint=tmp_path, time_limit=0).status == "no_design"
    monkeypatch.setattr(designs, "PLAN", designs.PLAN + 1)
    assert netbrace.solve(graph, problem, checkpoint=tmp_path, time_limit=0).edges == first.edges
    other = Problem(k=3)
    assert netbrace.solve(graph, other, checkpoint=tmp_path, time_limit=0).status == "no_design"
