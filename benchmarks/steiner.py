"""Steiner trees on public files: a first design beside networkx, and designs under time limits."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

import netbrace
from benchmarks.measuring import Row, measured, timed
from benchmarks.networks import DATA, near_links, published
from netbrace import Design, Problem

LARGE = "vienna", "steinlib-large"
NO_DATA = "The public Steiner files were not found. Set NETBRACE_DATA to the folder that holds data/vienna."


def files(*folders: str) -> list[tuple[Path, float]]:
    """Return the files of those folders that exist, with their published optima."""
    found = (folder for folder in folders if (DATA / "data" / folder).exists())
    return [(path, float(row["optimum"])) for folder in found for path, row in published(folder)]


def as_graph(path: Path) -> tuple[nx.Graph, Problem]:
    """Return a file as the graph that netbrace and its peers all start from."""
    topology, graph = netbrace.read(path), nx.Graph()
    links = zip(topology.source.tolist(), topology.target.tolist(), topology.cost.tolist(), strict=True)
    graph.add_edges_from((topology.sites[u], topology.sites[v], {"cost": cost}) for u, v, cost in links)
    return graph, topology.problem


def over(design: Design, optimum: float) -> float:
    """Return by what share a design exceeds the optimum, after checking it and its bound against that."""
    if design.status not in ("optimal", "feasible") or not design.lower_bound <= optimum <= design.cost:
        raise RuntimeError(f"a result contradicts the published optimum {optimum:,}:\n{design.summary()}")
    return design.cost / optimum - 1


def _spread(overs: list[float]) -> str:
    return f"mean {statistics.mean(overs):.3%}, worst {max(overs):.3%} over the optima"


def first_designs() -> Iterator[Row]:
    ours, theirs, ratios = [], [], []
    for path, optimum in files(*LARGE):
        graph, problem = as_graph(path)
        design, seconds = timed(netbrace.solve, graph, problem, improve=0)
        steiner_tree, terminals = nx.approximation.steiner_tree, list(problem.terminals)
        tree, peer_seconds = timed(steiner_tree, graph, terminals, weight="cost", method="mehlhorn")
        ours.append(over(design, optimum))
        theirs.append(tree.size("cost") / optimum - 1)
        ratios.append(peer_seconds / seconds)
    cheaper = sum(our < their for our, their in zip(ours, theirs, strict=True))
    yield (
        f"`improve=0`, {len(ours)} files of Vienna and SteinLib",
        f"{_spread(ours)}; cheaper than Mehlhorn on {cheaper}",
        f"Mehlhorn: {_spread(theirs)}",
    )
    ratio = statistics.geometric_mean(ratios)
    yield (
        "the same, time",
        f"{ratio:.2f}x as fast in geometric mean",
        f"from {min(ratios):.2f}x to {max(ratios):.2f}x",
    )


def _limited(folders: tuple[str, ...], limit: float) -> tuple[list[float], float]:
    """Return how far the designs are over the optima, and the longest time, reading included."""
    runs = [(*timed(netbrace.solve, path, time_limit=limit), best) for path, best in files(*folders)]
    return [over(design, best) for design, _, best in runs], max(seconds for _, seconds, _ in runs)


def short_limits() -> Iterator[Row]:
    overs, slowest = _limited(("steinlib", *LARGE), 5)
    yield f"5 s, all {len(overs)} files", _spread(overs), f"slowest {slowest:.2f} s"
    overs, slowest = _limited(LARGE, 10)
    yield f"10 s, the {len(overs)} large files", _spread(overs), f"slowest {slowest:.2f} s"


def long_limit() -> Iterator[Row]:
    for path, optimum in files("vienna"):
        if path.stem == "G206":
            design = netbrace.solve(path, time_limit=120)
            share, beside = (
                over(design, optimum),
                f"certified gap {design.gap:.3%}, in {design.seconds:.0f} s",
            )
            yield "120 s, Vienna G206", f"{share:.3%} over the optimum", beside


def warm_up() -> None:
    """Load the compiled code, which is no part of any figure."""
    for method in ("auto", "exact"):
        netbrace.solve(near_links(300), Problem(k=1, terminals=range(40)), method=method)


def run() -> str:
    """Return the Markdown table."""
    if not files(*LARGE):
        return NO_DATA
    warm_up()
    return measured(("work", "netbrace", "beside it"), first_designs, short_limits, long_limit)
