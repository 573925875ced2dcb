"""Whether one pair keeps a route within the limits under every k - 1 failures.

Only a failure that hits the route at hand can matter, so the search branches on those. It strikes a whole
block of them at once, and halves a block only if no route avoids it. Most pairs then take k searches.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.flows.heap import pop, push
from solvers.rules.terrain import Arcs, Terrain, strike
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

SLACK = 1 + 1e-9
"""A route meets a limit within this factor."""
NO_ROUTE, EXCUSED = -1, -2
STAMP, WORK, OVERFLOW, USED, GOAL, TURN = range(6)
LABEL = 4
NODE, BEFORE, EDGE, HOPS = range(LABEL)
_LEVEL = 4
_FIRST, _END, _AT, _WIDTH = range(_LEVEL)


class Demands(NamedTuple):
    """The limits, intact and after failures, in the terrain's weights."""

    hops: Floats
    weight: Floats
    stretch: Floats
    least: Floats
    """From `row[s]` on, a lower bound on each node's distance from s. It is exact under a stretch limit."""
    row: Ints
    lenient: bool


class Pad(NamedTuple):
    """The scratch space of the searches."""

    counts: IntsOut
    dead: IntsOut
    banned: IntsOut
    listed: IntsOut
    seen: IntsOut
    nearest: FloatsOut
    fewest: IntsOut
    goal: IntsOut
    """A search may also end at a node whose entry is `count[GOAL]`."""
    label: IntsOut
    weight: FloatsOut
    keys: FloatsOut
    items: IntsOut
    option: IntsOut
    level: IntsOut
    used: IntsOut
    """The `count[USED]` edges of the routes that the last examination relied on."""
    chosen: IntsOut
    limit: FloatsOut
    """The hops and the weight that the last search was allowed."""

    @classmethod
    def of(cls, terrain: Terrain, k: int, labels: int) -> Pad:
        nodes, failures, room = terrain.nodes, terrain.failures, labels + 2

        def zeros(*sizes: int) -> list[Ints]:
            return [np.zeros(size, dtype=np.int64) for size in sizes]

        count, dead, banned, listed, seen, fewest = zeros(6, terrain.parts, *[failures] * 2, nodes, nodes)
        option, level, used, chosen = zeros(k * (failures - len(terrain.edges) + nodes), _LEVEL * k, room, k)
        marks = count, dead, banned, listed, seen, np.empty(nodes), fewest, np.full(nodes, -1)
        label, items = np.empty(LABEL * room, dtype=np.int64), np.empty(room, dtype=np.int64)
        return cls(
            *marks, label, np.empty(room), np.empty(room), items, option, level, used, chosen, np.zeros(2)
        )

    def traced(self, label: int) -> tuple[list[int], list[int]]:
        """Return the nodes and the edges, from source to target, of the route that a search ended with."""
        labels, chain = self.label.reshape(-1, LABEL), [label]
        while (before := int(labels[chain[-1], BEFORE])) >= 0:
            chain.append(before)
        return labels[chain, NODE].tolist(), labels[chain[:-1], EDGE].tolist()


@bare_step
def seek(terrain: Terrain, demands: Demands, into: Arcs, pad: Pad, s: int, t: int) -> int:
    """Search back from t for the lightest route within `pad.limit`; return its label at s, or NO_ROUTE."""
    label, seen, nearest, fewest, dead = pad.label, pad.seen, pad.nearest, pad.fewest, pad.dead
    most_hops, most = pad.limit[0], pad.limit[1] * SLACK
    nodes, row, counted = len(seen), demands.row[s], most_hops < math.inf
    pad.counts[STAMP] += 1
    stamp, labels, size = pad.counts[STAMP], 1, 1
    label[NODE], label[BEFORE], label[HOPS], pad.weight[0], pad.keys[0], pad.items[0] = t, -1, 0, 0, 0, 0
    seen[t], nearest[t], fewest[t] = stamp, 0.0, nodes
    while size:
        at = pad.items[0]
        size = pop(pad.keys, pad.items, size)
        v, hops, weight = label[LABEL * at + NODE], label[LABEL * at + HOPS], pad.weight[at]
        # Labels leave the heap lightest first, so a later one is of use only with fewer hops.
        if hops >= fewest[v]:
            continue
        fewest[v] = hops if counted else 0
        if v == s or pad.goal[v] == pad.counts[GOAL]:
            return int(at)
        pad.counts[WORK] += 4 + into.end[v] - into.start[v]
        for arc in range(into.start[v], into.end[v]):
            u, e = into.to[arc], into.edge[arc]
            reach, steps = weight + terrain.weight[e], hops + terrain.hop[e]
            key = reach + demands.least[row + u]
            if key > most or key == math.inf or steps > most_hops or dead[u] or dead[nodes + e]:
                continue
            if seen[u] != stamp:
                seen[u], fewest[u] = stamp, nodes
            elif steps >= fewest[u] or (reach >= nearest[u] and not counted):
                continue
            if labels == len(pad.items):
                pad.counts[OVERFLOW] = 1
                return NO_ROUTE
            new = LABEL * labels
            label[new + NODE], label[new + BEFORE], label[new + EDGE], label[new + HOPS] = u, at, e, steps
            pad.weight[labels] = nearest[u] = reach
            size = push(pad.keys, pad.items, size, key, labels)
            labels += 1
    return NO_ROUTE


@bare_step
def trace(pad: Pad, at: int) -> int:
    """Put the edges of the route that ends with a label into `pad.used`; return their number."""
    count = 0
    while at >= 0 and pad.label[LABEL * at + BEFORE] >= 0:
        pad.used[count], at = pad.label[LABEL * at + EDGE], pad.label[LABEL * at + BEFORE]
        count += 1
    return count


@bare_step
def allow(terrain: Terrain, demands: Demands, whole: Arcs, pad: Pad, s: int, t: int, failed: int) -> bool:
    """Set `pad.limit` for the failures in force, from all edges; tell whether the pair needs a route."""
    hops, most, stretch, limit = (
        demands.hops[failed],
        demands.weight[failed],
        demands.stretch[failed],
        pad.limit,
    )
    if demands.lenient or stretch < math.inf:
        limit[0] = limit[1] = math.inf
        shortest = seek(terrain, demands, whole, pad, s, t)
        if shortest < 0 and demands.lenient:
            return False
        if shortest >= 0 and stretch < math.inf:
            most = min(most, stretch * pad.weight[shortest])
        while demands.lenient and pad.label[LABEL * shortest + HOPS] > hops and not pad.counts[OVERFLOW]:
            limit[0] = hops
            shortest = seek(terrain, demands, whole, pad, s, t)
            if shortest < 0:
                hops, limit[0] = hops + 1, math.inf
                shortest = seek(terrain, demands, whole, pad, s, t)
        if demands.lenient:
            most = max(most, pad.weight[shortest])
    limit[0], limit[1] = hops, most
    return True


@bare_step
def _route(
    terrain: Terrain, demands: Demands, into: Arcs, whole: Arcs, pad: Pad, s: int, t: int, depth: int
) -> int:
    """Return a route's label, NO_ROUTE or EXCUSED. Exact limits are sought only if tighter ones fail."""
    failed = min(depth, 1)
    hops, most = demands.hops[failed], demands.weight[failed]
    if demands.stretch[failed] < math.inf:
        most = min(most, demands.stretch[failed] * demands.least[demands.row[s] + t])
    pad.limit[0], pad.limit[1] = hops, most
    found = seek(terrain, demands, into, pad, s, t)
    for d in range(depth):
        if pad.level[_LEVEL * d + _WIDTH] > 1:
            return found
    if found >= 0:
        return found
    if not allow(terrain, demands, whole, pad, s, t, failed):
        return EXCUSED
    looser = pad.limit[0] > hops or pad.limit[1] > most
    return seek(terrain, demands, into, pad, s, t) if looser else NO_ROUTE


@bare_step
def _block(terrain: Terrain, pad: Pad, depth: int, change: int) -> None:
    at = pad.level[_LEVEL * depth + _AT]
    for i in range(at, at + pad.level[_LEVEL * depth + _WIDTH]):
        strike(terrain, pad.dead, pad.option[i], change)


@bare_step
def _ban(pad: Pad, failure: IntsOut, first: int, end: int, change: int) -> None:
    for i in range(first, end):
        pad.banned[failure[i]] += change


@bare_step
def _follow(terrain: Terrain, pad: Pad, at: int, end: int, branching: bool) -> int:
    """Note a route's edges as used, and list what can hit it from `option[end]`; return the new end."""
    nodes, stamp, first = len(pad.seen), pad.counts[STAMP], end
    while pad.label[LABEL * at + BEFORE] >= 0:
        v, e = pad.label[LABEL * at + NODE], pad.label[LABEL * at + EDGE]
        if pad.counts[USED] < len(pad.used):
            pad.used[pad.counts[USED]] = e
        pad.counts[USED] += 1
        for side in range(2 * branching):
            part = nodes + e if side else v
            for i in range(terrain.first_hazard[part], terrain.first_hazard[part + 1]):
                failure = terrain.hazard[i]
                if not pad.banned[failure] and pad.listed[failure] != stamp:
                    # Callers that want another broken case of the pair get one by another TURN.
                    other = first + pad.counts[TURN] % (end - first + 1) if pad.counts[TURN] else end
                    pad.listed[failure], pad.option[end] = stamp, pad.option[other]
                    pad.option[other] = failure
                    end += 1
        at = pad.label[LABEL * at + BEFORE]
    return end


@bare_step
def examine(
    terrain: Terrain, demands: Demands, into: Arcs, whole: Arcs, pad: Pad, s: int, t: int, k: int
) -> int:
    """Return how many failures, left in `pad.chosen`, break the pair; if none do, NO_ROUTE or EXCUSED.

    EXCUSED says that the pair goes without a route in some case, as it does with all edges.
    """
    level, first_hazard = pad.level, terrain.first_hazard
    depth, verdict, pad.counts[USED] = 0, NO_ROUTE, 0
    for v in (s, t):
        _ban(pad, terrain.hazard, first_hazard[v], first_hazard[v + 1], 1)
    while True:
        found = _route(terrain, demands, into, whole, pad, s, t, depth)
        verdict = EXCUSED if found == EXCUSED else verdict
        if found >= 0:
            first = level[_LEVEL * (depth - 1) + _END] if depth else 0
            end = _follow(terrain, pad, found, first, depth < k - 1)
            if end > first:
                at = _LEVEL * depth
                level[at + _FIRST], level[at + _END], level[at + _AT] = first, end, first
                level[at + _WIDTH] = end - first
                _block(terrain, pad, depth, 1)
                depth += 1
                continue
        broken = depth
        while depth:
            at = _LEVEL * (depth - 1)
            _block(terrain, pad, depth - 1, -1)
            if found != NO_ROUTE:
                # Every set with one of the block's failures is done with.
                _ban(pad, pad.option, level[at + _AT], level[at + _AT] + level[at + _WIDTH], 1)
                level[at + _AT] += level[at + _WIDTH]
                level[at + _WIDTH] = min(level[at + _WIDTH], level[at + _END] - level[at + _AT])
            else:
                pad.chosen[depth - 1] = pad.option[level[at + _AT]]
                level[at + _WIDTH] //= 2
            if level[at + _WIDTH]:
                _block(terrain, pad, depth - 1, 1)
                break
            _ban(pad, pad.option, level[at + _FIRST], level[at + _AT], -1)
            depth -= 1
        if not depth:
            for v in (s, t):
                _ban(pad, terrain.hazard, first_hazard[v], first_hazard[v + 1], -1)
            return int(broken if found == NO_ROUTE else verdict)


@kernel
def examine_pairs(
    terrain: Terrain,
    demands: Demands,
    into: Arcs,
    whole: Arcs,
    pad: Pad,
    source: Ints,
    target: Ints,
    k: Ints,
    transitive: bool,
    found: IntsOut,
    stop: Ints,
) -> int:
    """Fill rows of `found` with a broken pair's position and its failures, padded by -1; return their number.

    If `transitive`, a source's pairs come in falling k, and a target need only reach one that has passed.
    """
    width, count = len(pad.chosen), 0
    for i in range(len(source)):
        if count * width == len(found) or stop[0]:
            break
        if i == 0 or source[i] != source[i - 1]:
            pad.counts[GOAL] += 1
        broken = examine(terrain, demands, into, whole, pad, source[i], target[i], k[i])
        if broken >= 0:
            found[count * width] = i
            for d in range(width - 1):
                found[count * width + 1 + d] = pad.chosen[d] if d < broken else -1
            count += 1
        elif transitive and broken != EXCUSED:
            pad.goal[target[i]] = pad.counts[GOAL]
    pad.counts[GOAL] += 1
    return count


@kernel
def lightest(terrain: Terrain, demands: Demands, into: Arcs, pad: Pad, s: int, t: int) -> int:
    """Let Python call `seek`."""
    return seek(terrain, demands, into, pad, s, t)


@kernel
def allowance(terrain: Terrain, demands: Demands, whole: Arcs, pad: Pad, s: int, t: int, failed: int) -> bool:
    """Let Python call `allow`."""
    return allow(terrain, demands, whole, pad, s, t, failed)
