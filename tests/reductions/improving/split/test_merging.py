"""Changes that are sound alone, and may not be together."""

import networkx as nx
import numpy as np

from reductions.improving.split.merging import Change, merged
from reductions.improving.split.seams import Seams
from solvers.graph.boxes import Boxes
from solvers.runtime.clock import NEVER
from tests.reductions.sequential import instance_of
from tests.solvers.heuristics.spanning.test_spanning import placed


def test_of_two_changes_that_clash_the_better_stays_and_a_bystander_too():
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5), (5, 3)])
    nx.set_edge_attributes(graph, 1, "cost")
    graph.edges[1, 2]["cost"] = 5
    instance, number = instance_of(graph, {"k": 1}), {edge: i for i, edge in enumerate(graph.edges)}
    changes = [Change(np.array([number[edge]]), np.array([], int)) for edge in [(0, 1), (1, 2), (4, 5)]]
    design = merged(instance, instance.listed, changes, lambda it: it if instance.met_by(it) else None, NEVER)
    assert set(number) - {list(number)[i] for i in design} == {(1, 2), (4, 5)}


def test_rings_that_are_far_apart_become_one():
    points = np.random.default_rng(0).random((60, 2)) + 50 * (np.arange(60) // 20)[:, None]
    instance, nodes = placed(points, 2, 2), np.arange(60)
    network = instance.network
    rings = network.generated(nodes, nodes // 20 * 20 + (nodes + 1) % 20)
    design = Seams(instance, rings, Boxes.of(network.geometry), NEVER).mended(rings)
    assert nx.is_isomorphic(nx.Graph(zip(*network.ends(design), strict=True)), nx.cycle_graph(60))
