"""When a bound proves a design good enough."""

from __future__ import annotations

import math

from solvers.runtime.tolerances import OPTIMALITY, ROUNDING

_MOST_STEPS = 2.0**51
"""A float tells so many steps apart, with room for rounding."""


def _stepped(cost: float, step: float) -> bool:
    return 0 <= cost < step * _MOST_STEPS


def _noise(cost: float, step: float) -> float:
    """Return by how much rounding may have raised a bound of about `cost`."""
    return min(max(1e-4 * step, ROUNDING * cost), step / 2)


def cutoff_for(cost: float, gap: float, step: float) -> float:
    """Return the cost from which designs may be discarded, beside one of `cost` that may be `gap` off.

    Costs are multiples of `step`, unless that is 0.
    """
    equal = cost - step + _noise(cost, step) if _stepped(cost, step) else cost * (1 - ROUNDING)
    return min(cost / (1 + gap), equal)


def enough_for(cost: float, gap: float, step: float) -> float:
    """Return the bound from which a design of `cost` counts as within `gap`, and the search for more ends.

    Without a step it lies a little below the cutoff, so such a bound is reported as it is.
    """
    cutoff = cutoff_for(cost, gap, step)
    return cutoff if _stepped(cost, step) else min(cutoff, cost * (1 - OPTIMALITY))


def raised_to_step(bound: float, step: float) -> float:
    """Return the least multiple of `step` that `bound` proves."""
    if not _stepped(bound, step):
        return bound
    steps, parts = math.ceil((bound - _noise(bound, step)) / step), round(1 / step)
    # A step such as 0.01 is no float, and dividing by 100 comes nearer to its multiples.
    return steps / parts if math.isclose(parts * step, 1, rel_tol=ROUNDING) else steps * step
