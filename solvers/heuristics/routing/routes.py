"""A design kept together with its proof: for each entry of the requirement's plan, a fan of paths.

An edge stays in the design as long as some fan uses it. Taking edges out breaks only the fans that
ran over them, so a change is checked by routing those few again, and can be undone.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step


class Design(NamedTuple):
    """Candidate edges, some of them `on`. Edge e has the arcs 2e and, from its head, 2e + 1."""

    start: Ints
    arc: IntsOut
    """Each node's arcs, from `start`. The first `held` of them are on."""
    to: IntsOut
    place: IntsOut
    """Where each arc stands in `arc`."""
    held: IntsOut
    origin: Ints
    port: Ints
    """The degree bound on which each arc draws at its origin."""
    room: FloatsOut
    """What is left of each degree bound; negative if it is exceeded."""
    toll: FloatsOut
    """The price of exceeding each bound by one."""
    cost: Floats
    on: IntsOut
    sums: FloatsOut
    changed: IntsOut
    """The edges switched since the last `commit`."""
    was: IntsOut
    """The earlier state of each of those, and -1 for the others."""
    counts: IntsOut


COST, TOLLS, EXCESS = range(3)
"""The entries of `sums`."""
CHANGED, MOVED, USED, COMMITTED, STAMP, WINDOW, RUN, WORK, SEED, CRAMPED = range(10)
"""The entries of `counts`."""
OFF, ON, BOUGHT = range(3)


class Fans(NamedTuple):
    """The edges of entry i are the slots `first[i]` to `last[i]`. A new fan takes new slots."""

    first: IntsOut
    last: IntsOut
    edge: IntsOut
    owner: IntsOut
    older: IntsOut
    """The previous slot with the same edge, or -1. It may belong to a fan that has been replaced."""
    newest: IntsOut
    uses: IntsOut
    moved: IntsOut
    """The entries routed since the last `commit`."""
    old_first: IntsOut
    """The earlier `first` of each of those, and -1 for the others."""
    old_last: IntsOut


@bare_step
def chance(counts: IntsOut) -> float:
    """Return a random number from [0, 1), by a linear congruence."""
    counts[SEED] = counts[SEED] * 6364136223846793005 + 1442695040888963407
    return float((counts[SEED] >> 11) & ((1 << 53) - 1)) / (1 << 53)


@bare_step
def switch(d: Design, e: int, state: int) -> None:
    """Turn an edge on or off, unless it is so already or was bought before."""
    if d.on[e] == state or d.on[e] == BOUGHT:
        return
    if d.was[e] < 0:
        d.was[e], d.changed[d.counts[CHANGED]] = d.on[e], e
        d.counts[CHANGED] += 1
    d.on[e], sign = state, 2 * state - 1
    d.sums[COST] += sign * d.cost[e]
    for a in range(2 * e, 2 * e + 2):
        v, port = d.origin[a], d.port[a]
        here, there = d.place[a], d.start[v] + d.held[v] + state - 1
        other = d.arc[there]
        d.arc[here], d.arc[there], d.place[other], d.place[a] = other, a, here, there
        d.to[here], d.to[there] = d.to[there], d.to[here]
        d.held[v] += sign
        if d.room[port] < state:
            d.sums[EXCESS] += sign
            d.sums[TOLLS] += sign * d.toll[port]
        d.room[port] -= sign


@bare_step
def commit(d: Design, fans: Fans, keep: bool) -> None:
    """Make the changes since the last call final, or take them back."""
    counts = d.counts
    for i in range(counts[MOVED]):
        entry = fans.moved[i]
        if not keep:
            for slot in range(fans.first[entry], fans.last[entry]):
                fans.uses[fans.edge[slot]] -= 1
            fans.first[entry], fans.last[entry] = fans.old_first[entry], fans.old_last[entry]
            for slot in range(fans.first[entry], fans.last[entry]):
                fans.uses[fans.edge[slot]] += 1
        fans.old_first[entry] = -1
    while not keep and counts[USED] > counts[COMMITTED]:
        counts[USED] -= 1
        fans.newest[fans.edge[counts[USED]]] = fans.older[counts[USED]]
    for i in range(counts[CHANGED]):
        e = d.changed[i]
        if not keep:
            switch(d, e, d.was[e])
        d.was[e] = -1
    counts[CHANGED], counts[MOVED], counts[COMMITTED] = 0, 0, counts[USED]
