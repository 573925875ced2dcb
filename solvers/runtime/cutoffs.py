"""When a bound proves a design good enough."""

from __future__ import annotations

import math

from solvers.runtime.tolerances import OPTIMALITY


def cutoff_for(cost: float, gap: float, step: float) -> float:
    """Return the bound from which a design of `cost` is within `gap`, for costs in multiples of `step`."""
    return min(cost / (1 + gap), cost - step * (1 - 1e-4), cost * (1 - OPTIMALITY))


def raised_to_step(bound: float, step: float) -> float:
    """Return the least multiple of `step` that `bound` proves."""
    if not step or not math.isfinite(bound):
        return bound
    return max(bound, math.ceil(bound / step * (1 - OPTIMALITY) - 1e-5) * step)
