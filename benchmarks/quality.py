"""How near `auto` comes to published optima and to its own bound."""

from __future__ import annotations

import importlib.resources
import json
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator

import networkx as nx

import netbrace
from benchmarks.measuring import Row, measured
from benchmarks.networks import DATA, published, spanning_tree_file
from netbrace import Design, Problem


def _row(name: str, runs: list[tuple[str, Design, float]]) -> Row:
    """Sum up (name, design, published optimum) for a set of cases."""
    for case, design, optimum in runs:
        if design.status not in ("optimal", "feasible"):
            raise RuntimeError(f"{case} got no design within its ports")
        if design.lower_bound > optimum * (1 + 1e-9):
            raise RuntimeError(f"the bound of {case} is above its published optimum")
    overs = [design.cost / optimum - 1 for _, design, optimum in runs]
    below = [case for (case, *_), over in zip(runs, overs, strict=True) if over < -1e-9]
    average = statistics.mean(max(over, 0) for over in overs)
    return (
        name,
        len(runs),
        sum(design.status == "optimal" for _, design, _ in runs),
        f"mean {average:.2%}, worst {max(overs):.2%}" + f"; below it: {', '.join(below)}" * bool(below),
        f"{max(design.seconds for _, design, _ in runs):.1f} s",
    )


def small_cases() -> Iterator[Row]:
    cases = [json.loads(line) for line in (DATA / "acceptance" / "cases.jsonl").read_text().splitlines()]
    runs = [
        (c["name"], netbrace.solve(nx.node_link_graph(c, edges="edges")), c["optimum"])
        for c in cases
        if c["optimum"]
    ]
    yield _row("small cases of every kind, with exact optima", runs)


def tours() -> Iterator[Row]:
    runs = defaultdict(list)
    for path, row in published("tsplib"):
        topology = netbrace.read(path)
        k = 1 if topology.directed else 2
        design = netbrace.solve(topology, Problem(k=k, max_degree=k))
        runs[len(topology.sites) > 442].append((row["name"], design, float(row["optimum"])))
    yield _row("TSPLIB up to 442 sites, and ATSP", runs[False])
    yield _row("TSPLIB, 532 to 2,392 sites", runs[True])


def trees() -> Iterator[Row]:
    files = [(path, row) for path, row in published("steinlib") if re.fullmatch(r"[bc]\d+", row["name"])]
    yield _row("SteinLib B and C", [(p.name, netbrace.solve(p), float(r["optimum"])) for p, r in files])
    runs = []
    for path, row in published("dcmst"):
        graph, ports = spanning_tree_file(path), int(row["degree_bound"])
        design = netbrace.solve(graph, Problem(k=1, max_degree=ports))
        # Some designs beat the published figure, so networkx checks them too.
        tree = graph.edge_subgraph((link.source, link.target) for link in design.edges)
        sound = (
            nx.is_tree(tree) and len(tree) == len(graph) and max(degree for _, degree in tree.degree) <= ports
        )
        if not sound or tree.size("cost") != design.cost:
            raise RuntimeError(f"the design for {path.name} is no tree within its ports at its cost")
        runs.append((f"{path.name} at degree {ports}", design, float(row["optimum"])))
    yield _row("degree-constrained spanning trees", runs)


def backbones() -> Iterator[Row]:
    files = (importlib.resources.files("topohub") / "data" / "sndlib").iterdir()
    names = sorted(file.name.removesuffix(".json") for file in files if file.name.endswith(".json"))
    for pairs in (False, True):
        problems = [Problem(k=k, max_degree=k + 1) for k in (2, 3)]
        designs = [
            netbrace.solve(f"topohub:sndlib/{name}", p, all_pairs=pairs) for name in names for p in problems
        ]
        built = [design for design in designs if design.status != "infeasible"]
        worst = max(design.gap for design in built)
        yield (
            f"SNDlib, k = 2 and 3, degree k + 1, {'all pairs' if pairs else 'listed links'}",
            len(designs),
            sum(design.status == "optimal" for design in designs),
            f"worst certified gap {worst:.2%}; {len(designs) - len(built)} proven infeasible",
            f"{max(design.seconds for design in designs):.1f} s",
        )


def run() -> str:
    parts = (small_cases, tours, trees, backbones) if (DATA / "data").exists() else (backbones,)
    header = "set", "cases", "proven optimal", "over the optimum", "slowest"
    return measured(header, *parts)
