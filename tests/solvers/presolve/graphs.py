"""Small Steiner graphs, and their optima by the programme of Dreyfus and Wagner, or by an integer model."""

import functools
import itertools
import random

import attrs
import networkx as nx
import numpy as np
from scipy import optimize, sparse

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


KINDS = "plain", "ports", "ports and bought", "tolls", "all", "directed", "directed, all"


def graph_of_kind(seed, kind):
    draw, graph = np.random.default_rng(seed), random_graph(seed, directed="directed" in kind)
    if graph.directed:
        # Some streets are one-way.
        kept = (graph.tail < graph.head) | (draw.random(graph.size) < 0.9)
        fields = {name: getattr(graph, name)[kept] for name in ("tail", "head", "cost", "free")}
        graph = attrs.evolve(graph, **fields)
    if "bought" in kind or "all" in kind:
        free = draw.random(graph.size) < 0.1
        graph = attrs.evolve(graph, free=free, cost=graph.cost * ~free)
    if "tolls" in kind or "all" in kind:
        tolled = ~graph.terminal & (draw.random(graph.nodes) < draw.choice([0.3, 1]))
        graph = attrs.evolve(graph, toll=draw.choice(graph.cost, graph.nodes) * tolled)
    if "ports" in kind or "all" in kind:
        ports = draw.choice([1, 2, 2, 2, 3, *[np.inf] * draw.choice([1, 8])], graph.nodes)
        graph = attrs.evolve(graph, ports=ports).slackened()
    return graph


@functools.cache
def cases(kind, count=40):
    """Graphs that have a tree, with their optima."""
    graphs = (graph_of_kind(seed, kind) for seed in itertools.count())
    solved = ((graph, optimum(graph)) for graph in graphs)
    return list(itertools.islice((case for case in solved if case[1] < np.inf), count))


def price(graph, edges):
    return graph.cost[edges].sum() + graph.toll[list({*graph.tail[edges], *graph.head[edges]})].sum()


def loads(graph):
    """A row for each node, with a 1 for each edge that takes one of its ports."""
    nodes = np.arange(graph.nodes)[:, None]
    return ((graph.tail == nodes) | ((graph.head == nodes) & (not graph.directed))) * (1 - graph.free)


def optimum(graph):
    if graph.terminal.sum() == 1:
        return 0.0
    return _by_subsets(graph) if np.isinf(graph.ports).all() else _by_flows(graph)


def _arcs(graph):
    edge = np.tile(np.arange(graph.size), 2 - graph.directed)
    tail, head = (
        np.append(*ends)[: len(edge)] for ends in ([graph.tail, graph.head], [graph.head, graph.tail])
    )
    return edge, tail, head, graph.cost[edge] + graph.toll[head]


def _by_flows(graph):
    """Choose arcs, and send one unit over them to each terminal."""
    edge, tail, head, cost = _arcs(graph)
    nodes, leaves = np.arange(graph.nodes)[:, None], np.setdiff1d(np.flatnonzero(graph.terminal), graph.root)
    balance, count = (head == nodes) * 1.0 - (tail == nodes), len(edge) * len(leaves)
    supply = ((leaves == nodes) * 1.0 - (graph.root == nodes)).T.ravel()
    rows = sparse.bmat(
        [
            [None, sparse.kron(sparse.eye(len(leaves)), balance)],
            [sparse.vstack([-sparse.eye(len(edge))] * len(leaves)), sparse.eye(count)],
            [sparse.coo_array(loads(graph)[:, edge] * 1.0), None],
        ]
    )
    lower = np.append(supply, np.full(count + graph.nodes, -np.inf))
    found = optimize.milp(
        np.append(cost, np.zeros(count)),
        constraints=(rows, lower, np.concatenate([supply, np.zeros(count), graph.ports])),
        integrality=np.arange(len(edge) + count) < len(edge),
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    return round(found.fun) if found.success else np.inf


def _by_subsets(graph):
    _, tail, head, cost = _arcs(graph)
    far = np.where(np.eye(graph.nodes), 0.0, np.inf)
    far[tail, head] = cost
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


def is_design(graph, edges):
    return reaches_all(graph, edges) and (loads(graph)[:, edges].sum(axis=1) <= graph.ports).all()
