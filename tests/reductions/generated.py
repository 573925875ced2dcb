"""Hypothesis strategies over the random cases, and the parameters of the rounding theorems."""

import itertools
import math
import random

import networkx as nx
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st

from tests.cases import random_case

each_k = pytest.mark.parametrize("k", range(1, 6))


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, database=None, phases=[Phase.generate]
    )


@st.composite
def cases(draw, k, shape, connectivity=("node",), directed=False):
    """Up to 7 sites. Most cases get their missing links too, or few with k = 5 would be feasible."""
    seed = draw(st.integers(0, 2**32))
    choose = random.Random(f"{seed} {k} {shape} {directed}")
    graph, problem = random_case(
        choose.random(),
        sites=choose.randint(max(k + 1, 5), 7),
        k=k,
        shape=shape,
        connectivity=choose.choice(connectivity),
        directed=directed,
        ports=choose.random() < 0.7,
    )
    if choose.random() < 0.8:
        for u, v in itertools.permutations(graph, 2):
            if not graph.has_edge(u, v):
                graph.add_edge(u, v, cost=choose.randint(0, 2000), existing=False)
    return graph, problem


def completed(existing, sites, seed=0):
    """Return the complete graph, with `existing` links and random costs on the others."""
    graph, choose = nx.complete_graph(sites), random.Random(seed)
    for u, v in graph.edges:
        graph.edges[u, v].update(cost=choose.uniform(1, 100), existing=False)
    for u, v in existing:
        graph.edges[u, v].update(cost=0, existing=True)
    return graph


def element_ratio(problem, alpha=4):
    """Theorem 1.2 (i): the cost factor, and the degree limit for a bound b and k paths."""
    factor = alpha if "max_degree" in problem else 2
    return factor, lambda b, k: alpha * b + math.ceil(4 * (k + 1) / (alpha - 2)) + 4
