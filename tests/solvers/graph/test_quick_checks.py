"""The checks without flows, against the oracle's max-flows."""

import random
from collections import Counter

import networkx as nx
import numpy as np

from solvers.graph.quick_checks import quick_verdict
from solvers.graph.requirement import Requirement
from tests import oracle
from tests.cases import each_kind, random_case
from tests.reductions.sequential import instance_of


@each_kind
def test_a_verdict_is_the_oracles_and_is_given_for_two_undirected_paths(kind):
    verdicts = Counter()
    for seed in range(6):
        graph, problem = random_case(seed, k=1 + seed % 2, ports=False, **kind)
        nx.set_edge_attributes(graph, False, "existing")
        instance, links, draw = instance_of(graph, problem), list(graph.edges()), random.Random(seed)
        for count in range(0, len(links) + 1, 1 + 3 * kind["directed"]):
            edges = draw.sample(range(len(links)), count)
            verdicts[verdict := instance.quick_verdict(edges)] += 1
            assert verdict is None or verdict == oracle.meets(graph, problem, [links[e] for e in edges])
    assert kind["directed"] or set(verdicts) == {False, True}


def test_rings_that_touch_give_two_paths_only_if_that_node_may_be_shared():
    tail, head = np.array([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2), (4, 5), (5, 5)]).T.copy()

    def verdict(members, shared):
        return quick_verdict(Requirement.among(False, np.isin(range(6), shared), 2, members), tail, head)

    assert verdict([0, 1, 2], []) and verdict([2, 3, 4], []) and verdict([0, 4], [2])
    assert not verdict([0, 4], [0, 1, 3, 4])
    assert not verdict([4, 5], range(6))
