"""Changing a routed design: tear out key paths, route the broken fans again, drop what became needless.

A key path is a longest path of new edges whose inner nodes are relays of degree two.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from solvers.flows.heap import pop, push
from solvers.heuristics.routing.fans import FREE_ONLY, Search, route
from solvers.heuristics.routing.routes import (
    CHANGED,
    COST,
    CRAMPED,
    EXCESS,
    OFF,
    ON,
    TOLLS,
    USED,
    WINDOW,
    WORK,
    Design,
    Fans,
    chance,
    commit,
    switch,
)
from solvers.runtime.arrays import FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

_MOST_TORN, _TORN_SHARE = 7, 0.45
"""A move tears up to this many key paths, and looks at each near edge with this chance."""
_LEAST_FACTOR, _FACTOR_TAIL = 0.8, 0.3
"""While the fans are mended, a torn path costs a random multiple of its cost, mostly near 1."""
_WINDOW, _WINDOW_PER_EDGE = 50, 6
"""Edges are bought at this many nodes around the torn ones."""
_ONE_FAN, _ANYWHERE, _TOLL_FREE = 0.25, 0.1, 0.3
"""The shares of moves that tear what one fan alone uses, that have no window, and that ignore tolls."""
_TOLL_GROWTH = 1.05
_HOPE = 1.5
"""Pruning seldom saves more than this many times the dearest path that it has still to try."""


class Moves(NamedTuple):
    """The scratch space of the moves."""

    least: Ints
    """The degree that each node needs."""
    price: FloatsOut
    """What a search pays for each edge that is not torn."""
    torn: IntsOut
    path: IntsOut
    ball: IntsOut
    waiting: IntsOut
    """Whether each entry is in the heap `entry_keys`, `entries`."""
    entry_keys: FloatsOut
    entries: IntsOut
    path_keys: FloatsOut
    paths: IntsOut


@bare_step
def _key_path(d: Design, least: Ints, e: int, path: IntsOut, at: int) -> tuple[int, bool]:
    """Write the key path of an edge from `at`. Return the end, and whether both its ends can spare it."""
    path[at], spare = e, True
    at += 1
    for side in range(2):
        a = 2 * e + side
        while True:
            v = d.origin[a ^ 1]
            if least[v] or d.held[v] != 2:
                break
            a = d.arc[d.start[v]] + d.arc[d.start[v] + 1] - (a ^ 1)
            if a >> 1 == e:
                return at, True
            if d.on[a >> 1] != ON:
                break
            path[at] = a >> 1
            at += 1
        spare = spare and d.held[v] > least[v]
    return at, spare


@bare_step
def _mend(
    d: Design, fans: Fans, s: Search, m: Moves, gone: Ints, count: int, order: float, tolls: float
) -> bool:
    """Route the fans again that used the first `count` edges of `gone`; tell whether all could be.

    They go by their place in the plan times `order`, or at random if that is 0.
    """
    size, mended = 0, True
    for i in range(count):
        slot = fans.newest[gone[i]]
        while slot >= 0:
            entry = fans.owner[slot]
            if not m.waiting[entry] and fans.first[entry] <= slot < fans.last[entry]:
                m.waiting[entry] = 1
                size = push(m.entry_keys, m.entries, size, order * entry + chance(d.counts), entry)
            slot = fans.older[slot]
            d.counts[WORK] += 1
    while size:
        entry = m.entries[0]
        size = pop(m.entry_keys, m.entries, size)
        m.waiting[entry] = 0
        for slot in range(fans.first[entry], fans.last[entry] if mended else 0):
            if d.on[fans.edge[slot]] == OFF:
                mended = route(d, fans, s, entry, tolls)
                break
    return mended


@bare_step
def _prune(d: Design, fans: Fans, s: Search, m: Moves, limit: float, stop: Ints) -> None:
    """Drop the needless key paths, dearest first, that meet an edge turned on since the last commit.

    Give up once those that are left would hardly bring the cost down to `limit`.
    """
    size = 0
    for i in range(2 * d.counts[CHANGED]):
        e = d.changed[i >> 1]
        v = d.origin[2 * e + (i & 1)]
        if fans.uses[e] == 0:
            switch(d, e, OFF)
        if d.on[e] == OFF or d.was[e] == ON or d.held[v] <= max(m.least[v], 2 - 2 * m.least[v]):
            continue
        for at in range(d.start[v], d.start[v] + d.held[v]):
            if d.on[d.arc[at] >> 1] == ON and size < len(m.paths):
                count, spare = _key_path(d, m.least, d.arc[at] >> 1, m.path, 0)
                worth, name = 0.0, m.path[0]
                for j in range(count):
                    worth += d.cost[m.path[j]]
                    name = min(name, m.path[j])
                if d.room[d.port[d.arc[at]]] < 0:
                    worth += d.toll[d.port[d.arc[at]]]
                if spare:
                    size = push(m.path_keys, m.paths, size, -worth, name)
    tried = -1
    while size and not stop[0] and d.sums[COST] + d.sums[TOLLS] + _HOPE * m.path_keys[0] <= limit:
        e = m.paths[0]
        size = pop(m.path_keys, m.paths, size)
        if d.on[e] != ON or e == tried:
            continue
        tried = e
        count, spare = _key_path(d, m.least, e, m.path, 0)
        if spare:
            for j in range(count):
                switch(d, m.path[j], OFF)
            # The last entries of a plan have the shortest searches, and are as likely to fail.
            if not _mend(d, fans, s, m, m.path, 1, -1.0, FREE_ONLY):
                for j in range(count):
                    switch(d, m.path[j], ON if fans.uses[m.path[j]] else OFF)


@bare_step
def _spread(d: Design, s: Search, m: Moves, size: int, most: int, paths: int) -> int:
    """Grow the window from the first `size` nodes of the ball, breadth first, to `most` nodes.

    If `paths` is positive, stop once that many key paths on the way are torn; return their edges' number.
    """
    stamp = d.counts[WINDOW] = d.counts[WINDOW] + 1
    count, done, torn = 0, 0, 0
    for i in range(size):
        v = m.ball[i]
        if s.window[v] != stamp:
            s.window[v], m.ball[count] = stamp, v
            count += 1
    while done < count < most:
        u = m.ball[done]
        done += 1
        for i in range(d.start[u], d.start[u + 1]):
            e, v = d.arc[i] >> 1, d.to[i]
            if s.window[v] != stamp:
                s.window[v], m.ball[count] = stamp, v
                count += 1
            if paths and d.on[e] == ON and s.price[e] == m.price[e] and chance(d.counts) < _TORN_SHARE:
                end = _key_path(d, m.least, e, m.torn, torn)[0]
                factor = _LEAST_FACTOR / (1 - chance(d.counts)) ** _FACTOR_TAIL
                for j in range(torn, end):
                    s.price[m.torn[j]] = factor * m.price[m.torn[j]] + 1e-300
                torn, paths = end, paths - 1
                if not paths:
                    most = 0
    d.counts[WORK] += 3 * count
    return torn


@bare_step
def _centre(d: Design) -> int:
    """Return a node over its degree bound, whose toll then rises, or else a random node of the design."""
    ports = len(d.room)
    if d.sums[EXCESS] > 0:
        port = int(chance(d.counts) * ports)
        while d.room[port] >= 0:
            port = (port + 1) % ports
        d.toll[port] = min(d.toll[port] * _TOLL_GROWTH, 1e12)
        return port % len(d.held)
    v = int(chance(d.counts) * len(d.held))
    for _ in range(1000):
        if d.held[v]:
            break
        v = int(chance(d.counts) * len(d.held))
    return v


@bare_step
def _vary(d: Design, fans: Fans, s: Search, m: Moves, limit: float, stop: Ints) -> bool:
    """Make a random move that aims at a cost within `limit`; tell whether the requirement is met again."""
    counts, nodes, torn = d.counts, len(d.held), 0
    if chance(counts) < _ONE_FAN:
        # What one fan alone uses may lie far apart, as the two ends of a pair do.
        entry = int(chance(counts) * len(fans.first))
        for slot in range(fans.first[entry], fans.last[entry]):
            if fans.uses[fans.edge[slot]] == 1 and d.on[fans.edge[slot]] == ON:
                m.torn[torn] = fans.edge[slot]
                s.price[m.torn[torn]] *= 1 + chance(counts)
                torn += 1
    anywhere = torn > 0 or chance(counts) < _ANYWHERE
    if not torn:
        m.ball[0] = _centre(d)
        torn = _spread(d, s, m, 1, nodes + 1, 1 + int(_MOST_TORN * chance(counts)))
    within = d.sums[EXCESS] == 0
    for i in range(torn):
        switch(d, m.torn[i], OFF)
        m.ball[2 * i], m.ball[2 * i + 1] = d.origin[2 * m.torn[i]], d.origin[2 * m.torn[i] + 1]
    _spread(d, s, m, 2 * torn, _WINDOW + _WINDOW_PER_EDGE * torn, 0)
    window = counts[WINDOW]
    counts[WINDOW] = 0 if anywhere else window
    # Without tolls a path may end at a full node, which pruning then often relieves.
    tolls = 0.0 if chance(counts) < _TOLL_FREE else 100.0 if within else 1.0
    order = math.floor(3 * chance(counts)) - 1.0
    mended = _mend(d, fans, s, m, m.torn, torn, order, tolls)
    counts[WINDOW] = window
    for i in range(torn):
        s.price[m.torn[i]] = m.price[m.torn[i]]
    if mended:
        _prune(d, fans, s, m, limit if within and d.sums[EXCESS] == 0 else math.inf, stop)
    return mended


@kernel
def route_all(d: Design, fans: Fans, s: Search, m: Moves, given: Ints, order: Ints, stop: Ints) -> bool:
    """Turn `given` edges on, route the entries of `order`, and prune; tell whether all have a fan."""
    for e in given:
        switch(d, e, ON)
    for entry in order:
        if stop[0] or not route(d, fans, s, entry, 1.0):
            return False
    _prune(d, fans, s, m, math.inf, stop)
    commit(d, fans, True)
    return True


@kernel
def anneal(
    d: Design,
    fans: Fans,
    s: Search,
    m: Moves,
    heat: float,
    until: int,
    best: IntsOut,
    least: float,
    stop: Ints,
) -> float:
    """Make moves until the work reaches `until` or the slots run short, accepting losses of about `heat`.

    Write any design within the bounds that costs less than `least` to `best`, and return the least cost.
    """
    sums, counts = d.sums, d.counts
    while counts[WORK] < until and 2 * counts[USED] < len(fans.edge) and not (counts[CRAMPED] or stop[0]):
        cost, within, sums[TOLLS] = sums[COST], sums[EXCESS] == 0, 0.0
        counts[WORK] += 50
        limit = cost - heat * math.log(1 - chance(counts))
        keep = _vary(d, fans, s, m, limit, stop) and not (within and sums[EXCESS] > 0)
        keep = keep and sums[COST] + sums[TOLLS] <= limit
        commit(d, fans, keep)
        if not keep:
            sums[COST] = cost
        elif sums[EXCESS] == 0 and sums[COST] < least * (1 - 1e-12):
            least = sums[COST]
            for e in range(len(best)):
                best[e] = d.on[e]
    return least
