"""An oracle on networkx and enumeration that shares no code with the product.

A case is a networkx multigraph with `cost` and `existing` on its links, and a dict of the
problem's keys. Links are numbered as `graph.edges` lists them.
"""

import itertools
import math
from collections import Counter

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def demands(graph, problem):
    """Every ordered pair that needs paths, with their number."""
    if "requirements" in problem:
        return [tuple(row) for row in problem["requirements"]]
    members, k = problem.get("terminals", list(graph)), problem.get("k", 2)
    if "root" in problem:
        return [(problem["root"], v, k) for v in members if v != problem["root"]]
    pairs = itertools.permutations if graph.is_directed() else itertools.combinations
    return [(u, v, k) for u, v in pairs(members, 2)]


def unfailing(graph, problem):
    kind = problem.get("connectivity", "node")
    if kind == "element":
        return set(problem.get("terminals", ())) | {v for row in demands(graph, problem) for v in row[:2]}
    return set(graph) if kind == "edge" else set()


def path_counter(graph, problem, links):
    """Return a function that counts disjoint paths over `links`, a list of (u, v)."""
    split, shared = nx.DiGraph(), unfailing(graph, problem)
    for v in graph:
        split.add_edge((v, 0), (v, 1), capacity=len(links) + 1 if v in shared else 1)
    arcs = Counter(links) + Counter([] if graph.is_directed() else [(v, u) for u, v in links])
    for (u, v), count in arcs.items():
        split.add_edge((u, 1), (v, 0), capacity=count)
    residual = nx.flow.build_residual_network(split, "capacity")
    return lambda u, v: nx.flow.edmonds_karp(split, (u, 1), (v, 0), residual=residual).graph["flow_value"]


def meets(graph, problem, links):
    paths = path_counter(graph, problem, links)
    return all(paths(u, v) >= k for u, v, k in demands(graph, problem))


def limits(graph, problem):
    """Map (key, site) to each degree limit."""
    keys = itertools.product(("max_degree", "max_in_degree"), graph)
    found = {(key, v): graph.nodes[v].get(key, problem.get(key)) for key, v in keys}
    return {key: limit for key, limit in found.items() if limit is not None}


def degrees(graph, links):
    far = "max_in_degree" if graph.is_directed() else "max_degree"
    return Counter([("max_degree", u) for u, _ in links] + [(far, v) for _, v in links])


def excess(graph, problem, links):
    used = degrees(graph, links)
    return sum(max(used[key] - limit, 0) for key, limit in limits(graph, problem).items())


def biset_rows(graph, problem):
    """All 3^n bisets with a positive demand, as a 0/1 matrix over the links and the demands."""
    nodes, links = list(graph), list(graph.edges())
    side = np.array(list(itertools.product((0, 1, 2), repeat=len(nodes))))  # source's, boundary, target's
    side = side[~(side[:, [v in unfailing(graph, problem) for v in nodes]] == 1).any(axis=1)]
    at = {v: side[:, i] for i, v in enumerate(nodes)}
    need = np.zeros(len(side))
    for u, v, k in demands(graph, problem):
        need = np.maximum(need, k * ((at[u] == 0) & (at[v] == 2)))
    need -= (side == 1).sum(axis=1)
    cover = np.zeros((len(side), len(links)))
    for i, (u, v) in enumerate(links):
        cover[:, i] = at[v] - at[u] == 2 if graph.is_directed() else abs(at[v] - at[u]) == 2
    return cover[need > 0], need[need > 0]


def optimum(graph, problem, relaxed=False):
    """The least cost over all enumerated bisets and degree limits; None if infeasible. For n <= 9."""
    links = list(graph.edges(data=True))
    cover, need = biset_rows(graph, problem)
    if not links:
        return None if len(need) else 0.0
    rows = [LinearConstraint(cover, need, np.inf)] if len(need) else []
    ends = [degrees(graph, [link[:2]]) for link in links]
    rows += [LinearConstraint([[at[key] for at in ends]], 0, b) for key, b in limits(graph, problem).items()]
    existing = np.array([bool(data.get("existing")) for *_, data in links])
    cost = np.where(existing, 0, [data["cost"] for *_, data in links])
    whole = np.full(len(links), not relaxed)
    result = milp(
        cost, constraints=rows, integrality=whole, bounds=Bounds(existing, 1), options={"mip_rel_gap": 0}
    )
    return result.fun if result.success else None


def cheapest_forest(graph, problem):
    """The least cost of one path for each listed pair, by a flow model. No ports or existing links."""
    pairs, flows = problem["requirements"], nx.incidence_matrix(graph, oriented=True).toarray()
    count, same = flows.shape[1], np.eye(len(pairs))
    supply = [(v == t) - (v == s) for s, t, _ in pairs for v in graph]
    rows = [
        LinearConstraint(np.hstack([np.zeros((len(supply), count)), np.kron(same, flows)]), supply, supply)
    ]
    bought, carried = np.tile(np.eye(count), (len(pairs), 1)), np.eye(count * len(pairs))
    rows += [LinearConstraint(np.hstack([bought, sign * carried]), 0, np.inf) for sign in (1, -1)]
    cost = np.append([cost for *_, cost in graph.edges(data="cost")], np.zeros(len(carried)))
    whole = np.arange(len(cost)) < count
    return milp(
        cost, constraints=rows, integrality=whole, bounds=Bounds(-1, 1), options={"mip_rel_gap": 0}
    ).fun


def check_design(graph, problem, design):
    """Assert all that holds of any design: its links, cost, paths, status and guarantee."""
    listed = list(graph.edges(data=True))
    chosen = [link.index for link in design.edges]
    links = [listed[i][:2] for i in chosen]
    assert len(set(chosen)) == len(chosen)
    assert links == [(link.source, link.target) for link in design.edges]
    assert {i for i, link in enumerate(listed) if link[2].get("existing")} <= set(chosen)
    assert math.isclose(
        design.cost, sum(listed[i][2]["cost"] for i in chosen if not listed[i][2].get("existing"))
    )
    assert meets(graph, problem, links)
    assert sum(design.degree_excess.values()) == excess(graph, problem, links)
    assert (design.status == "degrees_exceeded") == bool(design.degree_excess)
    if guarantee := design.guarantee:
        used = degrees(graph, links)
        assert all(used["max_degree", v] <= limit for v, limit in guarantee.degree_limits.items())
        assert all(used["max_in_degree", v] <= limit for v, limit in guarantee.in_degree_limits.items())
        if guarantee.cost_factor is not None:
            assert design.cost <= guarantee.cost_factor * design.lower_bound * (1 + 1e-6) + 1e-9
