"""The bounds of tiny cells against brute force."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

from reductions.improving.split.cell_leaves import QuickBound, RootBound
from reductions.improving.split.shares import bounding_cells
from solvers.graph.boxes import Boxes
from solvers.graph.metric import Metric
from solvers.runtime.clock import NEVER
from tests import oracle
from tests.cases import each_kind, random_case
from tests.reductions.exact import brute_force
from tests.reductions.sequential import instance_of
from tests.solvers.heuristics.spanning.test_spanning import placed


def labels(nodes, seed):
    return np.random.default_rng(seed).permutation(nodes) % min(2 + seed % 3, nodes)


def bounds(cells):
    """The sums of the quick bounds and of the LPs' bounds."""
    leaves = [QuickBound(cell, 0) for cell in cells], [RootBound(cell, 0, 3) for cell in cells]
    return [sum(leaf.run("highs", NEVER).bound for leaf in batch) for batch in leaves]


def test_the_optima_of_the_cells_add_up_to_no_more_than_the_optimum():
    shares = []
    for seed, (instance, best) in enumerate(brute_force.sparse_instances(80)):
        cells = bounding_cells(instance, labels(instance.network.nodes, seed), instance.listed, None)
        total = sum(map(brute_force.optimum, cells))
        assert max(bounds(cells)) <= total + 1e-9 and total <= best
        shares += [total / best] if 0 < best < math.inf else []
    assert np.count_nonzero(shares) > len(shares) / 2 and max(shares) > 0.999


@each_kind
def test_the_bounds_hold_for_every_kind_of_problem(kind):
    found, seeds = [], itertools.count()
    while len(found) < 6:
        seed = next(seeds)
        graph, problem = random_case(seed, sites=6, k=1 + seed % 3, **kind)
        if (best := oracle.optimum(graph, problem)) is not None:
            instance = instance_of(graph, problem)
            found += bounds(bounding_cells(instance, labels(6, seed), instance.listed, None))
            assert max(found[-2:]) <= best
    assert max(found) > 0


@pytest.mark.parametrize("metric", [Metric.EUCLIDEAN, Metric(2), Metric.GEO])
@pytest.mark.parametrize(("k", "ports"), [(1, 2), (2, 2), (2, 3), (3, 4)])
def test_the_bounds_hold_over_all_pairs_whatever_the_near_ones(metric, k, ports):
    for seed in range(3):
        random = np.random.default_rng([metric, k, seed])
        points = random.random((7, 2)) * 9 + 35 * random.integers(2, size=(7, 2))
        instance, graph = placed(points, k, ports, metric, fixed=seed, rate=0.5), nx.complete_graph(7)
        network = instance.network
        pairs = network.pair_ids(*np.array(graph.edges).T)
        nx.set_edge_attributes(graph, dict(zip(graph.edges, network.costs(pairs), strict=True)), "cost")
        best = oracle.optimum(graph, {"k": k, "max_degree": ports, "connectivity": "edge"})
        near = np.sort(random.choice(pairs, 12, replace=False))
        found = bounds(bounding_cells(instance, labels(7, seed), near, Boxes.of(network.geometry)))
        assert 0 < min(found) <= max(found) <= best + 1e-9


def test_the_cells_of_a_grid_lose_nothing():
    points = np.array(list(itertools.product(range(12), repeat=2)), float)
    instance = placed(points, 2, 3)
    label = (points // 6 @ [1, 2]).astype(int)
    cells = bounding_cells(instance, label, instance.candidates(), Boxes.of(instance.network.geometry))
    quick, solved = bounds(cells)
    assert [cell.network.nodes for cell in cells] == [37] * 4
    assert 140 < quick <= 144 and 143.9 < solved <= 144
