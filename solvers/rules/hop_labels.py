"""A Lagrangian bound under a hop limit from a root or hubs, on an undirected network.

In any design, give a node the hops a of its best route, and the hops b of its best route over another last
edge. It passes b + 1 back along its first edge, and a + 1 along all others. Here every node picks its edges
and the labels that they bring, alone. It pays a price for each label that it takes, earns that of each label
that it passes on, and pays a share of each edge. Whatever the prices, the picks cost no more than a design.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.runtime.arrays import Floats, FloatsOut, Ints
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

SHARED, FROM_HUB = -1, -2
_MEMORY, _SQUARE_MEMORY, _DAMPING = 0.3, 0.01, 0.3


class Stars(NamedTuple):
    """The arcs at each node."""

    start: Ints
    to: Ints
    edge: Ints
    own: Ints
    """The arc's row of prices, or SHARED, or FROM_HUB. Twins have an even row and the next odd one."""
    first: Ints
    second: Ints
    """For each node the highest a, and the highest b or 0 if it needs no second edge. At a hub, a is 0."""


class Prices(NamedTuple):
    """Rows of `width` numbers: a shift of the edge's cost, and then the price of each label from 1 on.

    The first rows are the nodes'. An arc's prices are those of its head plus those of its own row, if any.
    The last label stands for any number of hops, and is free. The multipliers of the cuts end the tables.
    """

    width: int
    value: FloatsOut
    slope: FloatsOut
    drift: FloatsOut
    spread: FloatsOut
    """The subgradient, and running means of it and of its square."""


class Edges(NamedTuple):
    """The edges with their costs, and cuts on them."""

    cost: Floats
    row: Ints
    column: Ints
    demand: Floats
    reduced: FloatsOut
    x: FloatsOut
    """The last picks, each end of an edge counting half."""
    total: FloatsOut
    """The sum of all picks."""


@bare_step
def _book(stars: Stars, prices: Prices, x: FloatsOut, v: int, arc: int, taken: int, passed: int) -> None:
    """Add the subgradient of picking an arc."""
    width, slope, own, u = prices.width, prices.slope, stars.own[arc], stars.to[arc]
    x[stars.edge[arc]] += 1 if own == FROM_HUB else 0.5
    if own == FROM_HUB:
        return
    for mine, other in ((v, u), (own, own ^ 1)):
        if mine >= 0:
            slope[mine * width] += 1
            slope[other * width] -= 1
            slope[mine * width + taken] += 1
            slope[other * width + passed] -= 1


@bare_step
def _pick(stars: Stars, prices: Prices, edges: Edges, v: int, pay: FloatsOut, earn: FloatsOut) -> float:
    """Return the least cost of the node's choice, and book it."""
    width, value, offset = prices.width, prices.value, stars.start[v]
    count, free = stars.start[v + 1] - offset, width - 1
    for j in range(count):
        own, u, at = stars.own[offset + j], stars.to[offset + j], j * width
        for h in range(width):
            pay[at + h], earn[at + h] = value[v * width + h], value[u * width + h]
            if own >= 0:
                pay[at + h] += value[own * width + h]
                earn[at + h] += value[(own ^ 1) * width + h]
        pay[at], pay[at + 1] = edges.reduced[stars.edge[offset + j]] / 2 + pay[at] - earn[at], math.inf
        for h in range(2, width):
            pay[at + h], earn[at + h] = (
                max(pay[at + h], 0.0) * (h < free),
                max(earn[at + h], 0.0) * (h < free),
            )
        if own == FROM_HUB:
            for h in range(width):
                pay[at + h] = earn[at + h] = 0.0
            pay[at] = edges.reduced[stars.edge[offset + j]]
    best, best_a, best_b, best_i, best_j = math.inf, 0, 0, -1, -1
    for a in range(1, stars.first[v] + 1):
        onward, extras = min(a + 1, free), 0.0
        for at in range(0, count * width, width):
            earn[at] = min(pay[at] - earn[at + onward], 0.0)
            extras += earn[at]
        if a == free and extras < best:
            best, best_a, best_i, best_j = extras, a, -1, -1
        for b in range(a, (stars.second[v] or free) + 1):
            back = min(b + 1, free)
            i1 = i2 = j1 = j2 = -1
            one = next_one = two = next_two = math.inf
            if b == free and not stars.second[v]:
                two = 0.0
            for j in range(count):
                at = j * width
                as_first = pay[at] - earn[at] + pay[at + a] - earn[at + back]
                as_second = pay[at] - earn[at] + pay[at + b] - earn[at + onward]
                if as_first < next_one:
                    next_one, i2 = as_first, j
                    if as_first < one:
                        one, next_one, i1, i2 = as_first, one, j, i1
                if as_second < next_two:
                    next_two, j2 = as_second, j
                    if as_second < two:
                        two, next_two, j1, j2 = as_second, two, j, j1
            if i1 == j1 and one + next_two <= next_one + two:
                two, j1 = next_two, j2
            elif i1 == j1:
                one, i1 = next_one, i2
            if extras + one + two < best:
                best, best_a, best_b, best_i, best_j = extras + one + two, a, b, i1, j1
    onward = min(best_a + 1, free)
    for j in range(count):
        if j in (best_i, best_j) or pay[j * width] < earn[j * width + onward]:
            taken = best_a if j == best_i else best_b if j == best_j else free
            _book(
                stars, prices, edges.x, v, offset + j, taken, min(best_b + 1, free) if j == best_i else onward
            )
    return best


@kernel
def ascend(stars: Stars, prices: Prices, edges: Edges, steps: Floats, stop: Ints) -> float:
    """Move the prices by each of the `steps`; return the value before the last of them.

    A price moves by the mean of its subgradient over the root of its mean square (Kingma and Ba).
    """
    widest, total = 0, 0.0
    for v in range(len(stars.first)):
        widest = max(widest, stars.start[v + 1] - stars.start[v])
    pay, earn = np.empty(widest * prices.width), np.empty(widest * prices.width)
    value, slope, drift, spread = prices.value, prices.slope, prices.drift, prices.spread
    cuts = len(value) - len(edges.demand)
    for step in steps:
        total = 0.0
        for e in range(len(edges.x)):
            edges.reduced[e], edges.x[e] = edges.cost[e], 0.0
        for i in range(len(edges.demand)):
            value[cuts + i], slope[cuts + i] = max(value[cuts + i], 0.0), edges.demand[i]
            total += value[cuts + i] * edges.demand[i]
        for i in range(len(edges.row)):
            edges.reduced[edges.column[i]] -= value[cuts + edges.row[i]]
        for v in range(len(stars.first)):
            if stop[0]:
                return 0.0
            total += _pick(stars, prices, edges, v, pay, earn) if stars.first[v] else 0.0
        for i in range(len(edges.row)):
            slope[cuts + edges.row[i]] -= edges.x[edges.column[i]]
        for e in range(len(edges.x)):
            edges.total[e] += edges.x[e]
        for i in range(len(value) if step else 0):
            drift[i] += _MEMORY * (slope[i] - drift[i])
            spread[i] += _SQUARE_MEMORY * (slope[i] * slope[i] - spread[i])
            value[i] += step * drift[i] / math.sqrt(spread[i] + _DAMPING)
        for i in range(len(value)):
            slope[i] = 0.0
    return total
