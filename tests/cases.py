"""Seeded random cases of every kind of problem, in the form that the oracle reads."""

import itertools
import math
import random

import networkx as nx
import pytest

SHAPES = ("all", "subset", "out", "rooted", "pairs")
KINDS = [
    {"shape": shape, "connectivity": connectivity, "directed": directed}
    for shape, connectivity, directed in itertools.product(SHAPES, ("node", "element", "edge"), (False, True))
]
each_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "-".join(map(str, kind.values())))


def random_case(seed, *, sites=7, k=2, shape="all", connectivity="node", directed=False, ports=True):
    """Return a multigraph and a problem. Some links are parallel, free or existing; some cases infeasible."""
    draw = random.Random(seed)
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(range(sites))
    density, top = draw.choice([0.6, 0.85, 1.0]), draw.choice([3, 30, 1000])
    existing = draw.choice([0, 0, 0.08])
    for u, v in (itertools.permutations if directed else itertools.combinations)(graph, 2):
        for _ in range((draw.random() < density) + (draw.random() < 0.08)):
            graph.add_edge(u, v, cost=draw.randint(0, top), existing=draw.random() < existing)
    problem = {"connectivity": connectivity}
    members = draw.sample(range(sites), draw.randint(2, sites - 1))
    if shape in ("all", "subset", "out"):
        problem["k"] = k
    if shape == "subset":
        problem["terminals"] = members
    if shape == "out":
        problem["root"] = members[0]
    if shape in ("rooted", "pairs"):
        pairs = (
            [(members[0], v) for v in members[1:]]
            if shape == "rooted"
            else [draw.sample(range(sites), 2) for _ in range(4)]
        )
        problem["requirements"] = [(u, v, draw.randint(1, k) if i else k) for i, (u, v) in enumerate(pairs)]
    if ports:
        problem["max_degree"] = k + draw.choice([0, 1, 1, 2])
        graph.nodes[draw.randrange(sites)]["max_degree"] = draw.randint(0, k + 3)
        if directed and draw.random() < 0.5:
            problem["max_in_degree"] = k + draw.randint(0, 1)
    return graph, problem


def plane(sites, seed=0, neighbours=None):
    """Random points in a square; with links to each one's nearest neighbours, or with none."""
    draw = random.Random(seed)
    place = [(draw.uniform(0, 1000), draw.uniform(0, 1000)) for _ in range(sites)]
    graph = nx.Graph()
    graph.add_nodes_from((v, {"x": x, "y": y}) for v, (x, y) in enumerate(place))
    for u in range(sites if neighbours else 0):
        for distance, v in sorted((math.dist(place[u], place[v]), v) for v in graph if v != u)[:neighbours]:
            graph.add_edge(u, v, cost=distance)
    return graph


def prism():
    """Two dear triangles and three cheap links between them. For k = 2 the LP halves the triangles."""
    graph = nx.circular_ladder_graph(3)
    nx.set_edge_attributes(graph, {(u, v): 1 if v - u == 3 else 10 for u, v in graph.edges}, "cost")
    return graph
