"""The integer models that one would write by hand for k-connectivity with degree bounds, in HiGHS."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterator

import highspy
import networkx as nx
import numpy as np

Pair = tuple[Hashable, Hashable]


def link_model(graph: nx.Graph, k: int, ports: int) -> tuple[highspy.Highs, list[Pair]]:
    """Return a binary variable per link, and each site's degree between k and `ports`."""
    model, links = highspy.Highs(), list(graph.edges)
    model.setOptionValue("output_flag", False)
    model.setOptionValue("mip_rel_gap", 0.0)
    columns = np.arange(len(links), dtype=np.int32)
    model.addVars(len(links), np.zeros(len(links)), np.ones(len(links)))
    model.changeColsCost(len(links), columns, np.array([graph.edges[link]["cost"] for link in links], float))
    model.changeColsIntegrality(len(links), columns, np.ones(len(links), dtype=np.uint8))
    for site in graph:
        add_row(model, k, ports, {i: 1 for i, link in enumerate(links) if site in link})
    return model, links


def add_row(model: highspy.Highs, least: float, most: float, terms: dict[int, int]) -> None:
    model.addRow(
        least, most, len(terms), np.array(list(terms), np.int32), np.array(list(terms.values()), float)
    )


def optimum(model: highspy.Highs, links: list[Pair], seconds: float) -> list[Pair] | None:
    model.setOptionValue("time_limit", max(seconds, 0.01))
    model.run()
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return [link for link, x in zip(links, model.getSolution().col_value, strict=False) if x > 0.5]


def flow_model(graph: nx.Graph, k: int, ports: int, seconds: float) -> list[Pair] | None:
    """Solve the compact model, with a flow from each of k sites to every other; None if time runs out."""
    (model, links), sites = link_model(graph, k, ports), list(graph)
    for a, source in enumerate(sites[:k]):
        for target in sites[a + 1 :]:
            first = model.getNumCol()
            model.addVars(2 * len(links), np.zeros(2 * len(links)), np.ones(2 * len(links)))
            balance: dict[Hashable, dict[int, int]] = {site: {} for site in sites}
            for i, (u, v) in enumerate(links):
                forth, back = first + 2 * i, first + 2 * i + 1
                add_row(model, -np.inf, 0, {forth: 1, back: 1, i: -1})
                balance[u] |= {forth: 1, back: -1}
                balance[v] |= {forth: -1, back: 1}
            for site, terms in balance.items():
                supply = k * ((site == source) - (site == target))
                add_row(model, supply, supply, terms)
                if not supply:
                    add_row(model, 0, 1, {column: 1 for column, sign in terms.items() if sign > 0})
    return optimum(model, links, seconds)


def _short_cuts(design: nx.Graph, k: int) -> Iterator[tuple[set[Hashable], set[Hashable]]]:
    """Yield (part, lost sites) for the cuts of fewer than k sites, of the smallest size that occurs."""
    losses: list[set[Hashable]] = [set()]
    for size in range(k):
        rests = [(lost, nx.restricted_view(design, lost, []).copy()) for lost in losses]
        if broken := [(lost, rest) for lost, rest in rests if not nx.is_connected(rest)]:
            yield from ((part, lost) for lost, rest in broken for part in nx.connected_components(rest))
            return
        if size + 2 < k:
            losses = [lost | {site} for lost, rest in rests for site in rest]
        else:
            losses = [lost | {site} for lost, rest in rests for site in nx.articulation_points(rest)]


def resolving_model(graph: nx.Graph, k: int, ports: int, seconds: float) -> list[Pair] | None:
    """Solve to integer optimality, add the violated cuts, and repeat; None if time runs out."""
    (model, links), deadline, known = link_model(graph, k, ports), time.monotonic() + seconds, set()
    while (chosen := optimum(model, links, deadline - time.monotonic())) is not None:
        if not (cuts := list(_short_cuts(nx.Graph(chosen), k))):
            return chosen
        for part, lost in cuts:
            across = tuple(
                i for i, (u, v) in enumerate(links) if (u in part) != (v in part) and not {u, v} & lost
            )
            if (across, len(lost)) not in known:
                known.add((across, len(lost)))
                add_row(model, k - len(lost), np.inf, dict.fromkeys(across, 1))
    return None
