"""Ruin and recreate under the rules: drop a few near edges, mend, drop what became needless, and anneal.

A move first asks only the critics of the edges that it drops. Only if it then looks good enough are all
their users checked.
"""

from __future__ import annotations

import math

from solvers.rules.draft import CRITICS, LOGGED, NOISE, OFF, ON, TABOO, VALUE, Draft, change, flip, uniform
from solvers.rules.mending import blame, broken, critic, mend, rely, seems_needless
from solvers.rules.pair_search import TURN, WORK
from solvers.runtime.arrays import Ints
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

_NEAR = 7
_ADDING = 0.4
"""This share of the moves begins with a new edge."""
_MOST_DROPPED = 4
_PASSES = 3


@bare_step
def _near(draft: Draft, v: int) -> int:
    """Return one of the node's cheap candidate arcs, or -1."""
    first, count = draft.offer.start[v], draft.offer.end[v] - draft.offer.start[v]
    reach = count if uniform(draft) < 0.15 else min(count, _NEAR)
    return int(first + int(uniform(draft) * reach) if count else -1)


@bare_step
def _ruin(draft: Draft, v: int) -> float:
    """Drop edges, and perhaps add one, along a short walk from v; return the cost of what was dropped."""
    offer, into, dropped = draft.offer, draft.into, 0.0
    draft.counts[TABOO] += 1
    arc = _near(draft, v)
    if uniform(draft) < _ADDING and arc >= 0 and draft.state[offer.edge[arc]] == OFF:
        change(draft, offer.edge[arc])
    for step in range(
        int(_MOST_DROPPED * uniform(draft) * uniform(draft) + 0.5) + (not draft.counts[LOGGED])
    ):
        if into.start[v] < into.end[v]:
            arc = into.start[v] + int(uniform(draft) * (into.end[v] - into.start[v]))
            e, v = into.edge[arc], into.to[arc] if uniform(draft) < 0.6 else v
            if draft.state[e] == ON:
                dropped += draft.cost[e] + draft.opening[v]
                draft.taboo[e] = draft.counts[TABOO] * (not step or uniform(draft) < 0.5)
                change(draft, e)
        arc = _near(draft, v)
        v = offer.to[arc] if arc >= 0 and uniform(draft) < 0.5 else v
    return dropped


@bare_step
def _thin(draft: Draft, first: int) -> None:
    """Drop what seems needless at the ends of the edges added since position `first` of the log."""
    into, end = draft.into, min(draft.counts[LOGGED], len(draft.log))
    draft.counts[TABOO] += 1
    while draft.counts[LOGGED] < len(draft.log):
        dearest, price = -1, -1.0
        for i in range(2 * first, 2 * end):
            added = draft.log[i // 2]
            v = draft.terrain.head[added] if i % 2 else draft.terrain.tail[added]
            for arc in range(into.start[v], into.end[v] if draft.state[added] else 0):
                e = into.edge[arc]
                # The new edges go last, or most moves would just be undone.
                cost = draft.cost[e] * (0.01 if e == added else 1.0)
                if draft.state[e] == ON and draft.taboo[e] != draft.counts[TABOO] and cost > price:
                    dearest, price = e, cost
        if dearest < 0:
            break
        draft.taboo[dearest] = draft.counts[TABOO]
        if seems_needless(draft, dearest):
            draft.log[draft.counts[LOGGED]] = dearest
            draft.counts[LOGGED] += 1
    draft.counts[TABOO] += 1


@bare_step
def _satisfy_users(draft: Draft, first: int, ceiling: float) -> bool:
    """Mend all users of the edges dropped since position `first` of the log, within `ceiling`."""
    words, end = len(draft.pending), draft.counts[LOGGED]
    for word in range(words):
        users, pair = 0, 64 * word
        for i in range(first, end):
            users |= draft.users[draft.slot[draft.log[i]] * words + word] * (draft.state[draft.log[i]] == OFF)
        while users:
            if users & 1:
                if broken(draft, pair) >= 0:
                    for i in range(first, end):
                        e = draft.log[i]
                        if (
                            draft.state[e] == OFF
                            and draft.users[draft.slot[e] * words + word] >> (pair & 63) & 1
                        ):
                            blame(draft, e, pair)
                    if not mend(draft, pair, ceiling):
                        return False
                rely(draft, pair)
            users, pair = (users >> 1) & 0x7FFFFFFFFFFFFFFF, pair + 1
    return True


@bare_step
def _move(draft: Draft, v: int, ceiling: float) -> bool:
    """Change the design near v; tell whether it then holds, at a value of at most `ceiling`."""
    before = draft.number[VALUE]
    dropped = _ruin(draft, v)
    leeway, ruined = max(dropped, draft.number[VALUE] - before + dropped), draft.counts[LOGGED]
    turn = int(uniform(draft) * ruined)
    for i in range(CRITICS * ruined):
        e = draft.log[(i + turn) % ruined]
        pair = critic(draft, e, i // ruined) if draft.state[e] == OFF else -1
        if pair >= 0 and not mend(draft, pair, ceiling + 2 * leeway):
            return False
    thinned = checked = 0
    for _ in range(_PASSES):
        _thin(draft, thinned)
        thinned = draft.counts[LOGGED]
        if draft.number[VALUE] > ceiling or thinned >= len(draft.log):
            return False
        if not _satisfy_users(draft, checked, ceiling + leeway / 2):
            return False
        checked = thinned
        if draft.counts[LOGGED] == thinned:
            break
    return bool(draft.number[VALUE] <= ceiling)


@kernel
def anneal(draft: Draft, work: float, temperature: float, noise: float, stop: Ints) -> int:
    """Make moves for so much work; return their number."""
    pad, words, moves = draft.pad, len(draft.pending), 0
    work += pad.counts[WORK]
    draft.number[NOISE] = noise
    while pad.counts[WORK] < work and not stop[0]:
        pad.counts[WORK] += 50
        pad.counts[TURN] = 1 + int(uniform(draft) * 1e9)
        draft.counts[LOGGED], moves, before = 0, moves + 1, draft.number[VALUE]
        v = int(uniform(draft) * len(draft.built))
        if not _move(draft, v, before - temperature * math.log(1 - uniform(draft))):
            if draft.counts[LOGGED] > len(draft.log):
                return -1
            for i in range(draft.counts[LOGGED] - 1, -1, -1):
                flip(draft, draft.log[i])
            draft.number[VALUE] = before
        for i in range(min(draft.counts[LOGGED], len(draft.log))):
            if draft.state[draft.log[i]] == OFF:
                for word in range(words):
                    draft.users[draft.slot[draft.log[i]] * words + word] = 0
    draft.number[NOISE], pad.counts[TURN] = 0.0, 0
    return moves
