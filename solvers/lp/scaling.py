"""The factor that brings costs into the simplex's range. It is a power of two, which rounds nothing."""

from __future__ import annotations

import math

import numpy as np

from solvers.runtime.arrays import Floats

TYPICAL_COST = 128.0
LARGEST_COST = 1e8
"""Scaled costs are capped here, beyond which the simplex's tolerances lose their meaning."""
_DEAR_COST = 1e5
_HIGHEST_AIM = 1e7
_LEAST_STEP = 1e-4
"""The simplex tells two costs apart that differ by this much."""


def first_scale(costs: Floats, step: float) -> float:
    """Return the scale for first columns of these costs, which are multiples of `step` unless it is 0."""
    costs = np.abs(costs[costs != 0])
    return _scale(TYPICAL_COST, float(np.median(costs)), step) if len(costs) else TYPICAL_COST


def fitting_scale(scale: float, costs: Floats, x: Floats, step: float) -> float:
    """Return `scale` if the costs that a solution pays lie within its range, and else a better one."""
    dearest = float(np.abs(costs).max(initial=0.0))
    if dearest == 0:
        return scale
    if dearest * scale >= LARGEST_COST:
        return _scale(_DEAR_COST, dearest, step)
    if dearest * scale >= 1 and not 0 < step * scale < _LEAST_STEP / 2:
        return scale
    # A capped cost has to stay above all that the solution pays, or the LP would prefer it.
    paid = float(np.sum(np.abs(costs) * x))
    return max(scale, min(_scale(_DEAR_COST, dearest, step), _scale(_HIGHEST_AIM, paid, 0.0)))


def _scale(aim: float, cost: float, step: float) -> float:
    """Return about aim / cost, or more if it takes that to tell the costs' steps apart."""
    aim = min(max(aim, _LEAST_STEP * cost / step), _HIGHEST_AIM) if step else aim
    return math.ldexp(1.0, max(-900, min(900, round(math.log2(aim) - math.log2(cost)))))
