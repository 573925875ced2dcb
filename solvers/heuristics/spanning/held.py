"""A design that kernels change edge by edge, and the test that two nodes still have their paths.

Paths are found in the split graph, where node v is an in half 2v and an out half 2v + 1. The search runs
from both ends at once, so that it costs little both when the paths are short and when a cut is small.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.runtime.arrays import Flags, Ints, IntsOut
from solvers.runtime.bare import bare_step

WORK, _STAMP, _USED = range(3)


class Held(NamedTuple):
    """The edges at end v are the first `degree[v]` from `edge[start[v]]`, highest number first."""

    start: Ints
    edge: IntsOut
    degree: IntsOut
    chosen: IntsOut
    tail: Ints
    head: Ints


class Flow(NamedTuple):
    """The scratch space of the test."""

    shared: Flags
    sight: int
    """A search gives up after this many halves, as if there were no path."""
    carried: IntsOut
    """The flow on arc 2e, from an edge's tail, on arc 2e + 1, from its head, and then through each node."""
    used: IntsOut
    seen: IntsOut
    before: IntsOut
    via: IntsOut
    queue: IntsOut
    state: IntsOut

    @classmethod
    def of(cls, shared: Flags, edges: int, sight: int) -> Flow:
        arcs, halves = 2 * edges + len(shared), 2 * len(shared)
        sizes = arcs, arcs, halves, halves, halves, 2 * halves, 3
        return cls(np.array(shared), sight, *(np.zeros(size, dtype=np.int64) for size in sizes))


@bare_step
def toggle(held: Held, e: int) -> None:
    """Put an edge into the design, or take it out."""
    edge = held.edge
    for side in range(2):
        v = held.head[e] if side else held.tail[e]
        first, at = held.start[v], held.start[v] + held.degree[v]
        if held.chosen[e]:
            for i in range(first, at - 1):
                edge[i] = edge[i + 1] if edge[i] <= e else edge[i]
        else:
            while at > first and edge[at - 1] < e:
                edge[at] = edge[at - 1]
                at -= 1
            edge[at] = e
        held.degree[v] += 1 - 2 * held.chosen[e]
    held.chosen[e] ^= 1


@bare_step
def _send(flow: Flow, arc: int, amount: int) -> None:
    count = flow.state[_USED]
    if count < len(flow.used):
        flow.used[count] = arc
    flow.state[_USED] = count + 1
    flow.carried[arc] += amount


@bare_step
def _augment(held: Held, flow: Flow, u: int, v: int) -> bool:
    """Send one more unit from u to v, if there is a way."""
    seen, before, via, queue, carried = flow.seen, flow.before, flow.via, flow.queue, flow.carried
    nodes, inner = len(flow.shared), 2 * len(held.tail)
    apart = len(held.degree) - nodes
    flow.state[_STAMP] += 2
    stamp = flow.state[_STAMP]
    # The forward search has the even entries of the queue, and the backward one the odd ones.
    queue[0], queue[1], seen[2 * u + 1], seen[2 * v], before[2 * u + 1], before[2 * v] = (
        2 * u + 1, 2 * v, stamp, stamp + 1, -1, -1
    )  # fmt: skip
    at, last, other_last = 0, 2, 3
    while at < min(last, flow.sight):
        back, half = at & 1, queue[at]
        x, out = half >> 1, half & 1
        end, along = x + apart * (1 - out), out != back
        first = held.start[end]
        flow.state[WORK] += held.degree[end] + 1
        for i in range(first - 1, first + held.degree[end]):
            if i < first:
                arc, reached, amount = inner + x, half ^ 1, -1 if along else 1
                if not along and carried[arc] > 0 and not flow.shared[x]:
                    continue
            else:
                e = held.edge[i]
                y = held.tail[e] + held.head[e] - end
                arc, amount = 2 * e + ((held.tail[e] == end) != out), 1 if along else -1
                reached = 2 * (y - nodes if y >= nodes else y) + 1 - out
                if carried[arc] == along:
                    continue
            if seen[reached] < stamp:
                seen[reached], before[reached], via[reached] = stamp + back, half, 2 * arc + (amount > 0)
                queue[last] = reached
                last += 2
            elif seen[reached] != stamp + back:
                _send(flow, arc, amount)
                for side in range(2):
                    step_at = reached if side else half
                    while before[step_at] >= 0:
                        _send(flow, via[step_at] >> 1, 2 * (via[step_at] & 1) - 1)
                        step_at = before[step_at]
                return True
        at, last, other_last = at + 1, other_last, last
    return False


@bare_step
def has_paths(held: Held, flow: Flow, u: int, v: int, k: int) -> bool:
    """Tell whether the design has k disjoint paths from node u to node v."""
    found = 0
    while found < k and _augment(held, flow, u, v):
        found += 1
    count = flow.state[_USED]
    for i in range(min(count, len(flow.used))):
        flow.carried[i if count > len(flow.used) else flow.used[i]] = 0
    flow.state[_USED] = 0
    return found == k
