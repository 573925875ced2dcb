"""Local search on a tree: key-path exchange, key-vertex elimination and vertex insertion.

A key vertex is a terminal or a relay at which the tree branches, and key paths run between them. A port too
many costs a fine, so the same moves also repair degrees.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.heap import pop, push
from solvers.heuristics.trees.rooted import Rooted, hang, trim, turn
from solvers.runtime.arrays import FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

EXCHANGE, ELIMINATION, INSERTION = range(3)
LOG_PER_NODE, _LOG_FULL = 24, 15
"""A move takes no further step once its log is this full. A step edits each node at most twice."""


class Scratch(NamedTuple):
    """Room for one search at a time. An entry counts if `seen` holds the search's number, `seen[-1]`."""

    seen: IntsOut
    distance: FloatsOut
    before: IntsOut
    over: IntsOut
    keys: FloatsOut
    items: IntsOut


@bare_step
def _rejoin(tree: Rooted, into: Adjacency, scratch: Scratch, top: int, sources: int) -> bool:
    """Hang a loose piece on the nearest other, if that keeps the change below 0; tell whether it does.

    The path may start at the piece's first `sources` nodes, or at any if that saves a fine.
    """
    up, via, _, room, _, change, cost, toll, ports, _, both_ends, fine = tree
    start, to, edge = into
    seen, distance, before, over, keys, items = scratch
    seen[-1] += 1
    stamp, budget, size, done = seen[-1], -change[0], 1, 0
    items[0] = top
    sources = len(up) if both_ends and 2 * budget > fine else sources
    while done < size:
        v = items[done]
        seen[v], distance[v], over[v], keys[done] = stamp, 0.0, -1, 0.0
        done += 1
        for a in range(start[v], start[v + 1]):
            if size < sources and via[to[a]] == edge[a]:
                items[size], size = to[a], size + 1
    while size:
        far, v = keys[0], items[0]
        size = pop(keys, items, size)
        if far > distance[v]:
            continue
        if over[v] >= 0 and up[v] >= 0:
            w = v
            while up[w] != w and (w == v or seen[w] != stamp or over[w] >= 0):
                w = up[w]
            if seen[w] == stamp and over[w] < 0:
                continue
            while up[before[v]] < 0:
                hang(tree, before[v], v, over[v])
                v = before[v]
            turn(tree, before[v], v, over[v], top)
            return True
        full = both_ends and room[v] <= (ports[over[v]] if over[v] >= 0 else 0)
        for a in range(start[v], start[v + 1]):
            w, reach = to[a], far + cost[edge[a]]
            if reach < budget and (seen[w] != stamp or reach < distance[w]):
                reach += fine * ports[edge[a]] * (int(full) + int(room[w] <= 0)) + (
                    toll[w] if up[w] < 0 else 0.0
                )
                if reach < budget and (seen[w] != stamp or reach < distance[w]):
                    seen[w], distance[w], before[w], over[w] = stamp, reach, v, edge[a]
                    size = push(keys, items, size, reach, w)
    return False


@bare_step
def _insert(tree: Rooted, out: Adjacency, seen: IntsOut, v: int) -> None:
    """Add a relay, and let each of its edges to the tree replace the dearest on the cycle that it closes."""
    up, via, cost = tree.up, tree.via, tree.cost
    start, to, edge = out
    for a in range(start[v], start[v + 1]):
        w = to[a]
        if up[w] < 0 or tree.log[0] > _LOG_FULL * len(up):
            continue
        if up[v] < 0:
            hang(tree, v, w, edge[a])
            continue
        # Climbing from both ends in turn finds where they meet in as many steps as the cycle is long.
        seen[-1] += 1
        x, y, stamp = v, w, seen[-1]
        while seen[x] != stamp:
            seen[x] = stamp
            x = up[x] if up[x] != x else -1
            if y >= 0:
                x, y = y, x
        dearest, most, lower = -1, cost[edge[a]], v
        for end in range(2):
            y = w if end else v
            while y != x:
                if cost[via[y]] > most:
                    dearest, most, lower = y, cost[via[y]], w if end else v
                y = up[y]
        if dearest >= 0:
            turn(tree, lower, v + w - lower, edge[a], dearest)


@kernel
def descend(
    tree: Rooted,
    out: Adjacency,
    into: Adjacency,
    order: Ints,
    kinds: int,
    passes: int,
    sources: int,
    stop: Ints,
) -> None:
    """Make moves of the first `kinds` while they gain. Later passes look only where the tree has changed."""
    up, via, degree, _, log, change, _, _, _, terminal, _, _ = tree
    start, to, edge = out
    nodes, room, none = len(up), len(up) + len(to), passes - passes - 1
    seen, stirred, loose = np.zeros(nodes + 1, np.int64), np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    before, over, items = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(room, np.int64)
    scratch = Scratch(seen, np.empty(nodes), before, over, np.empty(room), items)
    for sweep in range(passes):
        for kind in range(kinds):
            for v in order:
                log[0], change[0], joined = 1, 0.0, True
                if kind == INSERTION:
                    near, awake = 0, False
                    for a in range(start[v], start[v + 1]):
                        near += up[to[a]] >= 0
                        awake |= stirred[to[a]] >= sweep
                    if up[v] >= 0 or near < 3 or not awake or stop[0]:
                        continue
                    _insert(tree, out, seen, v)
                    for i in range(1, log[0], 3):
                        trim(tree, log[i], none)
                        trim(tree, log[i + 1] if log[i + 1] >= 0 else v, none)
                else:
                    if via[v] < 0 or stirred[v] < sweep or (degree[v] < 3 and not terminal[v]) or stop[0]:
                        continue
                    if kind == ELIMINATION and degree[v] == 1:
                        continue
                    count, above = 0, up[v]
                    for a in range(start[v], start[v + 1] if kind == ELIMINATION else 0):
                        w = to[a]
                        if via[w] != edge[a]:
                            continue
                        hang(tree, w, w, none)
                        while degree[w] == 1 and not terminal[w]:
                            b = start[w]
                            while via[to[b]] != edge[b]:
                                b += 1
                            hang(tree, to[b], to[b], none)
                            hang(tree, w, none, none)
                            w = to[b]
                        loose[count], count = w, count + 1
                    if terminal[v] or kind == EXCHANGE:
                        loose[count], count = v, count + 1
                    hang(tree, v, v if terminal[v] or kind == EXCHANGE else none, none)
                    trim(tree, above, none)
                    for i in range(count):
                        joined = joined and log[0] <= _LOG_FULL * nodes
                        joined = joined and _rejoin(tree, into, scratch, loose[i], sources)
                gains = joined and change[0] < -0.5
                for i in range(log[0] - 3, 0, -3):
                    if gains:
                        stirred[log[i]] = stirred[max(log[i + 1], 0)] = sweep + 1
                        stirred[max(up[log[i]], 0)] = sweep + 1
                    else:
                        log[0] = i
                        hang(tree, log[i], log[i + 1], log[i + 2])
