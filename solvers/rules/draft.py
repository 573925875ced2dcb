"""A design that kernels change edge by edge, with the pairs that it is held to.

Each edge knows the pairs whose routes may rely on it, so dropping it checks only those. The sets only grow
while a draft is worked on, which is why a change can be undone without touching them.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from solvers.flows.heap import pop, push
from solvers.rules.pair_search import SLACK, STAMP, USED, WORK, Demands, Pad, allow, examine, seek, trace
from solvers.rules.terrain import Arcs, Terrain, strike
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step

CRITICS = 4
"""So many pairs that lately missed an edge are kept with it, and are asked first."""
OFF, ON, FIXED = range(3)
LOGGED, RANDOM, TABOO = range(3)
VALUE, NOISE, PENALTY = range(3)
LISTED, ENDS, FROM_ROOT = range(3)
"""The pairs are those of a list; or, where that is enough, the ends of a dropped edge, or each and the root."""


class Draft(NamedTuple):
    """Tables by an edge's position in the terrain; `users` and `critics` are by its `slot`."""

    terrain: Terrain
    demands: Demands
    whole: Arcs
    pad: Pad
    offer: Arcs
    """The candidates. At each node the design's arcs come first."""
    into: Arcs
    """The design: the same tables with other ends."""
    state: IntsOut
    cost: Floats
    slot: Ints
    opening: Floats
    built: IntsOut
    """The new edges at each node."""
    room: FloatsOut
    spare: IntsOut
    """Ports left, and edges beyond the least degree: at each tail, and from `heads` on at each head."""
    heads: int
    pairing: int
    source: Ints
    target: Ints
    k: Ints
    users: IntsOut
    critics: IntsOut
    pending: IntsOut
    taboo: IntsOut
    log: IntsOut
    count: IntsOut
    number: FloatsOut


@bare_step
def uniform(draft: Draft) -> float:
    draft.count[RANDOM] = draft.count[RANDOM] * 6364136223846793005 + 1442695040888963407
    return float((draft.count[RANDOM] >> 24) & 0xFFFFFFFFFF) / 0x10000000000


@bare_step
def flip(draft: Draft, e: int) -> None:
    """Take an edge into the design or out of it."""
    into, change = draft.into, 1 - 2 * draft.state[e]
    draft.state[e] += change
    draft.number[VALUE] += change * draft.cost[e]
    for side in range(2):
        v = draft.terrain.head[e] if side else draft.terrain.tail[e]
        at = v + side * draft.heads
        over = max(change - draft.room[at], 0.0) - max(-draft.room[at], 0.0)
        opens = change * (draft.built[v] == (change < 0))
        draft.number[VALUE] += over * draft.number[PENALTY] + opens * draft.opening[v]
        draft.room[at] -= change
        draft.spare[at] += change
        draft.built[v] += change
        if side or not draft.heads:
            edge = into.end[v] - (change < 0)
            arc = edge
            while into.edge[arc] != e:
                arc += change
            into.to[arc], into.to[edge] = into.to[edge], into.to[arc]
            into.edge[arc], into.edge[edge] = into.edge[edge], e
            into.end[v] += change


@bare_step
def change(draft: Draft, e: int) -> None:
    """Flip an edge so that it can be undone."""
    if draft.count[LOGGED] < len(draft.log):
        draft.log[draft.count[LOGGED]] = e
    draft.count[LOGGED] += 1
    flip(draft, e)


@bare_step
def _price(draft: Draft, e: int, u: int, v: int, paid: bool) -> float:
    """Return what the new arc from u to v seems to cost; `paid` says that the route has opened v."""
    price = draft.cost[e] * (1 + draft.number[NOISE] * uniform(draft))
    price += draft.opening[u] * (not draft.built[u]) + draft.opening[v] * (not (draft.built[v] or paid))
    full = (draft.room[u] < 1) + (draft.room[v + draft.heads] < 1 + (paid and not draft.heads))
    return float(price + draft.number[PENALTY] * (full + (draft.taboo[e] == draft.count[TABOO])))


@bare_step
def _cheapest(draft: Draft, s: int, t: int) -> int:
    """Return the label of a route within `pad.limit` whose new edges cost little, or -1 if it finds none."""
    pad, terrain, offer = draft.pad, draft.terrain, draft.offer
    label, seen, nearest, fewest, dead = pad.label, pad.seen, pad.nearest, pad.fewest, pad.dead
    most_hops, most, nodes, row = pad.limit[0], pad.limit[1] * SLACK, len(seen), draft.demands.row[s]
    pad.count[STAMP] += 1
    stamp, labels, size, ceiling = pad.count[STAMP], 1, 1, math.inf
    label[0], label[1], label[3], pad.weight[0], pad.keys[0], pad.items[0] = t, -1, 0, 0, 0, 0
    while size:
        at, price = pad.items[0], pad.keys[0]
        size = pop(pad.keys, pad.items, size)
        v, hops, weight = label[4 * at], label[4 * at + 3], pad.weight[at]
        if v == s:
            return int(at)
        if seen[v] != stamp:
            seen[v], nearest[v], fewest[v] = stamp, math.inf, nodes
        # A dearer label goes on only if it is the lightest or has the fewest hops so far.
        if weight >= nearest[v] and hops >= fewest[v]:
            continue
        nearest[v], fewest[v] = min(nearest[v], weight), min(fewest[v], hops)
        paid = at > 0 and draft.state[label[4 * at + 2]] == OFF
        pad.count[WORK] += 4 + offer.end[v] - offer.start[v]
        for arc in range(offer.start[v], offer.end[v]):
            u, e = offer.to[arc], offer.edge[arc]
            reach = weight + terrain.weight[e] if most < math.inf else 0.0
            steps = hops + terrain.hop[e] if most_hops < math.inf else 0
            if reach + draft.demands.least[row + u] > most or steps > most_hops or dead[u] or dead[nodes + e]:
                continue
            if (seen[u] == stamp and reach >= nearest[u] and steps >= fewest[u]) or labels == len(pad.items):
                continue
            # Among routes of one price the lighter go first.
            key = price + draft.number[PENALTY] * 1e-12 * (1 + (reach - weight) / max(most, 1e-300))
            if draft.state[e] == OFF:
                key += _price(draft, e, u, v, paid) if key + draft.cost[e] < ceiling else math.inf
            if key < ceiling:
                ceiling = key if u == s else ceiling
                new = 4 * labels
                label[new], label[new + 1], label[new + 2], label[new + 3] = u, at, e, steps
                pad.weight[labels] = reach
                size = push(pad.keys, pad.items, size, key, labels)
                labels += 1
    return -1


@bare_step
def broken(draft: Draft, pair: int) -> int:
    """Return how many failures break a pair, or a negative number if none do."""
    s, t, k = draft.source[pair], draft.target[pair], draft.k[pair]
    return examine(draft.terrain, draft.demands, draft.into, draft.whole, draft.pad, s, t, k)


@bare_step
def blame(draft: Draft, e: int, pair: int) -> None:
    """Put a pair first among an edge's critics."""
    first = at = CRITICS * draft.slot[e]
    while at < first + CRITICS - 1 and draft.critics[at] != pair:
        at += 1
    for i in range(at, first, -1):
        draft.critics[i] = draft.critics[i - 1]
    draft.critics[first] = pair


@bare_step
def mend(draft: Draft, pair: int, ceiling: float) -> bool:
    """Add routes until a pair holds; give up where there is none, or once the value is above `ceiling`."""
    terrain, pad, s, t = draft.terrain, draft.pad, draft.source[pair], draft.target[pair]
    while draft.number[VALUE] <= ceiling:
        failures = broken(draft, pair)
        if failures < 0:
            return True
        for i in range(failures):
            strike(terrain, pad.dead, pad.chosen[i], 1)
        allow(terrain, draft.demands, draft.whole, pad, s, t, min(failures, 1))
        route = _cheapest(draft, s, t)
        if route < 0:
            route = seek(terrain, draft.demands, draft.offer, pad, s, t)
        for i in range(failures):
            strike(terrain, pad.dead, pad.chosen[i], -1)
        logged = draft.count[LOGGED]
        for i in range(trace(pad, route)):
            if draft.state[pad.used[i]] == OFF:
                change(draft, pad.used[i])
                blame(draft, pad.used[i], pair)
        if logged == draft.count[LOGGED]:
            break
    return False


@bare_step
def rely(draft: Draft, pair: int) -> None:
    """Enter a pair that has just passed as a user of the edges of its routes."""
    pad, words = draft.pad, len(draft.pending)
    if draft.pairing == LISTED:
        lost_count = pad.count[USED] > len(pad.used)
        for i in range(len(draft.offer.edge) if lost_count else pad.count[USED]):
            e = draft.offer.edge[i] if lost_count else pad.used[i]
            draft.users[draft.slot[e] * words + (pair >> 6)] |= 1 << (pair & 63)


@bare_step
def critic(draft: Draft, e: int, i: int) -> int:
    """Return the i-th pair to ask first about an edge, or -1."""
    if draft.pairing == LISTED:
        return int(draft.critics[CRITICS * draft.slot[e] + i])
    if draft.pairing == ENDS:
        return -1 if i else int(draft.slot[e])
    return int(-1 if i > (not draft.heads) else draft.terrain.tail[e] if i else draft.terrain.head[e])


@bare_step
def seems_needless(draft: Draft, e: int) -> bool:
    """Drop an edge of the design if the degrees allow it and its critics do not miss it."""
    tail, head = draft.terrain.tail[e], draft.terrain.head[e] + draft.heads
    if draft.state[e] != ON or draft.spare[tail] <= 0 or draft.spare[head] <= 0:
        return False
    flip(draft, e)
    for i in range(CRITICS):
        pair = critic(draft, e, i)
        if pair >= 0 and broken(draft, pair) >= 0:
            blame(draft, e, pair)
            flip(draft, e)
            return False
    return True
