"""From multipliers to a bound."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.runtime.arrays import Floats

_MOST_FACTOR = 1.25


@attrs.frozen(eq=False)
class Bid:
    """At these `prices` of the edges, no design costs less than `worth`, even after rounding."""

    worth: float
    prices: Floats

    def bound(self, cost: Floats) -> float:
        """Return a bound at the true costs: the worth, less all that the prices exceed them by.

        Any multiple of a bid is one too. If many prices are a little too high, a smaller one proves more.
        """
        near = np.flatnonzero(_MOST_FACTOR * self.prices > cost)
        prices, factors = self.prices[near], cost[near] / self.prices[near]
        order = np.argsort(factors)
        factor = np.append(factors[order], _MOST_FACTOR)[np.searchsorted(prices[order].cumsum(), self.worth)]
        return float(factor * self.worth - np.maximum(factor * prices - cost[near], 0).sum())
