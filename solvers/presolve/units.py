"""Whole costs, with which the tests and dual ascent round nothing."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.presolve.steiner import SteinerGraph

_BITS = 47
"""A tree costs less than two to this power, so that a few dozen such amounts add up exactly."""


def in_units(graph: SteinerGraph, upper: float, step: float) -> tuple[SteinerGraph, float]:
    """Return the graph with its costs in a unit, and the unit. No cost rises, so every bound carries over.

    The unit is `step` if that is coarse enough. Edges far dearer than `upper`, a tree's cost, are capped.
    """
    both = np.append(graph.cost, graph.toll)
    capped = np.minimum(both, 2 * upper + step) if upper else both
    ceiling = max(upper, float(capped.max(initial=0.0)) / 2)
    if ceiling < step * 2**_BITS:
        whole, unit = np.rint(capped / step), step
    else:
        unit = math.ldexp(1.0, max(math.frexp(ceiling)[1] - _BITS, -1070))
        whole = np.floor(capped / unit)
    return attrs.evolve(graph, cost=whole[: graph.size], toll=whole[graph.size :]), unit
