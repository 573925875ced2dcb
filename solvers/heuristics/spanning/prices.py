"""The whole-numbered price of any pair of stops on a tour."""

from __future__ import annotations

from typing import NamedTuple

from solvers.graph.geometry import Tariff, pair_cost
from solvers.heuristics.spanning.choices import DEAREST
from solvers.runtime.arrays import Ints, Points
from solvers.runtime.bare import bare_step

MISSING = 16 * DEAREST
"""The price of a pair that is no edge."""
FORCED = -16 * MISSING
"""The price of a pair that the tour has to use."""


class Prices(NamedTuple):
    """Listed pairs in sorted rows. Two stops with places are a pair too, if their `side`s add up to 0."""

    start: Ints
    to: Ints
    listed: Ints
    points: Points
    side: Ints
    tariff: Tariff
    scale: float
    potential: Ints
    """It is taken off each pair at the stop. That changes no tour's rank, but it guides the search."""


@bare_step
def price(prices: Prices, u: int, v: int) -> int:
    """Return the price of a pair."""
    low, high, found = prices.start[u], prices.start[u + 1], MISSING
    if prices.side[u] + prices.side[v] == 0:
        found = int(min(pair_cost(prices.points, prices.tariff, u, v) * prices.scale, DEAREST))
    while low < high:
        middle = (low + high) >> 1
        if prices.to[middle] == v:
            found = prices.listed[middle]
            break
        low, high = (middle + 1, high) if prices.to[middle] < v else (low, middle)
    return int(found - prices.potential[u] - prices.potential[v])
