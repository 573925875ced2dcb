"""The inputs of the benchmarks: seeded random sites, and public files that the user provides."""

from __future__ import annotations

import csv
import math
import os
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay, KDTree

DATA = Path(os.environ.get("NETBRACE_DATA", Path(__file__).parents[2] / "shared"))
"""The public sets, as docs/performance.md lists them."""


def random_sites(count: int, seed: int = 0) -> nx.Graph:
    """Return sites in a square and no links, so that every pair is a candidate."""
    graph = nx.Graph()
    points = np.random.default_rng(seed).random((count, 2)) * 1000
    graph.add_nodes_from((v, {"x": x, "y": y}) for v, (x, y) in enumerate(points.tolist()))
    return graph


def near_links(count: int, seed: int = 0) -> nx.Graph:
    """Return random sites with links to their 8 nearest neighbours and their Delaunay neighbours."""
    graph = random_sites(count, seed)
    points = np.array([(site["x"], site["y"]) for site in graph.nodes.values()])
    pairs = [(u, v) for u, *near in KDTree(points).query(points, 9)[1].tolist() for v in near]
    pairs += [
        (corners[i - 1], corners[i]) for corners in Delaunay(points).simplices.tolist() for i in range(3)
    ]
    graph.add_edges_from((u, v, {"cost": math.dist(points[u], points[v])}) for u, v in pairs)
    return graph


def published(folder: str) -> Iterator[tuple[Path, dict[str, str]]]:
    """Yield each file of a public set with its row of optima.csv."""
    with (DATA / "data" / folder / "optima.csv").open() as table:
        for row in csv.DictReader(table):
            yield next(path for path in (DATA / "data" / folder).iterdir() if path.stem == row["name"]), row


def spanning_tree_file(path: Path) -> nx.Graph:
    """Read a DCMST file: points, with distances rounded, or the rows of a strict lower triangle."""
    numbers = [float(word) for word in path.read_text().split()]
    if path.name.startswith("crd"):
        points = list(zip(numbers[::2], numbers[1::2], strict=True))
        numbers = [int(math.dist(p, q) + 0.5) for i, p in enumerate(points) for q in points[:i]]
    count, graph = (1 + math.isqrt(1 + 8 * len(numbers))) // 2, nx.Graph()
    pairs = ((u, v) for u in range(count) for v in range(u))
    graph.add_edges_from((u, v, {"cost": cost}) for (u, v), cost in zip(pairs, numbers, strict=True))
    return graph
