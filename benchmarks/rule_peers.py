"""What one would write by hand for the planner's rules at k = 2, with sites numbered from 0."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator, Sequence

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import floyd_warshall

from benchmarks.peers import Pair, add_row, link_model, optimum

_ROWS_PER_FAILURE = 3


def _joined(distances: np.ndarray, u: int, v: int, weight: float) -> np.ndarray:
    """Return all distances once u and v are linked."""
    across = distances[:, u, None] + weight + distances[v]
    return np.minimum(distances, np.minimum(across, across.T))


class Failures:
    """A network under no failure and under each single one. Routes are measured in hops or in length."""

    def __init__(self, graph: nx.Graph, hubs: Sequence[int], *, hops: bool) -> None:
        self.sites, self.ends = len(graph), np.array(graph.edges)
        self.weight = np.array([1 if hops else length for *_, length in graph.edges(data="length")], float)
        self.hubs = list(hubs)
        ducts = np.array([duct for *_, duct in graph.edges(data="duct", default="")])
        self.losses = [(None, np.zeros(len(ducts), bool))]
        self.losses += [(v, (self.ends == v).any(axis=1)) for v in range(self.sites)]
        self.losses += [(None, lost) for lost in np.eye(len(ducts), dtype=bool)]
        self.losses += [(None, ducts == duct) for duct in sorted(set(ducts) - {""})]

    def distances(self, links: np.ndarray) -> np.ndarray:
        matrix = np.zeros((self.sites, self.sites))
        matrix[tuple(self.ends[links].T)] = self.weight[links]
        return floyd_warshall(matrix, directed=False)

    def routes(self, distances: np.ndarray, site: int | None) -> np.ndarray:
        """Return the distance of each pair that needs a route while `site` is lost, and 0 for the others."""
        left = np.arange(self.sites) != site
        if self.hubs:
            return np.where(left, distances[self.hubs].min(axis=0), 0)
        return np.triu(np.where(left[:, None] & left, distances, 0)).ravel()

    def shortest(self) -> list[np.ndarray]:
        """Return the routes on all candidates, under each of `losses`."""
        return [self.routes(self.distances(~lost), site) for site, lost in self.losses]

    def rows(self, design: np.ndarray, allowed: list[np.ndarray]) -> Iterator[tuple[int, ...]]:
        """Yield minimal sets of links of which the design needs one, for a few pairs of each failure."""
        for (site, lost), most in zip(self.losses, allowed, strict=True):
            base = self.distances(design & ~lost)
            broken = np.flatnonzero(self.routes(base, site) > most * (1 + 1e-9))
            for pair in broken[np.argsort(most[broken])[:_ROWS_PER_FAILURE]]:
                starts, target = (self.hubs, pair) if self.hubs else ([pair // self.sites], pair % self.sites)
                distances, row = base, []
                for e in np.flatnonzero(~design & ~lost).tolist():
                    wider = _joined(distances, *self.ends[e], self.weight[e])
                    if wider[starts, target].min() > most[pair] * (1 + 1e-9):
                        distances = wider
                    else:
                        row.append(e)
                yield tuple(row)


def covering_model(
    graph: nx.Graph,
    seconds: float,
    hubs: Sequence[int] = (),
    max_hops: tuple[int, int] | None = None,
    max_stretch: tuple[float, float] | None = None,
) -> list[Pair] | None:
    """Solve to integer optimality, add rows for the broken cases, and repeat; None if time runs out."""
    deadline, failures = time.monotonic() + seconds, Failures(graph, hubs, hops=max_stretch is None)
    allowed = [
        routes * max_stretch[i > 0] if max_stretch else np.full(len(routes), (max_hops or (1e9, 1e9))[i > 0])
        for i, routes in enumerate(failures.shortest())
    ]
    model, links = link_model(graph, 0, len(graph))
    for site in set(graph) - set(hubs):
        add_row(model, 2, np.inf, {i: 1 for i, link in enumerate(links) if site in link})
    while time.monotonic() < deadline and (chosen := optimum(model, links, deadline - time.monotonic())):
        if not (rows := set(failures.rows(np.array([link in chosen for link in links]), allowed))):
            return chosen
        for row in sorted(rows):
            add_row(model, 1, np.inf, dict.fromkeys(row, 1))
    return None


def greedy_spanner(points: np.ndarray, intact: float, after_failure: float) -> list[Pair]:
    """Link each pair, nearest first, unless its routes are short enough, intact and without any one site."""
    sites, links = len(points), []
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    # A table of distances without each site, and a last one with all.
    distances = np.where(np.eye(sites, dtype=bool), 0, np.full((sites + 1, sites, sites), np.inf))
    stretch = np.append(np.full(sites, after_failure), intact)
    for u, v in sorted(itertools.combinations(range(sites), 2), key=apart.__getitem__):
        matters = np.ones(sites + 1, dtype=bool)
        matters[[u, v]] = False
        if (distances[:, u, v] > stretch * apart[u, v])[matters].any():
            links.append((u, v))
            for a, b in ((u, v), (v, u)):
                reach = distances[:, :, a] + apart[u, v]
                table, row = np.nonzero((reach < distances[:, :, b]) & matters[:, None])
                onward = reach[table, row, None] + distances[table, b]
                distances[table, row] = np.minimum(distances[table, row], onward)
    return links
