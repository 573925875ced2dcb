"""The shortest routes from one source, intact and after each single failure.

A failure changes the routes only in the subtrees below what it hits, so only those are grown again.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.flows.heap import pop, push
from solvers.rules.terrain import Arcs, Terrain, strike
from solvers.runtime.arrays import FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel


class Tree(NamedTuple):
    """A tree of shortest routes on some arcs. The second half of `weight` and `hops` is after a failure."""

    out: Arcs
    into: Arcs
    weight: FloatsOut
    hops: IntsOut
    via: IntsOut
    order: IntsOut
    """The nodes that are reached, nearest first."""
    place: IntsOut
    size: IntsOut
    preorder: IntsOut
    mark: IntsOut
    cut: IntsOut
    keys: FloatsOut
    items: IntsOut
    counts: IntsOut
    """The present mark, and the work done."""

    @classmethod
    def on(cls, out: Arcs, into: Arcs) -> Tree:
        nodes = len(out.end)
        room = len(out.to) + nodes + 1
        sizes = (2 * nodes, *[nodes] * 7)
        tables = (np.zeros(size, dtype=np.int64) for size in sizes)
        heap = np.empty(room), np.empty(room, dtype=np.int64)
        return cls._make((out, into, np.empty(2 * nodes), *tables, *heap, np.zeros(2, dtype=np.int64)))


class Damage(NamedTuple):
    """The worst that single failures do: to each target of one source, and for each failure over sources."""

    weight: FloatsOut
    hops: IntsOut
    value: FloatsOut
    """Three for each failure: the heaviest route, the highest stretch, and 1 if it cuts a pair off."""
    pair: IntsOut
    """The source times the number of nodes plus the target, for each of `value`."""
    tried: IntsOut
    dead: IntsOut

    @classmethod
    def none(cls, terrain: Terrain) -> Damage:
        nodes, failures = terrain.nodes, terrain.failures
        hops, pair, dead = (np.zeros(size, dtype=np.int64) for size in (nodes, 3 * failures, terrain.parts))
        return cls(np.zeros(nodes), hops, np.full(3 * failures, -1.0), pair, np.full(failures, -1), dead)


@bare_step
def _spread(terrain: Terrain, tree: Tree, dead: IntsOut, size: int, half: int) -> int:
    """Run Dijkstra's search among the marked nodes from the heap's entries; return how many it settles."""
    nodes, mark, out, weight, settled = len(tree.mark), tree.counts[0], tree.out, tree.weight, 0
    while size:
        v, key = tree.items[0], tree.keys[0]
        size = pop(tree.keys, tree.items, size)
        if key > weight[half + v]:
            continue
        if not half:
            tree.order[settled] = v
        settled += 1
        tree.counts[1] += 8 + out.end[v] - out.start[v]
        for arc in range(out.start[v], out.end[v]):
            w, e = out.to[arc], out.edge[arc]
            reach = key + terrain.weight[e]
            if tree.mark[w] == mark and reach < weight[half + w] and not (dead[w] or dead[nodes + e]):
                weight[half + w], tree.hops[half + w] = reach, tree.hops[half + v] + terrain.hop[e]
                if not half:
                    tree.via[w] = e
                size = push(tree.keys, tree.items, size, reach, w)
    return settled


@bare_step
def _grow(terrain: Terrain, tree: Tree, dead: IntsOut, s: int) -> int:
    """Grow the intact tree; return how many nodes it reaches."""
    tree.counts[0] += 1
    for v in range(len(tree.mark)):
        tree.mark[v], tree.weight[v], tree.via[v], tree.size[v] = tree.counts[0], math.inf, -1, 0
    tree.weight[s], tree.hops[s], tree.keys[0], tree.items[0] = 0.0, 0, 0.0, s
    reached = _spread(terrain, tree, dead, 1, 0)
    for i in range(reached - 1, 0, -1):
        v = tree.order[i]
        parent = terrain.tail[tree.via[v]] + terrain.head[tree.via[v]] - v
        tree.size[v] += 1
        tree.place[v] = 1 + tree.size[parent]
        tree.size[parent] += tree.size[v]
    tree.place[s] = 0
    for i in range(1, reached):
        v = tree.order[i]
        tree.place[v] += tree.place[terrain.tail[tree.via[v]] + terrain.head[tree.via[v]] - v]
        tree.preorder[tree.place[v]] = v
    return reached


@bare_step
def _regrow(terrain: Terrain, tree: Tree, dead: IntsOut, failure: int) -> int:
    """Mark, list in `cut` and reroute the nodes whose route the failure hits; return their number."""
    nodes, into, weight = len(tree.mark), tree.into, tree.weight
    tree.counts[0] += 1
    mark, count, size = tree.counts[0], 0, 0
    for i in range(terrain.first_victim[failure], terrain.first_victim[failure + 1]):
        top, e = terrain.victim[i], terrain.victim[i] - nodes
        if e >= 0:
            top = terrain.head[e] if tree.via[terrain.head[e]] == e else terrain.tail[e]
        if e < 0 or tree.via[top] == e:
            for j in range(tree.place[top], tree.place[top] + tree.size[top]):
                v = tree.preorder[j]
                if tree.mark[v] != mark:
                    tree.mark[v], tree.cut[count], weight[nodes + v] = mark, v, math.inf
                    count += 1
    for i in range(count):
        v = tree.cut[i]
        if dead[v]:
            continue
        for arc in range(into.start[v], into.end[v]):
            u, e = into.to[arc], into.edge[arc]
            if (
                tree.mark[u] != mark
                and weight[u] + terrain.weight[e] < weight[nodes + v]
                and not dead[nodes + e]
            ):
                weight[nodes + v], tree.hops[nodes + v] = (
                    weight[u] + terrain.weight[e],
                    tree.hops[u] + terrain.hop[e],
                )
        if weight[nodes + v] < math.inf:
            size = push(tree.keys, tree.items, size, weight[nodes + v], v)
    _spread(terrain, tree, dead, size, nodes)
    return count


@bare_step
def _assess(terrain: Terrain, tree: Tree, ideal: Tree, damage: Damage, s: int, k: Ints, failure: int) -> None:
    nodes, dead, value, rerouted = len(k), damage.dead, damage.value, False
    for i in range(_regrow(terrain, tree, dead, failure)):
        t = tree.cut[i]
        if k[t] < 2 or dead[t]:
            continue
        weight, at, pair = tree.weight[nodes + t], 3 * failure, s * nodes + t
        damage.weight[t] = max(damage.weight[t], weight)
        if weight == math.inf:
            value[at + 2], damage.pair[at + 2] = 1, pair
            continue
        damage.hops[t] = max(damage.hops[t], tree.hops[nodes + t])
        if weight > value[at]:
            value[at], damage.pair[at] = weight, pair
        if len(ideal.mark) and weight > value[at + 1] * ideal.weight[t]:
            if not rerouted:
                rerouted = _regrow(terrain, ideal, dead, failure) >= 0
            least = ideal.weight[t + nodes * (ideal.mark[t] == ideal.counts[0])]
            if least > 0 and weight > value[at + 1] * least:
                value[at + 1], damage.pair[at + 1] = weight / least, pair


@kernel
def scan(terrain: Terrain, tree: Tree, ideal: Tree, damage: Damage, s: int, k: Ints, work: float) -> bool:
    """Grow the tree from s, and try the failures that hit it, nearest first, for the targets of `k` >= 2.

    Stretch is taken against `ideal`, unless that has no nodes. Tell whether `work` was enough for all.
    """
    nodes, dead = len(k), damage.dead
    reached = _grow(terrain, tree, dead, s)
    if len(ideal.mark):
        _grow(terrain, ideal, dead, s)
    for v in range(nodes):
        damage.weight[v], damage.hops[v] = tree.weight[v], tree.hops[v]
    turn, work = tree.counts[0], work + tree.counts[1] + ideal.counts[1]
    for i in range(2, 2 * reached):
        if tree.counts[1] + ideal.counts[1] >= work:
            return False
        v = tree.order[i // 2]
        part = v if i % 2 else nodes + tree.via[v]
        for j in range(terrain.first_hazard[part], terrain.first_hazard[part + 1]):
            failure = terrain.hazard[j]
            if damage.tried[failure] != turn:
                damage.tried[failure] = turn
                strike(terrain, dead, failure, 1)
                if not dead[s]:
                    _assess(terrain, tree, ideal, damage, s, k, failure)
                strike(terrain, dead, failure, -1)
    return True


NO_ARCS = Arcs(*(np.zeros(size, dtype=np.int64) for size in (1, 0, 0, 0)))
