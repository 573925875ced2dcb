"""Minimum spanning forests: of listed edges, and of all pairs under node potentials."""

from __future__ import annotations

import numpy as np

from solvers.graph.boxes import Boxes
from solvers.runtime.arrays import Floats, Ints, IntsOut, component_labels, ints
from solvers.runtime.compiled import kernel, step


@step
def _root(parent: IntsOut, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


@kernel
def _boruvka(nodes: int, tail: Ints, head: Ints, cost: Floats, potential: Floats, forest: IntsOut) -> int:
    edges, count = len(tail), 0
    name, one, other = np.empty(edges, np.int64), np.empty(edges, np.int64), np.empty(edges, np.int64)
    parent, best, label = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    weight, least = np.empty(edges), np.empty(nodes)
    for e in range(edges):
        name[e], one[e], other[e] = e, tail[e], head[e]
        weight[e] = cost[e] - potential[tail[e]] - potential[head[e]]
    while edges:
        for v in range(nodes):
            parent[v], best[v], least[v] = v, -1, np.inf
        for e in range(edges):
            u, v, w = one[e], other[e], weight[e]
            best[u], least[u] = e if w < least[u] else best[u], min(w, least[u])
            best[v], least[v] = e if w < least[v] else best[v], min(w, least[v])
        joined, parts, left = count, 0, 0
        for v in range(nodes):
            e = max(best[v], 0)
            a, b = _root(parent, one[e]), _root(parent, other[e])
            if best[v] >= 0 and a != b:
                parent[max(a, b)], forest[count] = min(a, b), name[e]
                count += 1
        for v in range(nodes):
            label[v] = parts if parent[v] == v else label[parent[v]]
            parts += parent[v] == v
        for e in range(edges if count > joined else 0):
            u, v = label[one[e]], label[other[e]]
            name[left], one[left], other[left], weight[left] = name[e], u, v, weight[e]
            left += u != v
        nodes, edges = parts, left
    return count


def cheapest_forest(tail: Ints, head: Ints, cost: Floats, potential: Floats) -> Ints:
    """Return the positions of a minimum spanning forest, where an edge costs less its ends' potentials."""
    forest = np.empty(len(potential), dtype=np.int64)
    return forest[: _boruvka(len(potential), tail, head, cost, potential, forest)]


def cheaper_pairs(boxes: Boxes, tail: Ints, head: Ints, cost: Floats, potential: Floats) -> tuple[Ints, Ints]:
    """Return few pairs with which the given edges hold a minimum spanning forest of them and all pairs."""
    nodes = len(potential)
    label, weight = np.arange(nodes), cost - potential[tail] - potential[head]
    tails, heads = [ints()], [ints()]
    while True:
        apart = label[tail] != label[head]
        tail, head, weight = tail[apart], head[apart], weight[apart]
        least = np.full(nodes, np.inf)
        np.minimum.at(least, label[tail], weight)
        np.minimum.at(least, label[head], weight)
        u, v, value = boxes.partners(1, label, potential, least[label] + potential)
        worth = value[u] - potential[u]
        np.minimum.at(least, label[u], worth)
        tails.append(u[worth <= least[label[u]]])
        heads.append(v[worth <= least[label[u]]])
        taken = weight <= np.maximum(least[label[tail]], least[label[head]])
        one, other = np.append(tail[taken], tails[-1]), np.append(head[taken], heads[-1])
        if not len(one):
            return np.concatenate(tails), np.concatenate(heads)
        label = component_labels(nodes, label[one], label[other])[label]


@kernel
def _bottlenecks(nodes: int, one: Ints, other: Ints, weight: Floats, tail: Ints, head: Ints) -> Floats:
    parent, size, joined = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes)
    for v in range(nodes):
        parent[v], size[v], joined[v] = v, 1, np.inf
    for e in range(len(one)):
        u, v = one[e], other[e]
        while parent[u] != u or parent[v] != v:
            u, v = parent[u], parent[v]
        if u != v:
            u, v = (u, v) if size[u] < size[v] else (v, u)
            parent[u], joined[u] = v, weight[e]
            size[v] += size[u]
    found = np.empty(len(tail))
    for e in range(len(tail)):
        u, v, found[e] = tail[e], head[e], -np.inf
        while u != v and found[e] < np.inf:
            u, v = (u, v) if joined[u] <= joined[v] else (v, u)
            u, found[e] = parent[u], joined[u]
    return found


def detours(tail: Ints, head: Ints, cost: Floats, potential: Floats) -> Floats:
    """Return by how much each edge would make a minimum spanning forest dearer: its alpha-nearness."""
    weight = cost - potential[tail] - potential[head]
    forest = cheapest_forest(tail, head, cost, potential)
    forest = forest[np.argsort(weight[forest], kind="stable")]
    return weight - _bottlenecks(len(potential), tail[forest], head[forest], weight[forest], tail, head)
