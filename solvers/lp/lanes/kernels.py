"""The steps of the first-order method on one layer. The lanes of a node or edge lie side by side."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.lp.lanes.program import Way
from solvers.runtime.arrays import Floats, FloatsOut, Ints, Lanes
from solvers.runtime.compiled import summing_kernel

RELAXATION = 1.9
"""Every step is lengthened by this factor, which must be below 2."""
_EITHER, _ORIENTED = int(Way.EITHER), int(Way.ORIENTED)
_NEWTON_STEPS, _SETTLED = 2, 1e-2
TINY = 1e-20
"""Added so that nothing decays into the denormal numbers, on which some processors crawl."""


class Multipliers(NamedTuple):
    """The multipliers of one kind of constraint on each node and lane."""

    value: Lanes
    mean: Lanes
    step: Lanes
    """Signed so that it raises the multiplier if `level` is on the wrong side of `limit`."""
    limit: Lanes
    level: Lanes


@summing_kernel
def push_flows(
    way: int,
    tail: Ints,
    head: Ints,
    step: Floats,
    sense: Lanes,
    height: Multipliers,
    toll: Multipliers,
    flow: Lanes,
    wanted: Floats,
    capacity: FloatsOut,
) -> None:
    """Move each edge's flows downhill, and project them together with its capacities, which are `wanted`.

    Capacities are forward ones, then backward ones. The last ones start Newton's method for the next.
    """
    lanes, count, zero, one = flow.shape[1], len(tail), np.float32(0), np.float32(1)
    moved, heights, tolls, outflow, passing = (
        np.empty(lanes, np.float32),
        height.value,
        toll.value,
        height.level,
        toll.level,
    )
    for e in range(count):
        u, v, rate = tail[e], head[e], np.float32(step[e])
        if len(tolls):
            for q in range(lanes):
                x, friction = (
                    flow[e, q] + rate * sense[0, q] * (heights[u, q] - heights[v, q]),
                    rate * (tolls[u, q] + tolls[v, q]),
                )
                moved[q] = x - min(max(x, -friction), friction)
        else:
            for q in range(lanes):
                moved[q] = flow[e, q] + rate * sense[0, q] * (heights[u, q] - heights[v, q])
        high, low = np.float32(capacity[e]), np.float32(capacity[count + e])
        for _ in range(_NEWTON_STEPS):
            over, under, above, below = (
                np.float32(wanted[e]) - high,
                np.float32(wanted[count + e]) - low,
                one,
                one,
            )
            if way == _EITHER:
                for q in range(lanes):
                    over += max(abs(moved[q]) - high, zero)
                    above += one if abs(moved[q]) > high else zero
            else:
                for q in range(lanes):
                    over += max(moved[q] - high, zero)
                    under += max(-moved[q] - low, zero)
                    above += one if moved[q] > high else zero
                    below += one if -moved[q] > low else zero
            ahead, back = min(max(high + over / above, zero), one), min(max(low + under / below, zero), one)
            back = back if way == _ORIENTED else ahead if way == _EITHER else zero
            settled = abs(ahead - high) + abs(back - low) < _SETTLED
            high, low = ahead, back
            if settled:
                break
        capacity[e], capacity[count + e] = high, low
        if len(tolls):
            for q in range(lanes):
                x = np.float32(2) * abs(min(max(moved[q], -low), high)) - abs(flow[e, q])
                passing[u, q] += x
                passing[v, q] += x
        for q in range(lanes):
            x = min(max(moved[q], -low), high)
            change = x - flow[e, q]
            flow[e, q] += np.float32(RELAXATION) * change + np.float32(TINY)
            outflow[u, q] += sense[0, q] * (x + change)
            outflow[v, q] -= sense[0, q] * (x + change)


@summing_kernel
def raise_multipliers(m: Multipliers, weight: float) -> None:
    """Answer the levels, clear them, and mix the new multipliers into their mean with `weight`."""
    value, mean, step, limit, level = (
        m.value.ravel(),
        m.mean.ravel(),
        m.step.ravel(),
        m.limit.ravel(),
        m.level.ravel(),
    )
    for i in range(len(value)):
        x = max(value[i] + step[i] * (limit[i] - level[i]), np.float32(TINY))
        level[i] = 0
        mean[i] += np.float32(weight) * (x - mean[i])
        value[i] += np.float32(RELAXATION) * (x - value[i])


@summing_kernel
def edge_values(tail: Ints, head: Ints, sense: Lanes, heights: Lanes, tolls: Lanes, value: FloatsOut) -> None:
    """Write what the lanes would pay for a unit of forward capacity on each edge, then for backward ones."""
    for e in range(len(tail)):
        u, v, ahead, back = tail[e], head[e], 0.0, 0.0
        for q in range(heights.shape[1]):
            drop = sense[0, q] * (np.float64(heights[u, q]) - np.float64(heights[v, q]))
            friction = np.float64(tolls[u, q]) + np.float64(tolls[v, q])
            ahead += max(drop - friction, 0.0)
            back += max(-drop - friction, 0.0)
        value[e], value[len(tail) + e] = ahead, back
