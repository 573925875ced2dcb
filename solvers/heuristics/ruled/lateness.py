"""By how many hops the nodes of a design miss a limit on their routes from the hubs, under any one failure.

No route needs to pass through a hub, so the design falls into districts that only hubs join, and a change
concerns one or two of them. A district is searched under 63 failures at once, each a bit of a word.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step

HUB = -1
STAMP, FAILURES, QUEUED, WORK, LOGGED, RANDOM = range(6)
_BITS = 63


class Access(NamedTuple):
    """An undirected network with a design on it. Both kinds of arcs of a node v begin at `start[v]`."""

    start: Ints
    to: Ints
    edge: Ints
    """The candidates, cheapest first."""
    mate: IntsOut
    held: IntsOut
    degree: IntsOut
    """The design's arcs, and their number."""
    tail: Ints
    head: Ints
    cost: Floats
    state: IntsOut
    most_degree: Floats
    k: Ints
    """A node's k, which is at most 2; or HUB."""
    first_hazard: Ints
    hazard: Ints
    """As in a terrain."""
    intact_hops: int
    failed_hops: int
    fine: FloatsOut
    """What each hop too many counts at a node."""


class Probe(NamedTuple):
    """Scratch space. A node of a district has a `place` in the `queue`, by which the later tables go."""

    counts: IntsOut
    met: IntsOut
    number: IntsOut
    """For each failure, the search that last met it, and its number in that."""
    seen: IntsOut
    place: IntsOut
    queue: IntsOut
    up: IntsOut
    reach: IntsOut
    onward: IntsOut
    late: FloatsOut
    link: IntsOut
    """The places of an edge's ends, and the cases in which it is of use."""

    @classmethod
    def of(cls, nodes: int, edges: int, failures: int) -> Probe:
        sizes = 6, failures, failures, *[nodes] * 6
        tables = (np.zeros(size, dtype=np.int64) for size in sizes)
        return cls._make([*tables, np.zeros(nodes), np.zeros(3 * edges, dtype=np.int64)])


@bare_step
def _up(first_hazard: Ints, hazard: Ints, probe: Probe, part: int, base: int) -> int:
    """Return the cases that spare a part. Bit 0 is no failure, and the others are those from `base` on."""
    cases = -1
    for i in range(first_hazard[part], first_hazard[part + 1]):
        failure = hazard[i]
        if probe.met[failure] != probe.counts[STAMP]:
            probe.met[failure], probe.number[failure] = probe.counts[STAMP], probe.counts[FAILURES]
            probe.counts[FAILURES] += 1
        if 0 <= probe.number[failure] - base < _BITS:
            cases &= ~(2 << (probe.number[failure] - base))
    return cases


@bare_step
def _survey(access: Access, probe: Probe, v: int, first: int, base: int) -> int:
    """Queue the district of v from `first`, with what one hop reaches; return the end of its links."""
    count, up, nodes, links, end = probe.counts, probe.up, len(access.k), 0, first + 1
    first_hazard, hazard = access.first_hazard, access.hazard
    count[STAMP], count[FAILURES] = count[STAMP] + 1, 0
    probe.queue[first], probe.seen[v], probe.place[v] = v, count[STAMP], first
    up[first], i = _up(first_hazard, hazard, probe, v, base), first
    while i < end:
        v, reach = probe.queue[i], 0
        for arc in range(access.start[v], access.start[v] + access.degree[v]):
            u, hub = access.mate[arc], access.k[access.mate[arc]] == HUB
            if not hub and probe.seen[u] != count[STAMP]:
                probe.queue[end], probe.seen[u], probe.place[u] = u, count[STAMP], end
                up[end] = _up(first_hazard, hazard, probe, u, base)
                end += 1
            if hub or probe.place[u] > i:
                cases = up[i] & _up(first_hazard, hazard, probe, nodes + access.held[arc], base)
                if hub:
                    reach |= cases & _up(first_hazard, hazard, probe, u, base)
                else:
                    probe.link[links], probe.link[links + 1] = i, probe.place[u]
                    probe.link[links + 2] = cases & up[probe.place[u]]
                    links += 3
        probe.reach[i] = probe.onward[i] = reach
        # From here on the entry says in which cases the node needs a route.
        up[i] = up[i] if access.k[v] > 1 else access.k[v]
        i += 1
    count[QUEUED] = end
    return links


@bare_step
def lateness(access: Access, probe: Probe, v: int, most: float) -> float:
    """Append the district of v to the queue, and return the sum of its nodes' `late`.

    That is infinite if a node can be cut off. The search ends once the sum is above `most`.
    """
    first, base, total = probe.counts[QUEUED], 0, 0.0
    link, reach, onward, late = probe.link, probe.reach, probe.onward, probe.late
    while base == 0 or base < probe.counts[FAILURES]:
        links, end = _survey(access, probe, v, first, base), probe.counts[QUEUED]
        probe.counts[WORK] += 8 * (end - first)
        for i in range(first, end if base == 0 else first):
            late[i] = 0.0
        hops, missing, grown = 0, -1, -1
        while missing:
            hops, missing, grown = hops + 1, 0, 0 if hops else 1
            for i in range(first, end):
                grown |= onward[i] ^ reach[i]
                reach[i] = onward[i]
                missing |= probe.up[i] & ~reach[i]
            due = -1 if hops >= access.failed_hops else 1 if hops >= access.intact_hops else 0
            for i in range(first, end if missing & due else first):
                overdue = access.fine[probe.queue[i]] if probe.up[i] & ~reach[i] & due else 0.0
                late[i], total = late[i] + overdue, total + overdue
            if total > most or (missing and not grown):
                return math.inf
            for at in range(0, links if missing else 0, 3):
                onward[link[at]] |= reach[link[at + 1]] & link[at + 2]
                onward[link[at + 1]] |= reach[link[at]] & link[at + 2]
            probe.counts[WORK] += end - first
        base += _BITS
    return total
