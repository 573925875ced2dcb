"""Wong's dual ascent: a good solution of the dual of an arborescence LP, without the simplex.

Each terminal in turn raises the duals of the sets that reach it over arcs of no reduced cost. One search
by distance raises many nested sets at once, and ends when its cut has grown larger than another terminal's.
"""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.bisets import ENTERING, LEAVING, Bisets
from solvers.flows.heap import pop, push
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut, ints, without
from solvers.runtime.clock import NEVER, Clock
from solvers.runtime.compiled import kernel

_MEMBERS_PER_NODE = 400
_SLACK = 1.25


@kernel
def _ascend(
    into: Adjacency,
    reduced: FloatsOut,
    leader: IntsOut,
    terminals: Ints,
    slack: float,
    sets: IntsOut,
    stop: Ints,
) -> float:
    """Return the duals' sum. `leader` is -1, or leads to a root or an active terminal that reaches the node.

    While `sets` has room, it gets each raised set: its size, then its nodes.
    """
    start, tail, _ = into
    nodes = len(leader)
    seen, pending, queue = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    keys, items, joined = np.empty(len(tail) + 1), np.empty(len(tail) + 1, np.int64), np.empty(nodes)
    sizes, waiting, active = np.empty(nodes), np.empty(nodes, np.int64), nodes - nodes
    for t in terminals:
        active = push(sizes, waiting, active, float(start[t + 1] - start[t]), t)
    total, stamp, written = 0.0, 0, 0
    while active and not stop[0]:
        t, stamp = waiting[0], stamp + 1
        active = pop(sizes, waiting, active)
        limit = slack * sizes[0] if active else np.inf
        u, level, count, done, cut, heap = t, 0.0, 0, 0, 0, nodes - nodes
        while True:
            seen[u], queue[count], joined[u] = stamp, u, level
            count, fresh = count + 1, done
            while done < count:
                v = queue[done]
                done += 1
                cut -= pending[v]
                if leader[v] >= 0:
                    top = v
                    while leader[top] != top:
                        leader[top] = leader[leader[top]]
                        top = leader[top]
                    if top != t:
                        leader[t] = top
                        break
                for a in range(start[v], start[v + 1]):
                    if reduced[a] <= 0 and seen[tail[a]] != stamp:
                        seen[tail[a]], queue[count], joined[tail[a]] = stamp, tail[a], level
                        count += 1
            if leader[t] != t:
                break
            for i in range(fresh, count):
                for a in range(start[queue[i]], start[queue[i] + 1]):
                    if seen[tail[a]] != stamp:
                        heap = push(keys, items, heap, level + reduced[a], tail[a])
                        pending[tail[a]] += 1
                        cut += 1
            if cut > limit:
                active = push(sizes, waiting, active, float(cut), t)
                break
            if not cut:
                return np.inf
            while seen[items[0]] == stamp:
                heap = pop(keys, items, heap)
            if keys[0] > level and count > 1 and written + count < len(sets):
                sets[written] = count
                for i in range(count):
                    sets[written + 1 + i] = queue[i]
                written += count + 1
            level, u = keys[0], items[0]
        total += level
        for i in range(heap):
            pending[items[i]] = 0
        for i in range(count):
            v = queue[i]
            pending[v] = 0
            if joined[v] < level:
                for a in range(start[v], start[v + 1]):
                    until = joined[tail[a]] if seen[tail[a]] == stamp else level
                    reduced[a] -= max(until - joined[v], 0.0)
    return total


def _leaders(nodes: int, roots: Ints, terminals: Ints) -> Ints:
    leader = np.full(nodes, -1)
    leader[terminals], leader[roots] = terminals, roots
    return leader


def ascend(
    into: Adjacency, cost: Floats, root: int, terminals: Ints, slack: float = _SLACK, clock: Clock = NEVER
) -> tuple[float, Floats]:
    """Return a bound on all arborescences, and the reduced cost of each position of `into`.

    Both are exact if the costs are whole numbers, and valid also if the clock stops. A terminal goes on
    until its cut is `slack` times the least of the others.
    """
    reduced, leader = cost.copy(), _leaders(len(into.start) - 1, ints([root]), terminals)
    return _ascend(into, reduced, leader, terminals[terminals != root], slack, ints(), clock.flag), reduced


def ascent_cuts(nodes: int, tail: Ints, head: Ints, cost: Floats, roots: Ints, terminals: Ints) -> Bisets:
    """Return most of the cuts that an LP would find one by one: sets with a terminal and no root."""
    into, sets = Adjacency.of(nodes, head, tail, directed=True), np.zeros(_MEMBERS_PER_NODE * nodes, np.int64)
    leader = _leaders(nodes, roots, terminals)
    _ascend(into, cost[into.edge], leader, without(terminals, roots), 1.05, sets, NEVER.flag)
    members, ways, at = [ints()], [], 0
    while at < len(sets) and (size := int(sets[at])):
        inside = sets[at + 1 : at + 1 + size]
        small = 2 * size <= nodes
        members.append(inside if small else np.flatnonzero(np.bincount(inside, minlength=nodes) == 0))
        ways.append(ENTERING if small else LEAVING)
        at += size + 1
    start = np.cumsum([len(each) for each in members])
    return Bisets(start, 2 * np.concatenate(members), np.ones(len(ways), dtype=np.int64), ints(ways))
