"""The search that shows a small tree to be part of no cheapest tree (Duin; Polzin and Vahdati Daneshmand).

The small tree's inner nodes are relays with no further edge. It is ruled out if special distances rejoin
the rest for less, if its reduced costs are too high, or if at one of its leaves that is a relay every way
to go on is ruled out in turn.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.presolve.special_distance import Walks, over_terminals
from solvers.runtime.arrays import Floats, Ints, IntsOut
from solvers.runtime.compiled import kernel

WIDEST = 5
"""The most edges among which a search chooses at one node."""
_ROOM = 24


class Prices(NamedTuple):
    """Reduced costs along and against each position of an adjacency, and the sum that rules a tree out."""

    along: Floats
    against: Floats
    from_root: Floats
    onward: Floats
    gap: float


@kernel
def rule_out(
    arcs: Adjacency,
    cost: Floats,
    relay: Ints,
    walks: Walks,
    prices: Prices,
    centres: Ints,
    choices: Ints,
    depth: int,
    patience: int,
    alive: IntsOut,
    verdict: IntsOut,
    stop: Ints,
) -> None:
    """Test stars. Star i is the arcs at `centres[i]` whose bits are in `choices[i]`, or the one at -1 - that.

    `verdict[i]` becomes 1 if it is ruled out, and a lone edge is then no longer `alive`. Once a star of
    three edges or more stands, the others at its centre are skipped.
    """
    start, to, edge = arcs
    width, near, near_distance, terminal, terminal_distance, into, at = walks
    along, against, from_root, onward, gap = prices
    place = np.zeros(len(relay), np.int64)
    # The tree, by place from 1, and the state of the search, by level.
    node, parent, degree = np.zeros(_ROOM, np.int64), np.zeros(_ROOM, np.int64), np.zeros(_ROOM, np.int64)
    above, paid, priced, turned = np.zeros(_ROOM), np.zeros(_ROOM), np.zeros(_ROOM), np.zeros(_ROOM)
    stretch, longest, apart = np.zeros(_ROOM), np.zeros(_ROOM), np.zeros(_ROOM * _ROOM)
    size_at, leaf_at = np.zeros(_ROOM, np.int64), np.zeros(_ROOM, np.int64)
    choice_at, count_at = np.zeros(_ROOM, np.int64), np.zeros(_ROOM, np.int64)
    option, leaves, standing = np.zeros(_ROOM * WIDEST, np.int64), np.zeros(_ROOM, np.int64), -1
    for star in range(len(centres)):
        centre, choice = centres[star], choices[star]
        if stop[0]:
            return
        if centre == standing:
            continue
        node[1], place[centre], degree[1] = centre, 1, 0
        size, level, work = 2, 0, patience
        size_at[0], leaf_at[0], choice_at[0] = 2, 1, max(choice, 1)
        for i in range(WIDEST):
            option[i] = start[centre] + i if choice > 0 else -1 - choice
        while True:
            # Go on from the level's leaf by the chosen arcs.
            leaf, out = leaf_at[level], False
            for i in range(WIDEST):
                if choice_at[level] >> i & 1:
                    a = option[level * WIDEST + i]
                    out |= not alive[edge[a]]
                    node[size], parent[size], degree[size], place[to[a]] = to[a], leaf, 1, size
                    above[size], paid[size] = cost[edge[a]], paid[size - 1] + cost[edge[a]]
                    priced[size] = priced[size - 1] + along[a]
                    turned[size] = turned[leaf] + against[a] - along[a]
                    degree[leaf] += 1
                    size += 1
            work -= 1

            count, least, total = 0, np.inf, priced[size - 1]
            for i in range(1, size):
                if degree[i] == 1:
                    leaves[count], count = i, count + 1
                    total += onward[node[i]]
                    least = min(least, from_root[node[i]] + turned[i] - onward[node[i]])
            out |= total + least >= gap

            for new in range(size_at[level], size):
                if out:
                    break
                v, row = node[new], new * _ROOM
                for i in range(new):
                    apart[row + i], longest[i] = np.inf, -1.0
                for i in range(v * width, (v + 1) * width):
                    if place[near[i]] < new:
                        apart[row + place[near[i]]] = min(apart[row + place[near[i]]], near_distance[i])
                # The longest stretch without a branch on the way to each earlier node: up, then down.
                i, run, most = new, 0.0, 0.0
                while i > 1:
                    run = above[i] + (run if degree[i] == 2 else 0.0)
                    i, most = parent[i], max(most, run)
                    stretch[i], longest[i] = run, most
                for i in range(1, new):
                    if longest[i] < 0:
                        stretch[i] = above[i] + (stretch[parent[i]] if degree[parent[i]] == 2 else 0.0)
                        longest[i] = max(longest[parent[i]], stretch[i])
                    known = min(apart[row + i], np.inf if degree[i] == 1 else longest[i])
                    known = over_terminals(terminal, terminal_distance, into, at, v, node[i], known)
                    apart[row + i] = apart[i * _ROOM + new] = known
                    out |= known < longest[i]

            if count > 2 and not out:
                # Prim's algorithm on the leaves.
                total, last = 0.0, leaves[count - 1]
                for i in range(count):
                    stretch[leaves[i]] = np.inf
                for left in range(count - 1, 0, -1):
                    best = 0
                    for i in range(left):
                        stretch[leaves[i]] = min(stretch[leaves[i]], apart[last * _ROOM + leaves[i]])
                        if stretch[leaves[i]] < stretch[leaves[best]]:
                            best = i
                    last, leaves[best] = leaves[best], leaves[left - 1]
                    total += stretch[last]
                out = total < paid[size - 1]

            if not out:
                level += 1
                size_at[level], leaf_at[level] = size, size_at[level - 1] - 1 if level > 1 else 0
            # Find the next choice: after a success at the same leaf, and after a failure at another.
            while level > 0:
                while size > size_at[level]:
                    size -= 1
                    place[node[size]] = 0
                    degree[parent[size]] -= 1
                if out:
                    choice_at[level] += 1
                    if choice_at[level] < 1 << count_at[level]:
                        break
                    level -= 1
                    continue
                leaf = leaf_at[level] = leaf_at[level] + 1
                if leaf >= size or level > depth or work <= 0 or size + WIDEST > _ROOM:
                    level -= 1
                    continue
                v, count = node[leaf], 0
                if degree[leaf] == 1 and relay[v]:
                    for a in range(start[v], start[v + 1]):
                        if alive[edge[a]] and not place[to[a]]:
                            option[level * WIDEST + min(count, WIDEST - 1)], count = a, count + 1
                    if count < WIDEST:
                        choice_at[level], count_at[level], out = 0, count, True
            if level == 0:
                break
        for i in range(1, size):
            place[node[i]] = 0
        verdict[star] = out
        if out and choice < 0:
            alive[edge[-1 - choice]] = 0
        if not out and size_at[1] > 4:
            standing = centre
