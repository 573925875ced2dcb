"""A design that kernels change edge by edge, with the pairs that it is held to.

Each edge knows the pairs whose routes may rely on it, so dropping it checks only those. The sets only grow
while a draft is worked on, which is why a change can be undone without touching them.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.rules.pair_search import Demands, Pad
from solvers.rules.terrain import Arcs, Terrain
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step

CRITICS = 4
"""So many pairs that lately missed an edge are kept with it, and are asked first."""
OFF, ON, FIXED = range(3)
LOGGED, RANDOM, TABOO = range(3)
VALUE, NOISE, PENALTY = range(3)
LISTED, ENDS, FROM_ROOT = range(3)
"""The pairs are those of a list or, where that is enough, a dropped edge's ends, or each and the root."""


class Draft(NamedTuple):
    """Tables by an edge's position in the terrain; `users` and `critics` are by its `slot`."""

    terrain: Terrain
    demands: Demands
    whole: Arcs
    pad: Pad
    offer: Arcs
    """The candidates, cheapest first."""
    into: Arcs
    """The design's arcs. The other candidates follow them, up to the node's end in `offer`."""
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
    counts: IntsOut
    number: FloatsOut


@bare_step
def uniform(draft: Draft) -> float:
    draft.counts[RANDOM] = draft.counts[RANDOM] * 6364136223846793005 + 1442695040888963407
    return float((draft.counts[RANDOM] >> 24) & 0xFFFFFFFFFF) / 0x10000000000


@bare_step
def flip(draft: Draft, e: int) -> None:
    """Take an edge into the design or out of it."""
    into, sign = draft.into, 1 - 2 * draft.state[e]
    draft.state[e] += sign
    draft.number[VALUE] += sign * draft.cost[e]
    for side in range(2):
        v = draft.terrain.head[e] if side else draft.terrain.tail[e]
        at = v + side * draft.heads
        over = max(sign - draft.room[at], 0.0) - max(-draft.room[at], 0.0)
        opens = sign * (draft.built[v] == (sign < 0))
        draft.number[VALUE] += over * draft.number[PENALTY] + opens * draft.opening[v]
        draft.room[at] -= sign
        draft.spare[at] += sign
        draft.built[v] += sign
        if side or not draft.heads:
            edge = into.end[v] - (sign < 0)
            arc = edge
            while into.edge[arc] != e:
                arc += sign
            into.to[arc], into.to[edge] = into.to[edge], into.to[arc]
            into.edge[arc], into.edge[edge] = into.edge[edge], e
            into.end[v] += sign


@bare_step
def change(draft: Draft, e: int) -> None:
    """Flip an edge so that it can be undone."""
    if draft.counts[LOGGED] < len(draft.log):
        draft.log[draft.counts[LOGGED]] = e
    draft.counts[LOGGED] += 1
    flip(draft, e)
