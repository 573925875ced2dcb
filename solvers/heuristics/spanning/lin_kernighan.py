"""Chained Lin-Kernighan: chains of 3-opt moves along neighbour lists, and double bridges as kicks.

The tour is an array. Every change is a reversal of a stretch of it, and is logged so that it can be undone.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.heuristics.spanning.prices import FORCED, Prices, price
from solvers.runtime.arrays import Ints, IntsOut, ints
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

_DEPTH = 8
_FAR = 1000
"""A move that has yet to pay may not reverse more stops than this, so large tours cost little more."""
_WALK = 25
_LOG = 1 << 14
_LOGGED, _FIRST, _WAITING, _RANDOM = range(4)
_TWO_OPT, _TWO_FLIPS, _BOTH_TURNED, _SWAPPED = range(1, 5)


class Neighbours(NamedTuple):
    """The stops that each stop may be joined to, cheapest first."""

    start: Ints
    to: Ints
    price: Ints


class Tour(NamedTuple):
    order: IntsOut
    position: IntsOut
    log: IntsOut
    queue: IntsOut
    """A ring of the stops from which a chain is still to be tried."""
    queued: IntsOut
    added: IntsOut
    """The pairs that the present chain has joined, and may not part again."""
    state: IntsOut


@bare_step
def draw(state: IntsOut, at: int, below: int) -> int:
    """Return a random number from 0 to `below` - 1, from the generator whose state is `state[at]`."""
    state[at] = state[at] * 6364136223846793005 + 1442695040888963407
    return int((((state[at] >> 33) & 0x7FFFFFFF) * below) >> 31)


@bare_step
def _wrap(at: int, size: int) -> int:
    return at + size if at < 0 else at - size if at >= size else at


@bare_step
def _reverse(tour: Tour, first: int, length: int) -> None:
    order, position, size = tour.order, tour.position, len(tour.order)
    last = _wrap(first + length - 1, size)
    for _ in range(length >> 1):
        u, v = order[first], order[last]
        order[first], order[last], position[v], position[u] = v, u, first, last
        first, last = first + 1 if first + 1 < size else 0, last - 1 if last else size - 1


@bare_step
def _turn(tour: Tour, first: int, length: int) -> None:
    at = tour.state[_LOGGED]
    tour.log[at], tour.log[at + 1], tour.state[_LOGGED] = first, length, at + 2
    _reverse(tour, first, length)


@bare_step
def _undo(tour: Tour, mark: int) -> None:
    for at in range(tour.state[_LOGGED] - 2, mark - 1, -2):
        _reverse(tour, tour.log[at], tour.log[at + 1])
    tour.state[_LOGGED] = mark


@bare_step
def _flip(tour: Tour, a: int, b: int, d: int) -> None:
    """Reverse the stretch from b to d that starts next to a, or else all the rest."""
    size, position = len(tour.order), tour.position
    if _wrap(position[a] + 1, size) != position[b]:
        b, d = d, b
    first, length = position[b], _wrap(position[d] - position[b], size) + 1
    if 2 * length > size:
        first, length = _wrap(position[d] + 1, size), size - length
    _turn(tour, first, length)


@bare_step
def _wake(tour: Tour, v: int) -> None:
    if not tour.queued[v]:
        tour.queue[_wrap(tour.state[_FIRST] + tour.state[_WAITING], len(tour.queue))] = v
        tour.queued[v] = 1
        tour.state[_WAITING] += 1


@bare_step
def _joined(added: IntsOut, count: int, u: int, v: int) -> bool:
    for at in range(0, count, 2):
        if (added[at] == u and added[at + 1] == v) or (added[at] == v and added[at + 1] == u):
            return True
    return False


@bare_step
def _best_move(
    tour: Tour, prices: Prices, near: Neighbours, t1: int, t2: int, gain: int, count: int
) -> tuple[int, int, int, int, int, int, bool]:
    """With t1-t2 parted at `gain`, join t2-t3, part t3-t4, join t4-t5 and part t5-t6.

    Return the first such move that pays once t6-t1 is joined, or else the one that gains most before.
    """
    order, position, size, origin = tour.order, tour.position, len(tour.order), tour.position[t2]
    way = 1 if _wrap(position[t1] + 1, size) == origin else -1
    best = (0, t1, t1, t1, t1, -(1 << 62), False)
    for a in range(near.start[t2], near.start[t2 + 1]):
        t3, g1 = near.to[a], gain - near.price[a]
        if g1 <= 0:
            break
        at3 = _wrap((position[t3] - origin) * way, size)
        for side in range(-1, 2 if 1 < at3 < size - 1 else -1, 2):
            t4 = order[_wrap(position[t3] + side * way, size)]
            g2 = g1 + price(prices, t3, t4)
            closed = g2 - price(prices, t4, t1) if side < 0 else 0
            if closed > 0:
                return _TWO_OPT, t3, t4, t3, t4, closed, True
            for b in range(near.start[t4], near.start[t4 + 1]):
                t5, g3 = near.to[b], g2 - near.price[b]
                if g3 <= 0:
                    break
                at5 = _wrap((position[t5] - origin) * way, size)
                if abs(at5 - at3 - side) <= 1 or at5 == size - 1 or (side > 0 and at5 > at3):
                    continue
                for turn in range(-1, 2, 2):
                    if (side < 0 and (turn > 0) != (at5 < at3)) or at5 + turn < 0:
                        continue
                    t6 = order[_wrap(position[t5] + turn * way, size)]
                    kind = _TWO_FLIPS if side < 0 else _BOTH_TURNED if turn < 0 else _SWAPPED
                    g4 = g3 + price(prices, t5, t6)
                    closed = g4 - price(prices, t6, t1)
                    if closed > 0:
                        return kind, t3, t4, t5, t6, closed, True
                    if (
                        g4 > best[5]
                        and max(min(at3, size - at3), min(at5, size - at5)) <= _FAR
                        and near.start[t6] < near.start[t6 + 1]
                        and g4 > near.price[near.start[t6]]
                        and not (_joined(tour.added, count, t5, t6) or _joined(tour.added, count, t3, t4))
                    ):
                        best = (kind, t3, t4, t5, t6, g4, False)
    return best


@bare_step
def _chain(tour: Tour, prices: Prices, near: Neighbours, t1: int, t2: int) -> int:
    """Make a chain of moves that starts by parting t1-t2, if one pays; return what it saves."""
    gain, mark, added = price(prices, t1, t2), tour.state[_LOGGED], tour.added
    for count in range(0, 4 * _DEPTH, 4):
        kind, t3, t4, t5, t6, gain, pays = _best_move(tour, prices, near, t1, t2, gain, count)
        if not kind or not (pays or count < 4 * _DEPTH - 4):
            break
        _flip(tour, t1, t2, t4 if kind <= _TWO_FLIPS else t6 if kind == _BOTH_TURNED else t3)
        if kind == _TWO_FLIPS:
            _flip(tour, t1, t4, t6)
        elif kind == _BOTH_TURNED:
            _flip(tour, t2, t5, t3)
        elif kind == _SWAPPED:
            _flip(tour, t1, t3, t6)
            _flip(tour, t3, t5, t2)
        added[count], added[count + 1], added[count + 2], added[count + 3], t2 = t2, t3, t4, t5, t6
        if pays:
            added[count + 4], added[count + 5] = t6, t1
            for at in range(count + 6):
                _wake(tour, added[at])
            return gain
    _undo(tour, mark)
    return 0


@bare_step
def _kick(tour: Tour, prices: Prices, near: Neighbours) -> int:
    """Make a double bridge between the ends of short random walks; return what it saves."""
    order, size, cut = tour.order, len(tour.order), tour.added
    centre = draw(tour.state, _RANDOM, size)
    for i in range(4):
        v = centre
        for _ in range(_WALK * i):
            choices = near.start[v + 1] - near.start[v]
            if choices:
                v = near.to[near.start[v] + draw(tour.state, _RANDOM, choices)]
            v = order[_wrap(tour.position[v] + draw(tour.state, _RANDOM, 3) - 1, size)]
        # A cut lies just before its position.
        at = tour.position[v]
        if price(prices, order[at - 1], v) < FORCED // 2:
            at = _wrap(at + 1, size)
        j = i
        while j and cut[j - 1] > at:
            cut[j] = cut[j - 1]
            j -= 1
        cut[j] = at
        if (j and cut[j - 1] == at) or price(prices, order[at - 1], order[at]) < FORCED // 2:
            return 0
    longest, saved = 0, 0
    for i in range(4):
        cut[4 + i] = _wrap(cut[(i + 1) & 3] - cut[i], size)
        longest = i if cut[4 + i] > cut[4 + longest] else longest
        saved += price(prices, order[cut[i] - 1], order[cut[i]])
        saved -= price(prices, order[cut[i] - 1], order[cut[(i + 2) & 3]])
        _wake(tour, order[cut[i] - 1])
        _wake(tour, order[cut[i]])
    for i in range(longest + 1, longest + 4):
        _turn(tour, cut[i & 3], cut[4 + (i & 3)])
    _turn(tour, cut[(longest + 1) & 3], size - cut[4 + longest])
    return saved


@kernel
def _search(tour: Tour, prices: Prices, near: Neighbours, kicks: int, stop: Ints) -> None:
    state, size = tour.state, len(tour.order)
    for kick in range(kicks + 1):
        state[_LOGGED] = 0
        saved = _kick(tour, prices, near) if kick else 0
        while state[_WAITING]:
            t1 = tour.queue[state[_FIRST]]
            tour.queued[t1], state[_FIRST] = 0, _wrap(state[_FIRST] + 1, size)
            state[_WAITING] -= 1
            # The first descent is never undone.
            state[_LOGGED] *= kick > 0
            for way in range(-1, 2, 2):
                if not stop[0] and state[_LOGGED] < _LOG - 8 * _DEPTH:
                    saved += _chain(tour, prices, near, tour.order[_wrap(tour.position[t1] + way, size)], t1)
        if kick and saved < 0:
            _undo(tour, 0)
        if stop[0]:
            return


def shortened(order: Ints, prices: Prices, near: Neighbours, kicks: int, seed: int, stop: Ints) -> Ints:
    """Return a tour that is no dearer than `order`."""
    size = len(order)
    if size < 4:
        return order
    scratch = (
        np.empty(_LOG, np.int64),
        order.copy(),
        np.ones(size, np.int64),
        np.empty(4 * _DEPTH + 8, np.int64),
    )
    tour = Tour(order.copy(), ints(np.argsort(order)), *scratch, ints([0, 0, size, seed]))
    _search(tour, prices, near, kicks, stop)
    return tour.order
