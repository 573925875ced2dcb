"""netbrace beside its peers, on the same inputs in one run. Our verifier checks each peer's design."""

from __future__ import annotations

import logging
import math
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import steinerpy

import netbrace
from benchmarks import peers
from benchmarks.measuring import Row, in_own_process, measured, median_timed, peak_megabytes, timed
from benchmarks.networks import DATA, near_links, published
from netbrace import Problem

PEER_SECONDS = 60
"""A peer is stopped here; its time, and so the ratio, is then a lower bound."""


def _checked(graph: Any, links: Any, problem: Problem) -> float:
    check = netbrace.verify(graph, [tuple(link[:2]) for link in links], problem)
    if not check:
        raise RuntimeError(f"a peer's design is wrong:\n{check.summary()}")
    return check.cost


def _graph(topology: netbrace.Topology) -> nx.Graph:
    graph, sites = nx.Graph(), topology.sites
    links = zip(topology.source.tolist(), topology.target.tolist(), topology.cost.tolist(), strict=True)
    graph.add_edges_from((sites[u], sites[v], {"cost": cost}) for u, v, cost in links)
    return graph


def _first_design_megabytes(sites: int, k: int) -> float:
    netbrace.solve(near_links(sites), Problem(k=k, connectivity="edge"), improve=0)
    return peak_megabytes()


def augmentation() -> Iterator[Row]:
    for sites, k, seeds in ((1000, 2, 3), (150, 3, 10)):
        problem, theirs, ours, savings = Problem(k=k, connectivity="edge"), 0.0, 0.0, []
        for graph in (near_links(sites, seed) for seed in range(seeds)):
            offers = list(graph.edges(data="cost"))
            links, seconds = timed(list, nx.k_edge_augmentation(nx.empty_graph(sites), k, avail=offers))
            theirs += seconds / seeds
            design, seconds = median_timed(netbrace.solve, graph, problem, improve=0)
            ours += seconds / seeds
            savings.append(1 - design.cost / _checked(graph, links, problem))
        saving, memory = sum(savings) / seeds, in_own_process(_first_design_megabytes, sites, k)
        yield (
            f"`networkx.k_edge_augmentation`, {sites:,} sites, k = {k}, mean of {seeds} inputs",
            f"{theirs:.2f} s",
            f"{ours:.2f} s, {memory:.0f} MB",
            f"{theirs / ours:.0f}x faster, {saving:.1%} cheaper ({min(savings):.1%} to {max(savings):.1%})",
        )


def _against_model(name: str, peer: Callable[..., Any], graph: nx.Graph, k: int) -> Row:
    problem = Problem(k=k, max_degree=k + 1)
    links, theirs = timed(peer, graph, k, k + 1, PEER_SECONDS)
    design, ours = median_timed(netbrace.solve, graph, problem, method="exact")
    same = links is None or math.isclose(_checked(graph, links, problem), design.cost, rel_tol=1e-7)
    if design.status != "optimal" or not same:
        raise RuntimeError(f"the optima differ for {name}")
    over, agreed = ("over ", "") if links is None else ("", ", same optimum")
    ratio = f"{over}{theirs / ours:.1f}x faster{agreed}"
    return name, f"{over}{theirs:.1f} s", f"{ours:.2f} s", ratio


def integer_models() -> Iterator[Row]:
    germany = _graph(netbrace.read("topohub:sndlib/germany50"))
    for name, graph in (("germany50", germany), ("50 random sites", near_links(50))):
        yield _against_model(f"compact flow model in HiGHS, {name}", peers.flow_model, graph, 2)
    for k in (2, 3):
        name = f"HiGHS re-solved after each round of cuts, 200 sites, k = {k}"
        yield _against_model(name, peers.resolving_model, near_links(200), k)


def steiner_trees() -> Iterator[Row]:
    if not (DATA / "data").exists():
        return
    logging.disable(logging.INFO)
    theirs = ours = quick = 0.0
    overs = []
    for path, row in published("steinlib"):
        if re.fullmatch(r"[bc]\d+", row["name"]):
            topology = netbrace.read(path)
            graph, problem, terminals = _graph(topology), topology.problem, list(topology.problem.terminals)
            design, seconds = timed(netbrace.solve, graph, problem, method="exact")
            ours += seconds
            peer, seconds = timed(_steinerpy, graph, terminals)
            theirs += seconds
            if not design.cost == _checked(graph, peer, problem) == float(row["optimum"]):
                raise RuntimeError(f"the optima differ for {path.name}")
            tree, seconds = timed(nx.approximation.steiner_tree, graph, terminals, weight="cost")
            quick += seconds
            overs.append(_checked(graph, tree.edges, problem) / design.cost - 1)
    files, mean = f"{len(overs)} SteinLib B and C files", sum(overs) / len(overs)
    ratio = f"{theirs / ours:.2f}x as fast, same optima"
    yield f"steinerpy with HiGHS, {files}", f"{theirs:.2f} s", f"{ours:.2f} s", ratio
    yield "`networkx` `steiner_tree`, the same files", f"{quick:.2f} s", "", f"its trees cost {mean:.1%} more"


def _steinerpy(graph: nx.Graph, terminals: list[Any]) -> list[Any]:
    return list(steinerpy.SteinerProblem(graph.copy(), [terminals], weight="cost").get_solution().edges)


def verification() -> Iterator[Row]:
    graph, problem = near_links(1000), Problem(k=3)
    design = netbrace.solve(graph, problem, improve=0).to_networkx()
    connectivity, theirs = timed(nx.node_connectivity, design)
    check, ours = median_timed(netbrace.verify, graph, design, problem)
    if not check or connectivity != 3:
        raise RuntimeError("the design is not 3-connected")
    name = "`networkx.node_connectivity`, 3-connected, 1,000 sites"
    yield name, f"{theirs:.2f} s", f"{ours:.3f} s", f"{theirs / ours:.0f}x faster"


def start_up() -> Iterator[Row]:
    def python(*arguments: str) -> float:
        return median_timed(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)[1]

    source = "topohub:sndlib/germany50"
    solve = median_timed(netbrace.solve, source, Problem(k=2, max_degree=3))[1]
    ours = python("-m", "netbrace", "solve", source, "-k", "2", "--max-degree", "3")
    imports, usage = python("-c", "import mip, numba, dask, networkx"), python("-m", "netbrace", "--help")
    ratio = (ours - solve) / imports
    name = "importing mip, numba, dask and networkx, against the whole germany50 command"
    yield name, f"{imports:.2f} s", f"{ours:.2f} s", f"{ratio:.2f}x, plus {solve:.2f} s to solve"
    yield "`netbrace --help`", "", f"{usage:.2f} s", ""


def run() -> str:
    netbrace.solve(near_links(100), Problem(k=2))
    parts = augmentation, integer_models, steiner_trees, verification, start_up
    return measured(("peer and input", "peer", "netbrace", "result"), *parts)
