"""Routing one entry of a plan: augmenting paths that are free on the design, and pay for other edges.

A search is in the state 2v + 1 at a node v that it may leave by any edge. It is in the state 2v if
another path of the fan holds v, and can then only go on by turning that path back.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.heap import pop, push
from solvers.flows.kernels import ROOT
from solvers.heuristics.routing.routes import (
    CRAMPED,
    MOVED,
    OFF,
    ON,
    RUN,
    STAMP,
    USED,
    WINDOW,
    WORK,
    Design,
    Fans,
    switch,
)
from solvers.runtime.arrays import FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step

EITHER_WAY = 2
FREE_ONLY = -1.0
"""In the place of the weight of tolls: buy nothing."""


class Search(NamedTuple):
    """A plan as in `Sweeps`, and the scratch space of the searches for its fans."""

    run_start: Ints
    run: Ints
    node: Ints
    need: Ints
    barred: Ints
    """For each run, the parity of the arcs that its paths may not follow; or EITHER_WAY."""
    capacity: IntsOut
    """How many more paths may enter each node."""
    rank: IntsOut
    """Each node's entry in the last run that was routed and has it."""
    price: FloatsOut
    window: IntsOut
    """Edges are bought only at nodes whose number here is at least `counts[WINDOW]`."""
    flow: IntsOut
    touched: IntsOut
    """The arcs that have carried flow, which are `listed`."""
    listed: IntsOut
    seen: IntsOut
    distance: FloatsOut
    via: IntsOut
    parent: IntsOut
    queue: IntsOut
    keys: FloatsOut
    items: IntsOut


@bare_step
def _cheapest_path(d: Design, s: Search, entry: int, tolls: float) -> int:
    """Return the state in which a cheapest augmenting path reaches an earlier node of the run, or -1."""
    start, arc, to, held, port, room = d.start, d.arc, d.to, d.held, d.port, d.room
    seen, via, parent, queue, flow, rank = s.seen, s.via, s.parent, s.queue, s.flow, s.rank
    earliest, barred = s.run_start[s.run[entry]], s.barred[s.run[entry]]
    # A state is labelled at `stamp - 1`, and settled at `stamp`.
    stamp = d.counts[STAMP] = d.counts[STAMP] + 2
    queue[0] = state = 2 * s.node[entry] + 1
    seen[state], via[state] = stamp, -1
    count, spread, priced, size, level, work = 1, 0, 0, 0, 0.0, 0
    while spread < count:
        state = queue[spread]
        spread += 1
        u = state >> 1
        if state & 1 and earliest <= rank[u] < entry:
            d.counts[WORK] += work + count
            return int(state)
        for i in range(start[u], start[u] + held[u]):
            a, target = arc[i], 2 * to[i] + 1
            if not flow[a ^ 1]:
                if flow[a] or not state & 1 or a & 1 == barred:
                    continue
                target -= s.capacity[to[i]] == 0
            if seen[target] != stamp:
                seen[target], via[target], parent[target], queue[count] = stamp, a, state, target
                count += 1
        if spread < count or tolls == FREE_ONLY:
            continue
        # Nothing more is free, so price the edges out of what has been reached since the last time.
        for at in range(priced, count):
            state = queue[at]
            u = state >> 1
            if not state & 1 or s.window[u] < d.counts[WINDOW]:
                continue
            taken = port[via[state] ^ 1] if via[state] >= 0 and d.on[via[state] >> 1] == OFF else -1
            work += 4 + (start[u + 1] - start[u]) // 2
            for i in range(start[u] + held[u], start[u + 1]):
                a, target = arc[i], 2 * to[i] + (s.capacity[to[i]] != 0)
                if seen[target] == stamp or a & 1 == barred:
                    continue
                further = level + s.price[a >> 1]
                if room[port[a]] < 1 + (port[a] == taken):
                    further += tolls * d.toll[port[a]]
                if room[port[a ^ 1]] < 1:
                    further += tolls * d.toll[port[a ^ 1]]
                if further < (s.distance[target] if seen[target] == stamp - 1 else np.inf):
                    seen[target], s.distance[target], via[target], parent[target] = (
                        stamp - 1,
                        further,
                        a,
                        state,
                    )
                    size = push(s.keys, s.items, size, further, target)
        priced = count
        while size and spread == count:
            level, state = s.keys[0], s.items[0]
            size = pop(s.keys, s.items, size)
            if seen[state] != stamp:
                seen[state], queue[count] = stamp, state
                count += 1
    d.counts[WORK] += work + count
    return -1


@bare_step
def _replace_fan(d: Design, fans: Fans, s: Search, entry: int, touched: int) -> None:
    """Make the flow the entry's fan, and turn off the edges that only its old one used."""
    counts, first, last = d.counts, fans.first[entry], fans.last[entry]
    if fans.old_first[entry] < 0:
        fans.old_first[entry], fans.old_last[entry], fans.moved[counts[MOVED]] = first, last, entry
        counts[MOVED] += 1
    slot = fans.first[entry] = counts[USED]
    for i in range(touched):
        if s.flow[s.touched[i]]:
            e = s.touched[i] >> 1
            fans.edge[slot], fans.owner[slot], fans.older[slot] = e, entry, fans.newest[e]
            fans.newest[e] = slot
            fans.uses[e] += 1
            slot += 1
    fans.last[entry] = counts[USED] = slot
    for slot in range(first, last):
        fans.uses[fans.edge[slot]] -= 1
        if fans.uses[fans.edge[slot]] == 0:
            switch(d, fans.edge[slot], OFF)


@bare_step
def route(d: Design, fans: Fans, s: Search, entry: int, tolls: float) -> bool:
    """Give an entry a new fan, buying what it lacks; tell whether that was possible.

    `tolls` weighs the price of exceeding a degree bound.
    """
    run, flow, capacity = s.run[entry], s.flow, s.capacity
    if d.counts[RUN] != run:
        d.counts[RUN] = run
        for i in range(s.run_start[run], s.run_start[run + 1]):
            s.rank[s.node[i]] = i
    root = s.node[s.run_start[run]]
    leeway = s.need[entry] * (s.need[s.run_start[run]] == ROOT)
    capacity[root] += leeway
    paths, touched = 0, 0
    while paths < s.need[entry]:
        state = _cheapest_path(d, s, entry, tolls)
        if state < 0:
            break
        paths += 1
        while s.via[state] >= 0:
            a = s.via[state]
            if flow[a ^ 1]:
                flow[a ^ 1] = 0
                capacity[d.origin[a]] += 1
            else:
                flow[a] = 1
                capacity[state >> 1] -= 1
                if not s.listed[a]:
                    s.listed[a], s.touched[touched] = 1, a
                    touched += 1
                if d.on[a >> 1] == OFF:
                    switch(d, a >> 1, ON)
            state = s.parent[state]
    capacity[root] -= leeway
    d.counts[CRAMPED] |= d.counts[USED] + touched > len(fans.edge)
    routed = paths == s.need[entry] and not d.counts[CRAMPED]
    if routed:
        _replace_fan(d, fans, s, entry, touched)
    for i in range(touched):
        a = s.touched[i]
        capacity[d.origin[a ^ 1]] += flow[a]
        flow[a] = s.listed[a] = 0
    d.counts[WORK] += 10 + 2 * touched
    return bool(routed)
