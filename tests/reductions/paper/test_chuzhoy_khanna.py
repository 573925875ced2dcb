"""Node connectivity through random element instances."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions.paper import chuzhoy_khanna
from reductions.paper.chuzhoy_khanna import ChuzhoyKhanna, family_size
from solvers.runtime.errors import SolverError
from tests.cases import SHAPES, plane
from tests.reductions.generated import cases, completed, each_k, element_ratio, seeded
from tests.reductions.sequential import check_ratio, instance_of, solved


def families(run):
    return [call.requirement.terminals.tolist() for call in run.calls]


@each_k
@pytest.mark.parametrize("shape", SHAPES)
@seeded(3)
@given(data=st.data())
def test_ratio(k, shape, data):
    graph, problem = data.draw(cases(k, shape))
    alpha, degree = element_ratio(problem)

    def ratio(run):
        assert len(run.batches) <= 1
        assert all(call.requirement.element for call in run.calls)
        return alpha * len(run.calls), lambda key, v, b: len(run.calls) * degree(b, k)

    check_ratio(ChuzhoyKhanna(), graph, problem, ratio)


@pytest.mark.parametrize("problem", [{"k": 2, "root": 0}, {"k": 2}], ids=["one source", "general"])
def test_most_drawn_families_are_resilient(problem):
    requirement = instance_of(plane(40), problem).requirement
    pairs = list(zip(*(ends.tolist() for ends in requirement.pairs()[:2]), strict=True))
    assert family_size(requirement)[1] < len(pairs)

    def resilient(seed):
        drawn = chuzhoy_khanna._subsets(requirement, np.random.default_rng(seed))
        family = [{*source.tolist(), *target.tolist()} for source, target, _ in drawn]
        return all(
            any(u in subset and v in subset and lost not in subset for subset in family)
            for (u, v), lost in itertools.product(pairs, range(40))
            if lost not in (u, v)
        )

    assert sum(map(resilient, range(20))) >= 10


def test_the_seed_decides_the_family():
    graph, problem = plane(36, neighbours=6), {"k": 2, "root": 0}
    first, again, other = (solved(ChuzhoyKhanna(), graph, problem, seed=seed) for seed in (1, 1, 2))
    assert len(first.calls) == family_size(first.requirement)[1] < 35
    assert families(first) == families(again) != families(other)
    assert first.solution.edges.tolist() == again.solution.edges.tolist()


def test_one_path_takes_one_instance():
    assert families(solved(ChuzhoyKhanna(), completed([], 12), {"k": 1})) == [list(range(12))]


def test_an_infeasible_union_is_discarded_and_drawn_again(monkeypatch):
    monkeypatch.setattr(chuzhoy_khanna, "family_size", lambda requirement: (0.5, 3))
    runs = [solved(ChuzhoyKhanna(), completed([], 8), {"k": 2, "root": 0}, seed=seed) for seed in range(6)]
    redrawn = [run for run in runs if len(run.batches) > 1]
    assert redrawn
    for run in redrawn:
        kept = run.batches[-1]
        assert run.solution.notes == (f"drew the subsets {len(run.batches)} times",)
        assert set(run.solution.edges) == {edge for call in kept for edge in call.solution.edges}
        assert run.solution.guarantee.cost_factor == 2 * len(kept)


def test_it_gives_up_if_no_family_works(monkeypatch):
    monkeypatch.setattr(chuzhoy_khanna, "family_size", lambda requirement: (0.0, 1))
    with pytest.raises(SolverError, match="no feasible union"):
        solved(ChuzhoyKhanna(), completed([], 5), {"k": 2})


def test_pairs_that_existing_links_serve_are_skipped():
    graph = completed([(0, 1), (1, 2), (2, 0)], 6)
    run = solved(ChuzhoyKhanna(), graph, {"requirements": [(0, 1, 2), (3, 4, 2)]})
    assert families(run) == [[3, 4]]
