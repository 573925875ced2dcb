"""Annealing a design under a hop limit from hubs, by exchanges of a few edges.

A move is priced before it is made, so most are turned down at a glance. Routes may be too long for a while,
at a price for each hop: that lets a node pass through a full district to one that has room.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from solvers.heuristics.ruled.lateness import (
    HUB,
    LOGGED,
    QUEUED,
    RANDOM,
    STAMP,
    WORK,
    Access,
    Probe,
    lateness,
)
from solvers.rules.draft import OFF, ON
from solvers.runtime.arrays import FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

MOST_CHANGES = 10
_WORK_PER_MOVE = 30
_ADD, _MOVE, _MOVE_BOTH, _SWAP = 2, 25, 45, 70
"""Running percentages of the kinds of move. The rest trade chains."""
_MOST_RELIEF = 2.0
"""The most lateness that a move is expected to remove."""


class Ledger(NamedTuple):
    """The move at hand, and for each node its own lateness and that of its district."""

    counts: IntsOut
    log: IntsOut
    late: FloatsOut
    burden: FloatsOut


@bare_step
def _below(count: IntsOut, end: int) -> int:
    """Return a random number from 0 to `end` - 1."""
    count[RANDOM] = count[RANDOM] * 6364136223846793005 + 1442695040888963407
    return int(((count[RANDOM] >> 33) & 0x7FFFFFFF) * end >> 31)


@bare_step
def _near(access: Access, count: IntsOut, v: int) -> int:
    """Return the end of one of the node's candidates, mostly of a cheap one."""
    arcs = access.start[v + 1] - access.start[v]
    return int(access.to[access.start[v] + _below(count, 1 + _below(count, arcs))]) if arcs else v


@bare_step
def _neighbour(access: Access, count: IntsOut, v: int, but: int) -> int:
    """Return a neighbour in the design other than `but`, or else v itself."""
    degree = access.degree[v]
    if not degree:
        return v
    i = _below(count, degree)
    u = access.mate[access.start[v] + i]
    u = access.mate[access.start[v] + (i + 1 if i + 1 < degree else 0)] if u == but else u
    return int(v if u == but else u)


@bare_step
def _drop(access: Access, count: IntsOut, log: IntsOut, u: int, v: int) -> float:
    """Plan to drop an edge; return the change in cost, which is infinite if it cannot be done."""
    for arc in range(access.start[u], access.start[u] + access.degree[u]):
        if access.mate[arc] == v and access.state[access.held[arc]] == ON:
            log[count[LOGGED]] = ~access.held[arc]
            count[LOGGED] += 1
            return float(-access.cost[access.held[arc]])
    return math.inf


@bare_step
def _add(access: Access, count: IntsOut, log: IntsOut, u: int, v: int) -> float:
    """Plan to add an edge. Between hubs none is needed."""
    u, v = (v, u) if access.k[u] == HUB else (u, v)
    if access.k[u] == HUB:
        return 0.0
    for arc in range(access.start[u], access.start[u + 1]):
        if access.to[arc] == v and access.state[access.edge[arc]] == OFF:
            log[count[LOGGED]] = access.edge[arc]
            count[LOGGED] += 1
            return float(access.cost[access.edge[arc]])
    return math.inf


@bare_step
def _reattach(access: Access, count: IntsOut, log: IntsOut, v: int) -> float:
    """Plan a new edge for a node that loses one it needs. At the new neighbour, a spare edge may go."""
    if access.degree[v] > access.k[v]:
        return 0.0
    u = _near(access, count, v)
    w, change = _neighbour(access, count, u, v), _add(access, count, log, v, u)
    spare = w != u and access.degree[w] > access.k[w] and _below(count, 2)
    return change + (_drop(access, count, log, u, w) if spare else 0.0)


@bare_step
def _cross(access: Access, count: IntsOut, log: IntsOut, v: int, p: int, u: int, q: int) -> float:
    """Plan to trade a short chain from v away from p for one, perhaps empty, from q away from u."""
    last, beyond = p, v
    for _ in range(1 + _below(count, 1 + _below(count, 4))):
        if access.k[beyond] != HUB:
            last, beyond = beyond, _neighbour(access, count, beyond, last)
    other, after = u, q
    for _ in range(_below(count, 1 + _below(count, 5))):
        if access.k[after] != HUB:
            other, after = after, _neighbour(access, count, after, other)
    change = _add(access, count, log, last, after)
    if change == math.inf:
        return math.inf
    change += _drop(access, count, log, last, beyond)
    if other == u:
        return change + _add(access, count, log, p, beyond)
    change += _drop(access, count, log, other, after)
    q, other = (other, q) if _below(count, 2) else (q, other)
    return change + _add(access, count, log, p, q) + _add(access, count, log, other, beyond)


@bare_step
def _propose(access: Access, count: IntsOut, log: IntsOut, v: int, u: int, most: float) -> float:
    """Plan a move that joins v to u, or that parts them if they are joined; return its change in cost."""
    count[LOGGED], kind = 0, _below(count, 100)
    change = _add(access, count, log, v, u)
    if change == math.inf:
        change = _drop(access, count, log, v, u)
        return change + _reattach(access, count, log, v) + _reattach(access, count, log, u)
    p, q = _neighbour(access, count, v, u), _neighbour(access, count, u, v)
    if kind < _ADD or p == v:
        return change
    change += _drop(access, count, log, v, p)
    if kind < _MOVE or q == u:
        return change + _reattach(access, count, log, p)
    change += _drop(access, count, log, u, q)
    if change > most:
        return math.inf
    if kind < _MOVE_BOTH:
        return change + _reattach(access, count, log, p) + _reattach(access, count, log, q)
    return change + (
        _add(access, count, log, p, q) if kind < _SWAP else _cross(access, count, log, v, p, u, q)
    )


@bare_step
def _toggle(access: Access, e: int) -> None:
    access.state[e] = ON - access.state[e]
    for v, u in ((access.tail[e], access.head[e]), (access.head[e], access.tail[e])):
        end = access.start[v] + access.degree[v]
        if access.state[e] == ON:
            access.mate[end], access.held[end] = u, e
        else:
            arc = access.start[v]
            while access.held[arc] != e:
                arc += 1
            access.mate[arc], access.held[arc] = access.mate[end - 1], access.held[end - 1]
        access.degree[v] += 2 * access.state[e] - 1


@bare_step
def _weigh(access: Access, probe: Probe, ledger: Ledger, ends: Ints, ending: int, most: float) -> float:
    """Return the change in lateness of the districts of some nodes, and book it if it is at most `most`."""
    count, before, change, slack = probe.counts, probe.counts[STAMP], 0.0, 0.0
    for i in range(ending):
        slack = max(slack, ledger.burden[ends[i]])
    count[QUEUED] = 0
    for i in range(ending):
        if access.k[ends[i]] != HUB and probe.seen[ends[i]] <= before:
            first = count[QUEUED]
            found = lateness(access, probe, ends[i], most + 2 * slack - change)
            if found == math.inf:
                return math.inf
            for at in range(first, count[QUEUED]):
                change += probe.late[at] - ledger.late[probe.queue[at]]
                probe.reach[at] = math.ceil(found)
    for at in range(count[QUEUED] if change <= most else 0):
        ledger.late[probe.queue[at]], ledger.burden[probe.queue[at]] = probe.late[at], probe.reach[at]
    return change


@bare_step
def _try(access: Access, probe: Probe, ledger: Ledger, most: float) -> None:
    """Make the planned move, unless it is unsound or adds more lateness than `most`."""
    log, planned, made, sound = ledger.log, ledger.counts[LOGGED], 0, True
    ends = log[MOST_CHANGES:]
    while made < planned and access.state[max(log[made], ~log[made])] == (log[made] < 0):
        e = log[made] = max(log[made], ~log[made])
        ends[2 * made], ends[2 * made + 1] = access.tail[e], access.head[e]
        _toggle(access, e)
        made += 1
    for i in range(2 * made):
        sound = sound and access.k[ends[i]] <= access.degree[ends[i]] <= access.most_degree[ends[i]]
    if made < planned or not sound or _weigh(access, probe, ledger, ends, 2 * made, most) > most:
        for i in range(made - 1, -1, -1):
            _toggle(access, log[i])


@kernel
def rewire(access: Access, probe: Probe, ledger: Ledger, work: int, temperature: float, price: float) -> None:
    """Make moves for so much work. `price` is that of a hop too many."""
    count, nodes = ledger.counts, len(access.k)
    work += count[WORK]
    while count[WORK] < work:
        v, allowed = _below(count, nodes), -temperature * math.log((1 + _below(count, 1 << 30)) / (1 << 30))
        for _ in range(4):
            count[WORK] += _WORK_PER_MOVE
            u = _near(access, count, v)
            if access.k[v] == HUB:
                continue
            most = allowed + price * min(max(ledger.burden[v], ledger.burden[u]), _MOST_RELIEF)
            change = _propose(access, count, ledger.log, v, u, most)
            if change <= most and count[LOGGED]:
                _try(access, probe, ledger, (allowed - change) / price)
