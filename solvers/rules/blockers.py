"""The row of a broken case: a minimal set of edges that meets every route within the limits.

Edges are opened in falling order of their values, while routes are grown back from the target. An edge that
would let a route reach the source is closed instead. Under a hop limit the closed edges are those of a jump
inequality (Dahl and Gouveia), and without limits those of a cut.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.flows.heap import pop, push
from solvers.rules.pair_search import SLACK, WORK, Demands, Pad, allow, seek, trace
from solvers.rules.terrain import Arcs, Terrain, strike
from solvers.runtime.arrays import FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

BOUGHT, OUTSIDE = -1, -2
"""The ranks of edges that are no columns."""
ROWS, ENTRIES, MEMBERS, _LOGGED, _MARK = range(5)


class Pool(NamedTuple):
    """The LP's edges. `rank` and `x` are by position in the terrain; a higher x has a lower rank."""

    into: Arcs
    rank: IntsOut
    x: FloatsOut
    least_violation: float
    complete: bool
    """Whether no candidate is outside the LP."""
    whole: Arcs
    """The arcs of all candidates, if those are at hand."""
    local: bool
    """Whether to write only the rows in which no outside edge has a part."""


class Sheet(NamedTuple):
    """The rows that were found, and scratch space. A state is a node and a number of hops."""

    counts: IntsOut
    rhs: FloatsOut
    case: IntsOut
    entry_end: IntsOut
    member_end: IntsOut
    edge: IntsOut
    value: FloatsOut
    member: IntsOut
    """The nodes from which the open edges reach the target, and to which an outside edge may lead."""
    best: FloatsOut
    log_state: IntsOut
    log_best: FloatsOut
    reached: IntsOut
    closed: IntsOut
    """The mark on the row's edges, and minus the mark on those that join the row once a route meets them."""
    heavy: IntsOut
    keys: FloatsOut
    items: IntsOut

    @classmethod
    def of(cls, terrain: Terrain, pad: Pad, layers: int, edges: int, rows: int) -> Sheet:
        nodes, room, log = terrain.nodes, edges + 400 * rows, len(pad.items)

        def table(size: int) -> Ints:
            return np.zeros(size, dtype=np.int64)

        heads = table(5), np.empty(rows), table(rows), table(rows), table(rows)
        found = table(room), np.empty(room), table(nodes + 100 * rows)
        states = np.full(nodes * layers, np.inf), table(log), np.empty(log), table(nodes)
        marks = table(len(terrain.edges)), table(len(terrain.edges))
        return cls._make((*heads, *found, *states, *marks, np.empty(2 * edges + 1), table(2 * edges + 1)))


@bare_step
def _spread(
    terrain: Terrain, demands: Demands, pool: Pool, pad: Pad, sheet: Sheet, s: int, size: int, now: int
) -> bool:
    """Improve the states from those on the pad's heap, along the open edges; tell whether s is reached."""
    nodes, into, best, dead, row = len(sheet.reached), pool.into, sheet.best, pad.dead, demands.row[s]
    layers, most_hops, most = len(best) // nodes, pad.limit[0], pad.limit[1] * SLACK
    while size:
        state, key = pad.items[0], pad.keys[0]
        size = pop(pad.keys, pad.items, size)
        v, hops = state // layers, state % layers
        if key > best[state] + demands.least[row + v]:
            continue
        pad.counts[WORK] += 4 + into.end[v] - into.start[v]
        for arc in range(into.start[v], into.end[v]):
            u, e = into.to[arc], into.edge[arc]
            closed = abs(sheet.closed[e]) == sheet.counts[_MARK]
            if pool.rank[e] > now or closed or dead[u] or dead[nodes + e]:
                continue
            reach = best[state] + terrain.weight[e] if most < math.inf else 0.0
            steps = hops + terrain.hop[e] if most_hops < math.inf else 0
            key = reach + demands.least[row + u]
            if key > most or steps > most_hops or reach >= best[u * layers + steps]:
                continue
            at = sheet.counts[_LOGGED]
            if u == s or at + layers + 2 >= len(sheet.log_state):
                return True
            sheet.log_state[at], sheet.log_best[at] = u * layers + steps, best[u * layers + steps]
            sheet.counts[_LOGGED], best[u * layers + steps] = at + 1, reach
            size = push(pad.keys, pad.items, size, key, u * layers + steps)
    return False


@bare_step
def _opens_route(
    terrain: Terrain, demands: Demands, pool: Pool, pad: Pad, sheet: Sheet, s: int, e: int, now: int
) -> bool:
    """Open the edge e of rank `now`, unless that completes a route; tell whether it would."""
    layers, size = len(sheet.best) // len(sheet.reached), 0
    sheet.counts[_LOGGED] = 0
    for v in (terrain.tail[e], terrain.head[e]):
        for state in range(v * layers, (v + 1) * layers):
            if sheet.best[state] < math.inf:
                key = sheet.best[state] + demands.least[demands.row[s] + v]
                size = push(pad.keys, pad.items, size, key, state)
    if not _spread(terrain, demands, pool, pad, sheet, s, size, now):
        return False
    for at in range(sheet.counts[_LOGGED] - 1, -1, -1):
        sheet.best[sheet.log_state[at]] = sheet.log_best[at]
    sheet.counts[_LOGGED] = 0
    return True


@bare_step
def _exposed(terrain: Terrain, demands: Demands, pool: Pool, pad: Pad, sheet: Sheet, s: int, v: int) -> bool:
    """Tell whether a light enough route could enter v by an outside edge, and go on by open ones."""
    whole, layers, onward = pool.whole, len(sheet.best) // len(sheet.reached), math.inf
    if not len(whole.to) or pad.limit[1] == math.inf:
        return True
    for state in range(v * layers, (v + 1) * layers):
        onward = min(onward, sheet.best[state])
    pad.counts[WORK] += (whole.end[v] - whole.start[v]) // 4
    for arc in range(whole.start[v], whole.end[v]):
        e, least = whole.edge[arc], demands.least[demands.row[s] + whole.to[arc]]
        if onward + terrain.weight[e] + least <= pad.limit[1] * SLACK and pool.rank[e] == OUTSIDE:
            return True
    return False


@bare_step
def _row(
    terrain: Terrain, demands: Demands, pool: Pool, pad: Pad, sheet: Sheet, s: int, t: int, rhs: int
) -> bool:
    """Write the row for the failures in force and the edges closed so far, if x violates it."""
    count, into, nodes, mark = sheet.counts, pool.into, len(sheet.reached), sheet.counts[_MARK]
    layers, row, size, now = len(sheet.best) // nodes, count[ROWS], 0, BOUGHT
    entries, members, total = count[ENTRIES], count[MEMBERS], 0.0
    sheet.best[t * layers], sheet.log_state[0], count[_LOGGED] = 0.0, t * layers, 1
    pad.keys[0], pad.items[0] = 0.0, t * layers
    blocked = not _spread(terrain, demands, pool, pad, sheet, s, 1, now)
    while True:
        for at in range(count[_LOGGED]):
            v = sheet.log_state[at] // layers
            if sheet.reached[v] != mark:
                sheet.reached[v], sheet.member[members] = mark, v
                members += 1
                for arc in range(into.start[v], into.end[v]):
                    e = into.edge[arc]
                    due = pool.rank[e] > now or sheet.closed[e] == -mark
                    if due and not (pad.dead[into.to[arc]] or pad.dead[nodes + e]):
                        size = push(sheet.keys, sheet.items, size, float(pool.rank[e]), e)
        count[_LOGGED] = 0
        blocked = blocked and total < rhs - pool.least_violation
        if not (size and blocked):
            break
        e = sheet.items[0]
        size = pop(sheet.keys, sheet.items, size)
        if pool.rank[e] > now or sheet.closed[e] == -mark:
            now = max(now, pool.rank[e])
            if sheet.closed[e] == -mark or _opens_route(terrain, demands, pool, pad, sheet, s, e, now):
                value = rhs if sheet.heavy[e] == mark else 1
                sheet.closed[e], sheet.edge[entries], sheet.value[entries] = mark, e, value
                entries, total = entries + 1, total + value * pool.x[e]
    exposed = count[MEMBERS]
    for at in range(count[MEMBERS], members):
        v = sheet.member[at]
        if blocked and not pool.complete and _exposed(terrain, demands, pool, pad, sheet, s, v):
            sheet.member[exposed], exposed, blocked = v, exposed + 1, not pool.local
        for state in range(v * layers, (v + 1) * layers):
            sheet.best[state] = math.inf
    if blocked:
        members = exposed
        sheet.rhs[row], sheet.entry_end[row], sheet.member_end[row] = rhs, entries, members
        count[ROWS], count[ENTRIES], count[MEMBERS] = row + 1, entries, members
    return blocked


@bare_step
def _lifted(
    terrain: Terrain, demands: Demands, whole: Arcs, pool: Pool, pad: Pad, sheet: Sheet, s: int, t: int
) -> bool:
    """Set the limits after failures; tell whether they stay as edges of the LP fail, but for `heavy` ones."""
    if demands.stretch[1] < math.inf:
        pad.limit[0] = pad.limit[1] = math.inf
        for i in range(trace(pad, seek(terrain, demands, whole, pad, s, t))):
            sheet.heavy[pad.used[i]] = sheet.counts[_MARK]
            if pool.rank[pad.used[i]] == OUTSIDE and not pool.complete:
                return False
    return allow(terrain, demands, whole, pad, s, t, 1)


@kernel
def block_cases(
    terrain: Terrain,
    demands: Demands,
    whole: Arcs,
    pool: Pool,
    pad: Pad,
    sheet: Sheet,
    source: Ints,
    target: Ints,
    k: Ints,
    failures: Ints,
    stop: Ints,
) -> None:
    """Append to the sheet a violated row of each case, where the greedy order finds one and there is room.

    Edges of the LP may fail too. So a set that meets every route after j other failures holds k - j edges of
    a design. That row is tried first, and then the one for just the case's failures.
    """
    width, nodes, count = len(pad.chosen) - 1, len(sheet.reached), sheet.counts
    for i in range(len(source)):
        room = count[ENTRIES] + len(sheet.keys) // 2 <= len(sheet.edge) and count[ROWS] < len(sheet.rhs)
        if stop[0] or not room or count[MEMBERS] + nodes > len(sheet.member):
            return
        s, t, sheet.case[count[ROWS]] = source[i], target[i], i
        for lifting in range(int(not demands.lenient), -1, -1):
            count[_MARK] += 1
            struck = 0
            for j in range(i * width, (i + 1) * width):
                e = failures[j] - nodes
                if lifting and 0 <= e < len(pool.rank) and pool.rank[e] >= 0:
                    sheet.closed[e] = -count[_MARK]
                elif failures[j] >= 0:
                    strike(terrain, pad.dead, failures[j], 1)
                    pad.chosen[struck] = failures[j]
                    struck += 1
            if lifting:
                fit = k[i] - struck > 1 and _lifted(terrain, demands, whole, pool, pad, sheet, s, t)
            else:
                fit = allow(terrain, demands, whole, pad, s, t, min(struck, 1))
            found = fit and _row(terrain, demands, pool, pad, sheet, s, t, k[i] - struck if lifting else 1)
            for j in range(struck):
                strike(terrain, pad.dead, pad.chosen[j], -1)
            if found:
                break
