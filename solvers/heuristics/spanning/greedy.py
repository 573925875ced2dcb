"""The greedy tour: cheapest pairs first, as long as they form paths."""

from __future__ import annotations

import numpy as np

from solvers.heuristics.spanning.prices import MISSING
from solvers.heuristics.spanning.stops import Stops, nearest_pairs, priced
from solvers.runtime.arrays import Ints, IntsOut
from solvers.runtime.compiled import kernel

_NEAREST_ENDS = 4


@kernel
def _join(tail: Ints, head: Ints, links: IntsOut, far_end: IntsOut) -> int:
    joined = 0
    for e in range(len(tail)):
        u, v = tail[e], head[e]
        if links[2 * u + 1] < 0 and links[2 * v + 1] < 0 and far_end[u] != v and u != v:
            links[2 * u + (links[2 * u] >= 0)], links[2 * v + (links[2 * v] >= 0)] = v, u
            a, b = far_end[u], far_end[v]
            far_end[a], far_end[b] = b, a
            joined += 1
    return joined


@kernel
def _line_up(links: Ints, far_end: Ints, order: IntsOut) -> None:
    count = 0
    for first in range(len(order)):
        before, v = -1, first if links[2 * first + 1] < 0 and first <= far_end[first] else -1
        while v >= 0:
            order[count] = v
            count += 1
            before, v = v, links[2 * v + (links[2 * v] == before)]


class Paths:
    """Disjoint paths through nodes 0..size-1, which start as single nodes."""

    def __init__(self, size: int) -> None:
        self._links, self._far_end = np.full(2 * size, -1), np.arange(size)

    def join(self, tail: Ints, head: Ints) -> int:
        """Take, in order, each pair that joins the ends of two paths; return how many did."""
        return _join(tail, head, self._links, self._far_end)

    @property
    def ends(self) -> Ints:
        return np.flatnonzero(self._links[1::2] < 0)

    @property
    def labels(self) -> Ints:
        """A number that the two ends of each path share."""
        return np.minimum(self._far_end, np.arange(len(self._far_end)))

    def lined_up(self) -> Ints:
        """Return the nodes, one path after another."""
        order = np.empty(len(self._far_end), dtype=np.int64)
        _line_up(self._links, self._far_end, order)
        return order


def greedy_tour(stops: Stops, wanted: tuple[Ints, Ints]) -> Ints:
    """Return a tour with all it can of the pairs `wanted`. Where the pairs run out, it has missing ones."""
    prices, paths = stops.prices, Paths(len(stops))

    def take(tail: Ints, head: Ints) -> int:
        cost = priced(prices, tail, head)
        # The stop that opens a path is free, but it is best spent on the last two ends.
        cost[(np.maximum(tail, head) == len(stops) - stops.opened) & (cost == 0)] = MISSING
        order = np.argsort(cost, kind="stable")[: np.count_nonzero(cost < MISSING)]
        return paths.join(tail[order], head[order])

    tail = np.repeat(np.arange(len(stops)), np.diff(prices.start))
    take(tail[prices.listed < 0], prices.to[prices.listed < 0])
    take(*wanted)
    take(stops.tail, stops.head)
    while stops.geometry is not None:
        if not take(*nearest_pairs(stops.geometry, prices.side, paths.ends, paths.labels, _NEAREST_ENDS)):
            break
    loose = np.isin(tail, paths.ends) & np.isin(prices.to, paths.ends)
    take(tail[loose], prices.to[loose])
    order = paths.lined_up()
    return stops.tour(_forward(order, len(stops.members))) if stops.doubled else order


def _forward(order: Ints, count: int) -> Ints:
    """Return the members of lined-up paths of tied stops, with each path in the direction of its arcs."""
    first, second = order[::2], order[1::2]
    backward = first < second
    stretch = np.cumsum(np.diff(backward, prepend=backward[0]))
    return first[np.lexsort((np.where(backward, -1, 1) * np.arange(count), stretch))] % count
