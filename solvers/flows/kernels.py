"""Compiled integer max-flows on the split graph.

Node v becomes 2v (in) and 2v + 1 (out), joined by an arc of one unit, or of no limit if paths
may share v, and by an unlimited arc back. An edge runs from out to in. A backward search runs
against the arcs, so that its cuts enter the source's side.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.flows.bisets import BOTH, ENTERING, LEAVING
from solvers.runtime.arrays import Flags, Ints, IntsOut
from solvers.runtime.compiled import kernel, step

UNIT = 1 << 30
"""The capacity of a whole edge. LP values are rounded to multiples of 1 / UNIT."""
DUST = 16
"""Residual capacities up to this are rounding noise."""
SHORT = UNIT >> 20
"""A flow that misses its demand by less than this meets it."""
UNLIMITED = 1 << 60
ROOT = -1
_WIDE = UNIT >> 3
_CUT, _THIN = -1, -2


class Split(NamedTuple):
    """The split graph in compressed rows, with the scratch space of its searches."""

    start: IntsOut
    to: IntsOut
    mate: IntsOut
    edge: IntsOut
    """The edge behind each arc; -1 inside a node."""
    arc_of: IntsOut
    """Entries 2e and 2e + 1: the arcs of edge e, the same one twice if it is directed."""
    capacity: IntsOut
    residual: IntsOut
    seen: IntsOut
    via: IntsOut
    queue: IntsOut
    sink: IntsOut
    touched: IntsOut
    state: IntsOut


_STAMP, _TOUCHED, _REACHED = range(3)


class Sweeps(NamedTuple):
    """Runs of nodes. Each node sends its `need` to those before it in its run, then joins them.

    An earlier node takes as much as may pass through it, or any amount if its need is ROOT.
    In random order most searches stay local, since an earlier node is near.
    """

    start: Ints
    backward: Ints
    node: Ints
    need: Ints


class Proofs(NamedTuple):
    """The flow that met each entry of a plan, as edges and amounts. While it fits, it still does."""

    first: IntsOut
    """Each entry's place in `edge` and `amount`; -1 if it has no flow."""
    last: IntsOut
    edge: IntsOut
    amount: IntsOut
    used: IntsOut
    """One number: the end of the part that is in use."""


@step
def _link(g: Split, free: IntsOut, u: int, v: int, capacity: int, back: int, edge: int) -> int:
    a, b = free[u], free[v]
    free[u] += 1
    free[v] += 1
    g.to[a], g.mate[a], g.capacity[a], g.edge[a] = v, b, capacity, edge
    g.to[b], g.mate[b], g.capacity[b], g.edge[b] = u, a, back, edge
    return int(a)


@kernel
def fill(g: Split, directed: bool, shared: Flags, tail: Ints, head: Ints, capacity: Ints) -> None:
    """Lay out the arcs in the zeroed arrays of `g`."""
    for e in range(len(tail)):
        g.start[2 * tail[e] + 2] += 1
        g.start[2 * head[e] + 1] += 1
        if not directed:
            g.start[2 * head[e] + 2] += 1
            g.start[2 * tail[e] + 1] += 1
    free = g.via
    for v in range(2 * len(shared)):
        g.start[v + 1] += g.start[v] + 1
        free[v] = g.start[v]
    for v in range(len(shared)):
        _link(g, free, 2 * v, 2 * v + 1, UNLIMITED if shared[v] else UNIT, UNLIMITED, -1)
    for e in range(len(tail)):
        arc = g.arc_of[2 * e] = _link(g, free, 2 * tail[e] + 1, 2 * head[e], capacity[e], 0, e)
        if not directed:
            arc = _link(g, free, 2 * head[e] + 1, 2 * tail[e], capacity[e], 0, e)
        g.arc_of[2 * e + 1] = arc
    for a in range(len(g.to)):
        g.residual[a] = g.capacity[a]


@step
def change(g: Split, arc: int, amount: int) -> None:
    """Add to an arc's residual capacity until the next `restore`."""
    count = g.state[_TOUCHED]
    if count < len(g.touched):
        g.touched[count] = arc
    g.state[_TOUCHED] = count + 1
    g.residual[arc] += amount


@step
def restore(g: Split) -> None:
    """Take all flow out of the graph."""
    count = g.state[_TOUCHED]
    for i in range(len(g.to) if count > len(g.touched) else count):
        arc = i if count > len(g.touched) else g.touched[i]
        g.residual[arc] = g.capacity[arc]
        g.residual[g.mate[arc]] = g.capacity[g.mate[arc]]
    g.state[_TOUCHED] = 0


@step
def _search(g: Split, seeds: int, backward: bool, floor: int) -> int:
    """Search from the first `seeds` entries of the queue, over arcs with more room than `floor`.

    Return a sink; or _CUT if none can be reached, or _THIN if arcs with less room were passed over.
    """
    start, to, mate, residual = g.start, g.to, g.mate, g.residual
    seen, via, queue, sink = g.seen, g.via, g.queue, g.sink
    g.state[_STAMP] += 1
    stamp = g.state[_STAMP]
    for i in range(seeds):
        seen[queue[i]] = stamp
    done, count, end = 0, seeds, _CUT
    while done < count:
        v = queue[done]
        done += 1
        for a in range(start[v], start[v + 1]):
            arc = mate[a] if backward else a
            if residual[arc] > DUST and seen[to[a]] != stamp:
                if residual[arc] <= floor:
                    end = _THIN
                    continue
                w = to[a]
                seen[w], via[w] = stamp, a
                if sink[w]:
                    return int(w)
                queue[count] = w
                count += 1
    g.state[_REACHED] = count
    return end


@step
def _send(g: Split, source: int, wanted: int, backward: bool) -> int:
    """Send up to `wanted` from a split node to the sinks. If it falls short, the queue holds the cut."""
    to, mate, via, residual = g.to, g.mate, g.via, g.residual
    # Wide paths first: the shortest ones often carry next to nothing.
    sent, floor = 0, _WIDE
    while sent < wanted - SHORT:
        g.queue[0] = source
        end = _search(g, 1, backward, floor)
        if end == _THIN:
            floor = floor >> 2 if floor > _WIDE >> 9 else DUST
            continue
        if end < 0:
            break
        amount, v = wanted - sent, end
        while v != source:
            amount = min(amount, residual[mate[via[v]] if backward else via[v]])
            v = to[mate[via[v]]]
        v = end
        while v != source:
            arc = mate[via[v]] if backward else via[v]
            residual[arc] -= amount
            residual[mate[arc]] += amount
            if g.state[_TOUCHED] < len(g.touched):
                g.touched[g.state[_TOUCHED]] = arc
            g.state[_TOUCHED] += 1
            v = to[mate[via[v]]]
        sent += amount
    return sent


@step
def between(g: Split, u: int, v: int, paths: int) -> int:
    """Return the flow from u to v, up to `paths` units, and leave it in the graph."""
    restore(g)
    g.sink[2 * v] = 1
    sent = _send(g, 2 * u + 1, paths * UNIT, False)
    g.sink[2 * v] = 0
    return sent


@kernel
def flow(g: Split, u: int, v: int, paths: int) -> int:
    """Call `between` from Python."""
    return between(g, u, v, paths)


@kernel
def closure(g: Split, seeds: Ints, backward: bool) -> Ints:
    """Return the split nodes that distinct `seeds` reach in the residual graph, or that reach them."""
    for i in range(len(seeds)):
        g.queue[i] = seeds[i]
    _search(g, len(seeds), backward, DUST)
    return g.queue[: g.state[_REACHED]].copy()


@step
def _write_cut(g: Split, near: int, member: IntsOut, at: int) -> tuple[int, int, bool]:
    """Write the smaller side of the last search's cut. Return the end, the boundary's size and
    whether that is the far side. `near` is the half (0 in, 1 out) that the search started from."""
    stamp, reached, boundary = g.state[_STAMP], g.state[_REACHED], 0
    far_side = reached > len(g.seen) // 2
    for i in range(len(g.seen) if far_side else reached):
        half = i if far_side else g.queue[i]
        if half & 1 == near:
            continue
        outer, inner = g.seen[half] == stamp, g.seen[half ^ 1] == stamp
        if outer and not inner:
            member[at] = half | 1
            at += 1
            boundary += 1
        elif inner != far_side:
            member[at] = half & ~1
            at += 1
    return at, boundary, far_side


@step
def _saturate(g: Split, near: int) -> bool:
    """Raise the edges across the last search's cut to a whole unit; tell whether any was below."""
    raised = False
    for i in range(g.state[_REACHED]):
        v = g.queue[i]
        if v & 1 == near:
            for a in range(g.start[v], g.start[v + 1]):
                arc = a if near else g.mate[a]
                room = UNIT - g.residual[arc] - g.residual[g.mate[arc]]
                if g.edge[a] >= 0 and g.seen[g.to[a]] != g.state[_STAMP] and room > SHORT:
                    change(g, arc, room)
                    raised = True
    return raised


@step
def _remember(g: Split, proofs: Proofs, entry: int, name: Ints) -> None:
    """Store the flow in the graph, if there is room, under the edges' lasting names."""
    at, count = proofs.used[0], g.state[_TOUCHED]
    if count > len(g.touched) or at + count > len(proofs.edge):
        return
    proofs.first[entry] = at
    for arc in g.touched[:count]:
        amount = g.capacity[arc] - g.residual[arc]
        if g.edge[arc] >= 0 and amount > 0:
            proofs.edge[at], proofs.amount[at] = name[g.edge[arc]], amount
            g.residual[arc] = g.capacity[arc]
            at += 1
    proofs.last[entry] = proofs.used[0] = at


@kernel
def expire(proofs: Proofs, capacity: Ints) -> None:
    """Forget the flows that exceed the edges' new capacities, and pack the rest if space is short."""
    first, last, edge, amount = proofs.first, proofs.last, proofs.edge, proofs.amount
    for entry in range(len(first)):
        for i in range(first[entry], last[entry] if first[entry] >= 0 else -1):
            if amount[i] > capacity[edge[i]] + DUST:
                first[entry] = -1
                break
    if 2 * proofs.used[0] > len(edge):
        old_edge, old_amount, at = edge.copy(), amount.copy(), 0
        for entry in range(len(first)):
            if first[entry] >= 0:
                begin = at
                for i in range(first[entry], last[entry]):
                    edge[at], amount[at] = old_edge[i], old_amount[i]
                    at += 1
                first[entry], last[entry] = begin, at
        proofs.used[0] = at


@kernel
def sweep(
    g: Split,
    plan: Sweeps,
    directed: bool,
    nested: int,
    found: IntsOut,
    member: IntsOut,
    proofs: Proofs,
    name: Ints,
    stop: Ints,
) -> int:
    """Write violated bisets until `found` or `member` is full, and return their number.

    `found` takes (end in member, demand, way) for each. After a cut, up to `nested` more are sought
    behind it. `member` needs room for one biset of all nodes. `proofs` may have no entries.
    """
    count, at, full = 0, 0, False
    first, sink, node = proofs.first, g.sink, plan.node
    for s in range(len(plan.backward)):
        backward = plan.backward[s] != 0
        near = 0 if backward else 1
        for i in range(plan.start[s], plan.start[s + 1]):
            v, need = node[i], plan.need[i]
            if need > 0 and not (len(first) and first[i] >= 0):
                restore(g)
                missing = need * UNIT
                for depth in range(nested + 1):
                    missing -= _send(g, 2 * v + near, missing, backward)
                    if missing <= SHORT:
                        if depth == 0 and len(first):
                            _remember(g, proofs, i, name)
                        break
                    at, boundary, far_side = _write_cut(g, near, member, at)
                    way = (ENTERING if backward != far_side else LEAVING) if directed else BOTH
                    found[3 * count], found[3 * count + 1], found[3 * count + 2] = at, need - boundary, way
                    count += 1
                    full = 3 * count == len(found) or at + len(sink) // 2 > len(member)
                    if full or nested == 0 or not _saturate(g, near):
                        break
            if full or stop[0]:
                full = True
                break
            sink[2 * v + (1 - near if need == ROOT else near)] = 1
        for i in range(plan.start[s], plan.start[s + 1]):
            sink[2 * node[i]] = sink[2 * node[i] + 1] = 0
        if full:
            break
    restore(g)
    return count


@step
def _switch(g: Split, e: int, capacity: int) -> None:
    restore(g)
    for arc in (g.arc_of[2 * e], g.arc_of[2 * e + 1]):
        g.capacity[arc] = g.residual[arc] = capacity


@kernel
def drop_needless(
    g: Split, directed: bool, k: int, spanning: bool, order: Ints, spare: IntsOut, first: int, stop: Ints
) -> int:
    """Take the capacity from each edge of `order`, from position `first`, that is plainly needless.

    Return the position of an edge, left without capacity, that only a full test can decide on; or
    the length of `order`. `spare` is each split node's degree beyond its own need. k is the largest
    need, and `spanning` says that all pairs have it.
    """
    for i in range(first, len(order)):
        arc = g.arc_of[2 * order[i]]
        u, v = g.to[g.mate[arc]], g.to[arc]
        v = v if directed else v + 1
        if spare[u] <= 0 or spare[v] <= 0 or stop[0]:
            continue
        _switch(g, order[i], 0)
        # Any cut that the edge crossed parts its ends.
        if between(g, u // 2, v // 2, k) >= k * UNIT:
            spare[u] -= 1
            spare[v] -= 1
        elif spanning:
            _switch(g, order[i], UNIT)
        else:
            return i
    return len(order)
