"""What the report's script works out, against networkx."""

import itertools
import random

import networkx as nx
import pytest

from netbrace import Problem
from tests.report import designs


def path_count(links, directed, shared, source, target):
    """A maximum flow in which every link and every site that is not shared carries one unit."""
    net = nx.DiGraph()
    for site in {source, target, *itertools.chain.from_iterable(links)}:
        net.add_edge((site, "in"), (site, "out"), capacity=len(links) if site in shared else 1)
    for u, v in links if directed else [*links, *((v, u) for u, v in links)]:
        net.add_edge(
            (u, "out"),
            (v, "in"),
            capacity=net.get_edge_data((u, "out"), (v, "in"), {}).get("capacity", 0) + 1,
        )
    return nx.maximum_flow_value(net, (source, "out"), (target, "in"))


def network(directed, sites, links):
    graph = nx.empty_graph(sites, nx.MultiDiGraph if directed else nx.MultiGraph)
    graph.add_weighted_edges_from(links)
    return graph.to_directed()


def origins_of(problem):
    return problem.hubs or [problem.root] * (problem.root is not None)


def distances(graph, problem):
    """For every pair that needs a route and has one. All origins count as one site."""
    members = set(problem.terminals or graph) & set(graph)
    if origins := set(origins_of(problem)):
        left = origins & set(graph)
        found = nx.multi_source_dijkstra_path_length(graph, left) if left else {}
        return {site: length for site, length in found.items() if site in members - origins}
    every = dict(nx.all_pairs_dijkstra_path_length(graph))
    pairs = [row[:2] for row in problem.requirements or itertools.permutations(members, 2)]
    return {(u, v): every[u][v] for u, v in pairs if v in every.get(u, ())}


def check_damage(damage, left, problem):
    """`left` is the directed graph of what still works."""
    members = set(problem.terminals or left) & set(left)
    if problem.requirements:
        pairs = [[u, v, k] for u, v, k in problem.requirements if u in left and v in left]
        assert damage["pairs"] == [pair for pair in pairs if not nx.has_path(left, *pair[:2])]
    elif origins := set(origins_of(problem)):
        reached = {site for origin in origins & set(left) for site in nx.descendants(left, origin)}
        assert set(damage["sites"]) == members - reached - origins
    else:
        groups = [group & members for group in nx.strongly_connected_components(left)]
        assert members - set(damage["sites"]) in [g for g in groups if len(g) == max(map(len, groups))]


TRIAL = """([sites, links, pairs]) => {
    const {network, demand, detours, disjointPaths} = netbrace;
    const each = (kind, positions) => positions.map((at) => ({kind, at}));
    const outage = network.outage([...each("site", sites), ...each("link", links)]);
    const paths = pairs.map(([u, v]) => disjointPaths(demand, u, v, outage));
    return [demand.damage(outage), detours.worst(outage), paths];
}"""
DEMANDS = [
    {},
    {"terminals": [0, 1, 2, 3]},
    {"root": 0, "terminals": [1, 2]},
    {"hubs": [0, 1], "terminals": [2, 3]},
    {"requirements": [(0, 1, 2), (2, 1, 1), (3, 2, 1)]},
]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("connectivity", ["node", "element", "edge"])
def test_paths_damage_and_detours_agree_with_networkx(show, connectivity, directed):
    chance, sites = random.Random(f"{connectivity} {directed}"), range(9)
    for demand in DEMANDS:
        graph = nx.empty_graph(sites, nx.MultiDiGraph if directed else nx.MultiGraph)
        graph.add_edges_from(chance.sample(sites, 2) for _ in range(34 if directed else 20))
        nx.set_edge_attributes(graph, {edge: chance.randint(1, 30) for edge in graph.edges}, "length")
        problem = Problem(k=2, connectivity=connectivity, **demand)
        design = designs.design_of(graph, problem=problem)
        page, ends = show(design), [(link.source, link.target) for link in design.edges]
        weighted = [(link.source, link.target, link.length) for link in design.edges]
        before = distances(network(directed, sites, weighted), problem)
        terminals = {0, 1, 2} if "root" in demand else {0, 1, 2, 3} if demand else set(sites)
        shared = {"node": set(), "element": terminals, "edge": set(sites)}[connectivity]
        for failures in range(4):
            down, cut = chance.sample(sites, failures), chance.sample(range(len(ends)), 3 * failures)
            working = {i: pair for i, pair in enumerate(ends) if i not in cut and not set(pair) & set(down)}
            pairs = [chance.sample(sites, 2) for _ in range(5)]
            damage, detour, found = page.evaluate(TRIAL, [down, cut, pairs])
            left = network(directed, set(sites) - set(down), [weighted[i] for i in working])
            check_damage(damage, left, problem)
            if not damage["count"]:
                added = [length - before[pair] for pair, length in distances(left, problem).items()]
                assert (detour["added"], detour["parted"]) == (max(added, default=0), False)
            for (u, v), paths in zip(pairs, found, strict=True):
                assert len(paths) == path_count(list(working.values()), directed, shared, u, v)
                taken = [("link", link) for path in paths for link in path["links"]]
                taken += [site for path in paths for site in path["sites"][1:-1] if site not in shared]
                assert len(set(taken)) == len(taken)
                for path in paths:
                    assert (path["sites"][0], path["sites"][-1]) == (u, v)
                    for link, step in zip(path["links"], itertools.pairwise(path["sites"]), strict=True):
                        assert step == working[link] or (not directed and step[::-1] == working[link])


def test_every_single_failure_is_ranked_as_brute_force_ranks_it(show):
    chance, graph = random.Random(1), nx.connected_watts_strogatz_graph(14, 4, 0.3, seed=1)
    graph.add_edges_from([(0, 14), (14, 15), (14, 16)])
    nx.set_edge_attributes(graph, {edge: chance.randint(1, 99) for edge in graph.edges}, "length")
    design = designs.design_of(graph, problem=Problem(k=1))
    links, expected = [(link.source, link.target, link.length) for link in design.edges], {}
    before = distances(network(False, graph, links), design.problem)
    for kind, at in [*(("site", site) for site in graph), *(("link", i) for i in range(len(links)))]:
        sites = set(graph) - {at} if kind == "site" else set(graph)
        left = network(
            False,
            sites,
            [x for i, x in enumerate(links) if set(x[:2]) <= sites and (kind, at) != ("link", i)],
        )
        cut_off = len(sites) - max(map(len, nx.strongly_connected_components(left)))
        expected[kind, at] = (
            cut_off,
            max(d - before[pair] for pair, d in distances(left, design.problem).items()),
        )
    ranked = show(design).evaluate("netbrace.failureList.ranking.ranked")
    assert {tuple(x["failure"].values()): (x["cutOff"], x["added"]) for x in ranked} == expected
    assert [(x["cutOff"], x["added"]) for x in ranked] == sorted(expected.values(), reverse=True)
