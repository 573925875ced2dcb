"""The planner's rules: proofs on real backbones, and large networks with ducts, hubs and route limits."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import topohub

import netbrace
from benchmarks.measuring import table, timed
from benchmarks.networks import DATA, near_links, random_sites
from benchmarks.rule_peers import Failures, covering_model, greedy_spanner
from netbrace import Problem

BACKBONES = ("nobel-eu", "cost266", "pioro40", "germany50")
LIMIT = 30


def backbone(name: str) -> nx.Graph:
    """Return an SNDlib network whose links cost their lengths."""
    data, graph = topohub.get(f"sndlib/{name}"), nx.Graph()
    graph.add_nodes_from(range(len(data["nodes"])))
    for link in data["edges"]:
        graph.add_edge(int(link["source"]), int(link["target"]), cost=link["dist"], length=link["dist"])
    return graph


def with_ducts(graph: nx.Graph) -> nx.Graph:
    """Return a copy in which two cheap links of every third site share a duct, unless they are a cut."""
    graph = graph.copy()
    for site in list(graph)[::3]:
        free = [link for link in graph.edges(site) if "duct" not in graph.edges[link]]
        pair = sorted(free, key=lambda link: graph.edges[link]["cost"])[:2]
        rest = nx.restricted_view(graph, [], pair)
        if len(pair) == 2 and all(nx.has_path(rest, *link) for link in pair):
            nx.set_edge_attributes(graph, dict.fromkeys(pair, f"duct {site}"), "duct")
    return graph


def _hop_limits(graph: nx.Graph, hubs: list[int]) -> tuple[int, int]:
    """Return limits a little above those that all candidates together just meet."""
    intact, *after = (int(routes.max()) for routes in Failures(graph, hubs, hops=True).shortest())
    return intact + 1, max(after) + 2


def backbone_cases(name: str) -> Iterator[tuple[str, nx.Graph, dict[str, Any]]]:
    """Yield each rule alone and two mixes, as a description, a network and the keywords of a problem."""
    graph = backbone(name)
    ducted, hubs, stretch = with_ducts(graph), list(graph)[:: len(graph) // 3][:3], (2.5, 6)
    yield "ducts", ducted, {}
    yield "3 hubs", graph, {"hubs": hubs}
    hops = _hop_limits(graph, [])
    yield "hops {}:{}".format(*hops), graph, {"max_hops": hops}
    yield "stretch 2.5:6", graph, {"max_stretch": stretch}
    hops = _hop_limits(ducted, hubs)
    yield "ducts, 3 hubs, hops {}:{}".format(*hops), ducted, {"hubs": hubs, "max_hops": hops}
    yield "ducts, stretch 2.5:6", ducted, {"max_stretch": stretch}


def problem_on(graph: nx.Graph, **rules: Any) -> Problem:
    return Problem(k=2, risks="duct" if nx.get_edge_attributes(graph, "duct") else None, **rules)


def backbones(names: tuple[str, ...] = BACKBONES) -> str:
    """Return the table of proofs, beside the covering model's."""
    rows, ratios = [], []
    for name in names:
        for what, graph, rules in backbone_cases(name):
            problem = problem_on(graph, **rules)
            design, seconds = timed(netbrace.solve, graph, problem, method="exact", time_limit=LIMIT)
            links, theirs = timed(covering_model, graph, LIMIT, **rules)
            optimum = sum(graph.edges[link]["cost"] for link in links or ())
            if links and not design.lower_bound - 1e-6 <= optimum <= design.cost + 1e-6:
                raise AssertionError(f"the peer's optimum of {name} with {what} contradicts the result")
            ratios.append(theirs / seconds)
            peer = f"{theirs:.2f}" if links else f"over {LIMIT}"
            status = design.status if design.status == "optimal" else f"gap {design.gap:.1%}"
            rows.append((name, what, status, f"{design.cost:,.2f}", f"{seconds:.2f}", peer))
    header = ("backbone", "rules", "status", "cost", "seconds", "covering model in HiGHS")
    mean = statistics.geometric_mean(ratios)
    remark = f"In geometric mean, the covering model takes {mean:.1f} times as long."
    return f"{table(header, rows)}\n\n{remark} A run that was stopped counts as {LIMIT} s."


def large_cases() -> Iterator[tuple[str, Any, Problem, dict[str, Any]]]:
    """Yield a description, a network, a problem and the options of `solve`."""
    ducted = with_ducts(near_links(1000))
    yield "1,000 sites, a duct at every third", ducted, problem_on(ducted), {"time_limit": 20}
    problem = Problem(k=2, hubs=range(20), max_hops=(6, 10))
    yield "500 sites, all pairs, 20 hubs, hops 6:10", random_sites(500), problem, {"time_limit": 20}
    problem = Problem(k=2, max_stretch=(1.5, 2.5))
    yield "200 sites, all pairs, stretch 1.5:2.5", random_sites(200), problem, {"time_limit": 30}
    if (path := DATA / "data" / "vienna" / "I052.gr").exists():
        yield "Vienna I052, 5 hubs, opening costs", *_vienna(path.read_text()), {"time_limit": 5}


def _vienna(text: str) -> tuple[nx.Graph, Problem]:
    """Return a Steiner file with five terminals as hubs, and sites that cost up to a typical link."""
    lines, graph = [line.split() for line in text.splitlines()], nx.Graph()
    graph.add_edges_from((w[1], w[2], {"cost": float(w[3])}) for w in lines if w[:1] == ["E"])
    terminals = [w[1] for w in lines if w[:1] == ["T"]]
    typical = statistics.median(cost for *_, cost in graph.edges(data="cost"))
    opening = np.random.default_rng(0).integers(typical + 1, size=len(graph)).tolist()
    nx.set_node_attributes(graph, dict(zip(graph, opening, strict=True)), "opening")
    return graph, Problem(k=1, hubs=terminals[:5], terminals=terminals[5:], site_cost="opening")


def large() -> str:
    """Return the table of designs within time limits."""
    rows, remark = [], ""
    for name, graph, problem, options in large_cases():
        design, seconds = timed(netbrace.solve, graph, problem, **options)
        rows.append((name, design.status, f"{design.cost:,.0f}", f"{design.gap:.1%}", f"{seconds:.1f}"))
        if problem.max_stretch:
            points = np.array([(site["x"], site["y"]) for site in graph.nodes.values()])
            links = greedy_spanner(points, *problem.max_stretch)
            if not netbrace.verify(graph, links, problem):
                raise AssertionError("the greedy spanner breaks the limits")
            theirs = sum(math.dist(points[u], points[v]) for u, v in links)
            remark = (
                f"Under the stretch limit, the greedy fault-tolerant spanner costs {theirs:,.0f}. "
                f"The design is {1 - design.cost / theirs:.1%} cheaper."
            )
    return f"{table(('input', 'status', 'cost', 'gap', 'seconds'), rows)}\n\n{remark}"


def run() -> str:
    """Return the Markdown tables."""
    for _, graph, rules in backbone_cases("polska"):
        netbrace.solve(graph, problem_on(graph, **rules))
    return f"{backbones()}\n\n{large()}"
