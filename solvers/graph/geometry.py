"""Placed nodes, between which every pair is an edge that is never stored."""

from __future__ import annotations

import math
from typing import NamedTuple

import attrs
import numpy as np

from solvers.graph.metric import EARTH_KM, Metric
from solvers.runtime.arrays import Floats, Ints, Points, floats, ints
from solvers.runtime.compiled import kernel, step

_TSPLIB_EARTH_KM = 6378.388
_TSPLIB_PI = 3.141592
_EUCLIDEAN, _GREAT_CIRCLE, _EUC, _CEIL, _ATT, _GEO, _MAN, _MAX = map(int, Metric)


@step
def distance(points: Points, metric: int, u: int, v: int) -> float:
    """Return the distance between two rows of `Geometry.points`."""
    dx = abs(points[u, 0] - points[v, 0])
    dy = abs(points[u, 1] - points[v, 1])
    dz = abs(points[u, 2] - points[v, 2])
    square = dx * dx + dy * dy + dz * dz
    if metric == _EUCLIDEAN:
        return math.sqrt(square)
    if metric == _EUC:
        return float(np.floor(math.sqrt(square) + 0.5))
    if metric == _CEIL:
        return float(np.ceil(math.sqrt(square)))
    if metric == _ATT:
        return float(np.ceil(math.sqrt(square / 10.0)))
    if metric == _MAN:
        return float(np.floor(dx + dy + dz + 0.5))
    if metric == _MAX:
        return float(np.floor(max(dx, dy, dz) + 0.5))
    radius = EARTH_KM if metric == _GREAT_CIRCLE else _TSPLIB_EARTH_KM
    arc = 2 * radius * math.asin(min(1.0, math.sqrt(square) / (2 * radius)))
    return arc if metric == _GREAT_CIRCLE else float(np.floor(arc + 1.0))


@step
def reach(metric: int, length: float) -> float:
    """Return a straight-line distance that no pair shorter than `length` exceeds."""
    if metric <= _GREAT_CIRCLE:
        return length * (1 + 1e-12)
    return (length + 0.5) * (3.1623 if metric == _ATT else 1.7321 if metric == _MAX else 1.0)


class Tariff(NamedTuple):
    """How kernels price a pair: `fixed` plus `rate` times its distance."""

    metric: int
    fixed: float
    rate: float


@step
def pair_cost(points: Points, tariff: Tariff, u: int, v: int) -> float:
    """Return the cost of the pair of two rows of `Geometry.points`."""
    return tariff.fixed + tariff.rate * distance(points, tariff.metric, u, v)


@step
def cost_reach(tariff: Tariff, cost: float) -> float:
    """Return a straight-line distance that no pair cheaper than `cost` exceeds; negative if none is."""
    if cost < tariff.fixed:
        return -1.0
    if tariff.rate == 0:
        return math.inf
    # The margin is for the rounding of the sum, where the fixed part dwarfs the other.
    return reach(tariff.metric, (cost * (1 + 1e-15) - tariff.fixed) / tariff.rate)


@kernel
def _distances(points: Points, metric: int, tail: Ints, head: Ints) -> Floats:
    found = np.empty(len(tail))
    for i in range(len(tail)):
        found[i] = distance(points, metric, tail[i], head[i])
    return found


@attrs.frozen(eq=False)
class Geometry:
    """Nodes 0..len(points)-1 as points in space; a row of NaN is a node without a place."""

    points: Points
    metric: Metric
    fixed: float = 0.0
    """What a pair costs whatever its distance."""
    rate: float = 1.0
    """What each unit of its distance costs."""

    @classmethod
    def of(cls, coordinates: Points, metric: Metric, fixed: float = 0.0, rate: float = 1.0) -> Geometry:
        """Embed rows of (x, y), (x, y, z) or (longitude, latitude)."""
        points = np.zeros((len(coordinates), 3))
        if metric.spherical:
            tsplib = metric is Metric.GEO
            lon, lat = coordinates[:, :2].T * ((_TSPLIB_PI if tsplib else math.pi) / 180)
            points[:] = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
            points *= _TSPLIB_EARTH_KM if tsplib else EARTH_KM
        else:
            points[:, : coordinates.shape[1]] = coordinates
        points[np.isnan(points).any(axis=1)] = np.nan
        return cls(floats(points), metric, float(fixed), float(rate))

    @property
    def placed(self) -> Ints:
        """The nodes that have a place."""
        return np.flatnonzero(~np.isnan(self.points[:, 0]))

    @property
    def tariff(self) -> Tariff:
        return Tariff(int(self.metric), float(self.fixed), float(self.rate))

    def costs(self, tail: Ints, head: Ints) -> Floats:
        """Return the cost of each pair of placed nodes."""
        return self.fixed + self.rate * self.distances(tail, head)

    def distances(self, tail: Ints, head: Ints) -> Floats:
        """Return the distance of each pair of placed nodes."""
        return _distances(self.points, int(self.metric), ints(tail), ints(head))
