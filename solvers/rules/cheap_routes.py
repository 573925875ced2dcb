"""The route within the limits that adds least to a draft's cost."""

from __future__ import annotations

import math

from solvers.flows.heap import pop, push
from solvers.rules.draft import NOISE, OFF, PENALTY, TABOO, Draft, uniform
from solvers.rules.pair_search import BEFORE, EDGE, HOPS, LABEL, NO_ROUTE, NODE, SLACK, STAMP, WORK
from solvers.runtime.bare import bare_step

_ARCS = 1 << 32
"""A heap item from this on stands for a settled label and the next of its node's candidates."""


@bare_step
def _surcharge(draft: Draft, e: int, u: int, v: int, paid: bool) -> float:
    """Return what the new arc from u to v seems to cost beyond its price, where `paid` edges leave v."""
    extra = draft.cost[e] * draft.number[NOISE] * uniform(draft)
    extra += draft.opening[u] * (not draft.built[u]) + draft.opening[v] * (not (draft.built[v] or paid))
    full = (draft.room[u] < 1) + (draft.room[v + draft.heads] < 1 + (paid and not draft.heads))
    return float(extra + draft.number[PENALTY] * (full + (draft.taboo[e] == draft.counts[TABOO])))


@bare_step
def cheapest(draft: Draft, s: int, t: int, budget: float) -> int:
    """Return the label of a route within `pad.limit` that costs little, and below `budget`; or NO_ROUTE.

    A settled label offers its candidates one at a time, cheapest first, as most are never needed.
    """
    pad, terrain, offer, into = draft.pad, draft.terrain, draft.offer, draft.into
    label, seen, nearest, fewest, dead = pad.label, pad.seen, pad.nearest, pad.fewest, pad.dead
    most_hops, most, nodes, row = pad.limit[0], pad.limit[1] * SLACK, len(seen), draft.demands.row[s]
    pad.counts[STAMP] += 1
    stamp, labels, size = pad.counts[STAMP], 1, 1
    label[NODE], label[BEFORE], label[HOPS], pad.weight[0], pad.keys[0], pad.items[0] = t, -1, 0, 0, 0, 0
    while size and pad.keys[0] <= budget:
        at, arc, price = pad.items[0] % _ARCS, pad.items[0] // _ARCS - 1, pad.keys[0]
        size = pop(pad.keys, pad.items, size)
        v, hops, weight = label[LABEL * at + NODE], label[LABEL * at + HOPS], pad.weight[at]
        if arc >= 0:
            to, edge, first, end = offer.to, offer.edge, arc, arc + 1
            following, base = arc + 1, price - draft.cost[offer.edge[arc]]
        else:
            if v == s:
                return int(at)
            if seen[v] != stamp:
                seen[v], nearest[v], fewest[v] = stamp, math.inf, nodes
            # A dearer label goes on only if it is the lightest or has the fewest hops so far.
            if weight >= nearest[v] and hops >= fewest[v]:
                continue
            nearest[v], fewest[v] = min(nearest[v], weight), min(fewest[v], hops)
            to, edge, first, end = into.to, into.edge, into.start[v], into.end[v]
            following, base = offer.start[v], price
        if max(labels, size) + end - first + 1 >= len(pad.items):
            break
        while following < offer.end[v] and draft.state[offer.edge[following]] != OFF:
            following += 1
        if following < offer.end[v]:
            key = base + draft.cost[offer.edge[following]]
            size = push(pad.keys, pad.items, size, key, at + _ARCS * (following + 1))
        pad.counts[WORK] += 4 + end - first
        for i in range(first, end):
            u, e = to[i], edge[i]
            reach = weight + terrain.weight[e] if most < math.inf else 0.0
            steps = hops + terrain.hop[e] if most_hops < math.inf else 0
            if reach + draft.demands.least[row + u] > most or steps > most_hops or dead[u] or dead[nodes + e]:
                continue
            if seen[u] == stamp and reach >= nearest[u] and steps >= fewest[u]:
                continue
            # Among routes of one price the lighter go first.
            key = price + draft.number[PENALTY] * 1e-12 * (reach - weight) / max(most, 1e-300)
            if arc >= 0:
                key += _surcharge(draft, e, u, v, at > 0 and draft.state[label[LABEL * at + EDGE]] == OFF)
            new = LABEL * labels
            label[new + NODE], label[new + BEFORE], label[new + EDGE], label[new + HOPS] = u, at, e, steps
            pad.weight[labels] = reach
            size = push(pad.keys, pad.items, size, key, labels)
            labels += 1
    return NO_ROUTE
