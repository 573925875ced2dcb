"""The first-order bound: never above the optimum, and about as good as the biset LP or better."""

import random
from fractions import Fraction

import attrs
import networkx as nx
import numpy as np
import pytest

from solvers.heuristics.routing.flow_bound import descent_of
from solvers.heuristics.run import Run
from solvers.lp.lanes.bid import Bid
from solvers.lp.lanes.fan_program import fan_program
from solvers.lp.lanes.program import Edges
from solvers.lp.lanes.reach import Reach
from solvers.lp.model import biset_model
from solvers.lp.relaxation import Relaxation
from solvers.runtime.clock import NEVER
from solvers.runtime.effort import Effort
from tests import oracle
from tests.cases import each_kind, plane, random_case
from tests.reductions.sequential import instance_of


def descent_on(instance):
    return descent_of(Run(instance, Effort(), np.random.default_rng(0), "highs", NEVER, None))


def bound_of(instance, checks=12):
    descent, bounds = descent_on(instance), []
    for _ in range(checks):
        for _ in range(30):
            descent.advance()
        bounds.append(descent.check())
    return max(bounds)


def lp_value(instance):
    relaxation = Relaxation(biset_model(instance), "highs", NEVER)
    assert relaxation.solve()
    return relaxation.bound


@each_kind
def test_the_bound_lies_between_the_lp_and_the_optimum(kind):
    for seed in range(4):
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, **kind)
        if optimum := oracle.optimum(graph, problem):
            relaxed = oracle.optimum(graph, problem, relaxed=True)
            assert 0.9 * relaxed <= bound_of(instance_of(graph, problem)) <= optimum


@pytest.mark.parametrize("seed", range(3))
def test_a_forests_bound_is_nearly_its_optimum(seed):
    graph, ends = plane(24, seed, neighbours=4), random.Random(seed).sample(range(24), 18)
    problem = {"requirements": [(u, v, 1) for u, v in zip(ends[::2], ends[1::2], strict=True)]}
    optimum = oracle.cheapest_forest(graph, problem)
    assert 0.98 * optimum <= bound_of(instance_of(graph, problem), 30) <= optimum


@pytest.mark.parametrize("k", [3, 5])
@pytest.mark.parametrize("scale", [1e-50, 0.1, 1e50])
def test_three_terminals_do_not_buy_half_of_an_odd_need_each_way(k, scale):
    graph = nx.MultiGraph()
    graph.add_edges_from(list(nx.cycle_graph(6).edges) * k, cost=scale)
    instance = instance_of(graph, {"k": k, "terminals": [0, 2, 4], "connectivity": "edge"})
    links = 2 * (3 * (k // 2) + 2)
    assert lp_value(instance) == pytest.approx(3 * k * scale, abs=0)
    assert 0.999 * links * Fraction(scale) <= Fraction(bound_of(instance, 30)) <= links * Fraction(scale)


@pytest.mark.parametrize("seed", range(12))
def test_no_design_costs_less_than_a_bid_at_its_prices(seed):
    """This holds for any multipliers, and is sharper than a bound from them at the true costs."""
    draw, k = random.Random(seed), (1, 2, 3, 3)[seed % 4]
    graph = nx.MultiGraph(plane(8, seed, neighbours=5))
    graph.add_edges_from(list(graph.edges(data=True)))
    problem = {"connectivity": ("edge", "node", "element")[seed % 3]}
    problem["requirements"] = [(*draw.sample(range(7), 2), k if i else 1) for i in range(3 + k)]
    descent = descent_on(instance_of(graph, problem))
    for steps in (3, 300):
        for _ in range(steps):
            descent.advance()
        bid = descent.bid()
        nx.set_edge_attributes(graph, dict(zip(graph.edges, 1e3 * bid.prices, strict=True)), "cost")
        assert 1e3 * bid.worth <= (optimum := oracle.optimum(graph, problem))
    assert 1e3 * bid.worth >= 0.9 * optimum


def test_a_bid_is_scaled_to_prove_the_most():
    bid, cost = Bid(10.0, np.array([2.0, 2, 2, 2, 2, 2, 2, -1])), np.array([1.0, 1, 1, 1, 1, 1, 5, 0])
    assert bid.bound(cost) == 5 > bid.worth - np.maximum(bid.prices - cost, 0).sum()


def test_bridges_are_not_bought_by_halves():
    graph = nx.cycle_graph(8)
    graph.add_edges_from([(0, 8), (8, 9), (9, 0)])
    nx.set_edge_attributes(graph, 1, "cost")
    instance = instance_of(graph, {"requirements": [(0, 8, 2), *((0, v, 1) for v in range(1, 8))]})
    assert lp_value(instance) == pytest.approx(7)
    assert 9.9 <= bound_of(instance) <= 10


@pytest.mark.parametrize("directed", [False, True])
def test_fans_that_share_lanes_reach_the_lp_and_no_more(directed):
    graph = plane(300, neighbours=6)
    instance = instance_of(graph.to_directed() if directed else graph, {"k": 2, "terminals": range(150)})
    reach = Reach(300, Edges.of(instance))
    assert fan_program(instance.requirement, reach, 1000, NEVER).layers[0].lanes < 100 * (1 + directed)
    assert fan_program(instance.requirement, reach, 10, NEVER) is None
    assert 0.99 <= bound_of(instance, 50 * (1 + directed)) / lp_value(instance) <= 1


@pytest.mark.parametrize("scale", [1e-60, 1.0, 1e60])
def test_edges_outside_the_working_set_are_priced(scale):
    graph = plane(40, neighbours=39)
    instance = instance_of(graph, {"k": 2, "terminals": range(6)})
    network = attrs.evolve(instance.network, cost=instance.network.cost * scale)
    assert 0.97 <= bound_of(instance.but(network=network), 30) / scale / lp_value(instance) <= 1
