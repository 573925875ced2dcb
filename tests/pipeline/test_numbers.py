"""Costs that strain floating point, against enumeration in exact arithmetic."""

import itertools
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import netbrace
from netbrace import Problem
from solvers.lp.backends.highs import Highs
from tests import oracle

# Each draws a cost as the decimal text that a user would write, and says whether such costs share a step.
COSTS = {
    "cents in a million": (lambda draw: f"{999_999 + draw.randint(0, 200) / 100:.2f}", True),
    "cents in a hundred million": (lambda draw: f"{10**8 + draw.randint(-20, 20) / 100:.2f}", True),
    "whole, a few apart": (lambda draw: str(10**12 + draw.randint(0, 9)), True),
    "some very dear": (lambda draw: str(draw.choice([0, 0, 10**11]) + draw.randint(1, 40)), True),
    "three sizes": (lambda draw: str(draw.choice([0, 10**7, 10**14]) + draw.randint(0, 40)), True),
    "no step, nearly equal": (lambda draw: repr(1 + draw.random() * 1e-10), False),
    "no step, thirty decades": (lambda draw: repr(10 ** draw.uniform(-15, 15)), False),
    "tiny": (lambda draw: repr(draw.uniform(1, 9) * 1e-90), False),
    "huge": (lambda draw: repr(draw.uniform(1, 9) * 1e90), False),
}


def case(seed, cost):
    draw = random.Random(seed)
    graph = nx.cycle_graph(7)
    graph.add_edges_from(draw.sample(sorted(nx.non_edges(graph)), 6))
    for *_, link in graph.edges(data=True):
        link["exact"] = Fraction(text := cost(draw))
        link["cost"] = float(text)
    problem = {"k": draw.choice([1, 2, 2]), "connectivity": draw.choice(["node", "edge"])}
    problem |= draw.choice([{}, {"max_degree": 2}, {"max_degree": 3}])
    return graph, problem | draw.choice([{}, {}, {"terminals": draw.sample(range(7), 4)}])


def exact_optimum(graph, problem):
    cover, need = oracle.biset_rows(graph, problem)
    subsets = np.array(list(itertools.product((0.0, 1.0), repeat=graph.size())))
    degrees = subsets @ nx.incidence_matrix(graph).toarray().T
    subsets = subsets[degrees.max(axis=1) <= problem.get("max_degree", 99)]
    subsets = subsets[(subsets @ cover.T >= need).all(axis=1)]
    costs = [cost for *_, cost in graph.edges(data="exact")]
    return min(sum(itertools.compress(costs, subset)) for subset in subsets)


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize(
    ("method", "backend"), [("auto", "highs"), ("exact", "highs"), ("exact", "cbc"), ("paper", "highs")]
)
def test_the_bound_holds_and_optimal_is_exact(kind, method, backend):
    cost, stepped = COSTS[kind]
    for seed in range(4):
        graph, problem = case(f"{kind}{method}{backend}{seed}", cost)
        best = exact_optimum(graph, problem)
        design = netbrace.solve(graph, Problem(**problem), method=method, backend=backend)
        paid = sum(graph.edges[link.source, link.target]["exact"] for link in design.edges)
        assert Fraction(design.lower_bound) <= best * (1 + Fraction(1, 10**14))
        assert method != "exact" or design.status == "optimal"
        if design.status == "optimal":
            assert paid == best if stepped else paid <= best * (1 + Fraction(1, 10**9))


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_a_long_line_of_cheap_links_beside_one_very_dear_link(method):
    graph = nx.MultiGraph()
    graph.add_edges_from([(v, v + 1) for v in range(1500) for _ in range(2)], cost=7)
    graph.add_edge(0, 1500, cost=1e13)
    assert netbrace.solve(graph, Problem(k=2, connectivity="edge"), method=method).cost == 21_000


def test_a_false_claim_of_infeasibility_is_not_believed(monkeypatch):
    solve, lies = Highs.solve, iter([True])
    monkeypatch.setattr(Highs, "solve", lambda simplex: None if next(lies, False) else solve(simplex))
    design = netbrace.solve(nx.cycle_graph(6), Problem(k=2, connectivity="edge"), method="paper")
    assert (design.status, design.cost, next(lies, None)) == ("optimal", 6, None)
