"""Small Steiner graphs, and their optima by the dynamic programme of Dreyfus and Wagner."""

import itertools
import random

import networkx as nx
import numpy as np

from solvers.presolve.steiner import SteinerGraph


def graph_of(links, costs, terminals, *, directed=False, ports=None):
    tail, head = np.array(links).T.copy()
    nodes = int(max(tail.max(), head.max())) + 1
    ports = np.full(nodes, np.inf) if ports is None else np.array(ports, dtype=float)
    terminal, free = np.isin(np.arange(nodes), terminals), np.zeros(len(links), dtype=bool)
    return SteinerGraph(
        directed,
        tail,
        head,
        np.array(costs, dtype=float),
        free,
        terminal,
        terminals[0],
        ports,
        np.zeros(nodes),
    )


def random_graph(seed, *, directed=False):
    """A grid or a random graph, with many ties or few."""
    draw = random.Random(seed)
    if seed % 2:
        base = nx.convert_node_labels_to_integers(nx.grid_2d_graph(draw.randint(3, 6), draw.randint(3, 6)))
    else:
        base = nx.gnm_random_graph(nodes := draw.randint(8, 30), draw.randint(2, 2 * nodes), seed)
        base.add_edges_from((v, draw.randrange(v)) for v in range(1, nodes))
    links = list((base.to_directed() if directed else base).edges)
    low, high = draw.choice([(1, 1), (1, 3), (0, 4), (50, 60), (1, 1000)])
    terminals = draw.sample(range(len(base)), draw.randint(3, 7))
    return graph_of(links, [draw.randint(low, high) for _ in links], terminals, directed=directed)


def optimum(graph):
    far = np.where(np.eye(graph.nodes), 0.0, np.inf)
    far[graph.tail, graph.head] = graph.cost
    far = far if graph.directed else np.minimum(far, far.T)
    for v in range(graph.nodes):
        far = np.minimum(far, far[:, [v]] + far[[v]])
    leaves = [t for t in np.flatnonzero(graph.terminal) if t != graph.root]
    best = np.zeros((1 << len(leaves), graph.nodes))
    for whole in range(1, len(best)):
        parts = np.array([part for part in range(1, whole) if part & whole == part], dtype=int)
        if len(parts):
            best[whole] = (far + (best[parts] + best[whole - parts]).min(axis=0)).min(axis=1)
        else:
            best[whole] = far[:, leaves[whole.bit_length() - 1]]
    return best[-1, graph.root]


def reaches_all(graph, edges):
    design = nx.DiGraph() if graph.directed else nx.Graph()
    design.add_node(graph.root)
    design.add_edges_from(zip(graph.tail[edges], graph.head[edges], strict=True))
    return set(itertools.compress(range(graph.nodes), graph.terminal)) <= {
        graph.root,
        *nx.descendants(design, graph.root),
    }
