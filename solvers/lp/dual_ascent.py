"""Wong's dual ascent: in one pass, most of the cuts that an arborescence LP would find one by one."""

from __future__ import annotations

import heapq

import numpy as np

from solvers.flows.bisets import ENTERING, LEAVING, Bisets
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut, offsets
from solvers.runtime.compiled import kernel

_MEMBERS_PER_NODE = 400
_IDLE, _ACTIVE, _ROOT = 0, 1, 2


@kernel
def _ascend(
    start: Ints, tail: Ints, reduced: FloatsOut, role: IntsOut, end: IntsOut, way: IntsOut, member: IntsOut
) -> int:
    """Arcs are grouped by head. Write the sets whose dual was raised, and return their number."""
    nodes = len(role)
    seen, queue = np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    heap = [(1, v) for v in range(nodes) if role[v] == _ACTIVE]
    stamp, count, at = 0, 0, 0
    while heap and count < len(end) and at + nodes <= len(member):
        _, t = heapq.heappop(heap)
        stamp += 1
        seen[t], queue[0] = stamp, t
        done, size = 0, 1
        while done < size and role[t] == _ACTIVE:
            for a in range(start[queue[done]], start[queue[done] + 1]):
                if reduced[a] <= 0 and seen[tail[a]] != stamp:
                    seen[tail[a]], queue[size] = stamp, tail[a]
                    size += 1
                    if role[tail[a]] != _IDLE:
                        role[t] = _IDLE
            done += 1
        if role[t] != _ACTIVE:
            continue
        if not heap or size <= heap[0][0]:
            least = np.inf
            for i in range(size):
                for a in range(start[queue[i]], start[queue[i] + 1]):
                    if seen[tail[a]] != stamp:
                        least = min(least, reduced[a])
            if least == np.inf:
                continue
            for i in range(size):
                for a in range(start[queue[i]], start[queue[i] + 1]):
                    if seen[tail[a]] != stamp:
                        reduced[a] -= least
            if size > 1:
                small = 2 * size <= nodes
                for i in range(size if small else nodes):
                    if small or seen[i] != stamp:
                        member[at] = 2 * (queue[i] if small else i)
                        at += 1
                end[count], way[count] = at, ENTERING if small else LEAVING
                count += 1
        heapq.heappush(heap, (size, t))
    return count


def ascent_cuts(nodes: int, tail: Ints, head: Ints, cost: Floats, roots: Ints, terminals: Ints) -> Bisets:
    """Return sets with a terminal and no root, which an arc must enter."""
    order, role = np.argsort(head, kind="stable"), np.full(nodes, _IDLE)
    role[terminals], role[roots] = _ACTIVE, _ROOT
    end, way = np.empty((2, len(tail) + 1), dtype=np.int64)
    member = np.empty(_MEMBERS_PER_NODE * nodes, dtype=np.int64)
    start = offsets(np.bincount(head, minlength=nodes))
    count = _ascend(start, tail[order], cost[order], role, end, way, member)
    start = np.append(0, end[:count])
    return Bisets(start, member[: start[-1]].copy(), np.ones(count, dtype=np.int64), way[:count])
