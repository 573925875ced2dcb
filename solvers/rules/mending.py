"""The steps that keep a draft's pairs served: mending a pair, and asking whether an edge can go."""

from __future__ import annotations

import math

from solvers.rules.cheap_routes import cheapest
from solvers.rules.draft import CRITICS, ENDS, LISTED, LOGGED, NOISE, OFF, ON, VALUE, Draft, change, flip
from solvers.rules.pair_search import USED, allow, examine, seek, trace
from solvers.rules.terrain import strike
from solvers.runtime.bare import bare_step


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
        route = cheapest(draft, s, t, (ceiling - draft.number[VALUE]) * (1 + draft.number[NOISE]))
        if route < 0 and ceiling == math.inf:
            route = seek(terrain, draft.demands, draft.offer, pad, s, t)
        for i in range(failures):
            strike(terrain, pad.dead, pad.chosen[i], -1)
        logged = draft.counts[LOGGED]
        for i in range(trace(pad, route)):
            if draft.state[pad.used[i]] == OFF:
                change(draft, pad.used[i])
                blame(draft, pad.used[i], pair)
        if logged == draft.counts[LOGGED]:
            break
    return False


@bare_step
def rely(draft: Draft, pair: int) -> None:
    """Enter a pair that has just passed as a user of the edges of its routes."""
    pad, words = draft.pad, len(draft.pending)
    if draft.pairing == LISTED:
        lost_count = pad.counts[USED] > len(pad.used)
        for i in range(len(draft.offer.edge) if lost_count else pad.counts[USED]):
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
