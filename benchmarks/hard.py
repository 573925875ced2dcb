"""Inputs on which `auto` is slow, or its bound weak."""

from __future__ import annotations

from collections.abc import Iterator

import networkx as nx

import netbrace
from benchmarks.measuring import table
from benchmarks.networks import near_links
from netbrace import Problem

TIME_LIMIT = 30


def _cases() -> Iterator[tuple[str, nx.Graph, Problem]]:
    for sites, terminals, k in ((200, 20, 3), (1000, 100, 2), (1000, 50, 3), (1000, 200, 3)):
        problem = Problem(k=k, terminals=range(terminals), max_degree=k + 1)
        yield f"{terminals} terminals of {sites:,} sites, k = {k}", near_links(sites), problem
    for sites, k in ((200, 1), (1000, 2)):
        problem = Problem(requirements=[(v, v + 10, k) for v in range(10)], max_degree=3)
        yield f"10 pairs among {sites:,} sites, k = {k}", near_links(sites), problem
    for sites, k in ((1000, 2), (200, 3)):
        needs = [(0, v, k if 5 * v < sites else 1) for v in range(1, sites)]
        name = f"{sites:,} sites, a fifth with {k} paths to a hub and the others with 1"
        yield name, near_links(sites), Problem(requirements=needs, max_degree=k + 1)


def run() -> str:
    """Return the Markdown table."""
    netbrace.solve(near_links(100), Problem(k=2, terminals=range(10)))
    rows = []
    for name, graph, problem in _cases():
        design = netbrace.solve(graph, problem, time_limit=TIME_LIMIT)
        rows.append((name, design.status, f"{design.gap:.1%}", f"{design.seconds:.1f}"))
    return table(("input", "status", "gap", "seconds"), rows)
