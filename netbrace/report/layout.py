"""Where to draw each site: at its coordinates, or else where its links suggest."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from netbrace.model.phrases import counted
from netbrace.report.stress import spread
from solvers.runtime.arrays import Flags, Floats, Ints, Points

if TYPE_CHECKING:
    from netbrace.model.topology import Topology

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
# Nearer the poles than 80 degrees, a true scale would squeeze the map to a line.
_LEAST_SQUEEZE = math.cos(math.radians(80))


@attrs.frozen(eq=False)
class Layout:
    """A point for every site, north up, with the longer side of the drawing running from 0 to 1."""

    points: Points
    placed: Flags
    """Which sites stand at their coordinates."""
    note: str
    """What a reader must know not to mistake the drawing for a map; empty if it is one."""


def lay_out(topology: Topology, source: Ints, target: Ints, length: Floats) -> Layout:
    """Place the sites. The given links, at about the given lengths, place those without coordinates."""
    size = len(topology.sites)
    points = np.array(topology.coordinates[:, :2], dtype=np.float64)
    placed: Flags = np.asarray(np.isfinite(points).all(axis=1))
    if len(np.unique(points[placed], axis=0)) < 2:
        cause = "The coordinates give only one place" if placed.any() else "The sites have no coordinates"
        points = spread(_lengths(size, source, target, length))
        return Layout(_unit(points), np.zeros(size, dtype=np.bool_), f"{cause}: the layout is schematic.")
    points[placed] = _unit(_project(points[placed]) if topology.metric.spherical else points[placed])
    note = ""
    if not placed.all():
        _place_by_links(points, placed, _lengths(size, source, target, np.ones(len(source))))
        note = f"The position of {counted(int((~placed).sum()), 'site')} without coordinates is schematic."
    _part_twins(points)
    return Layout(_unit(points), placed, note)


def ranks(groups: Ints) -> Ints:
    """Return for each item how many earlier ones are in its group."""
    order = np.argsort(groups, kind="stable")
    rank = np.empty(len(groups), dtype=np.int64)
    rank[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return rank


def _lengths(size: int, source: Ints, target: Ints, length: Floats) -> csr_array:
    """Return the symmetric matrix of the shortest link between each pair."""
    order = np.argsort(length, kind="stable")
    low, high = np.minimum(source, target)[order], np.maximum(source, target)[order]
    _, first = np.unique(low * size + high, return_index=True)
    upper = csr_array((length[order][first], (low[first], high[first])), shape=(size, size))
    return csr_array(upper + upper.T)


def _project(degrees: Points) -> Points:
    """Flatten longitudes and latitudes, opening the globe at the widest stretch without a site."""
    longitude = degrees[:, 0] % 360
    ordered = np.sort(longitude)
    west = ordered[(np.argmax(np.diff(ordered, append=ordered[0] + 360)) + 1) % len(ordered)]
    middle = math.radians((degrees[:, 1].min() + degrees[:, 1].max()) / 2)
    return np.column_stack([(longitude - west) % 360 * max(math.cos(middle), _LEAST_SQUEEZE), degrees[:, 1]])


def _unit(points: Points) -> Points:
    if not len(points):
        return points
    moved: Points = points - points.min(axis=0)
    return moved / (float(moved.max()) or 1.0)


def _place_by_links(points: Points, placed: Flags, links: csr_array) -> None:
    """Put each unplaced site amid its neighbours, or under the map if nothing leads to a placed site."""
    step = min(0.05, 0.5 / math.sqrt(len(points)))
    _, part = connected_components(links, directed=False)
    anchored = np.isin(part, part[placed])
    free = np.flatnonzero(anchored & ~placed)
    if len(free):
        laplacian = csr_array(diags_array(links.sum(axis=1)) - links)[free]
        pull = links[free][:, placed] @ points[placed]
        points[free] = np.reshape(spsolve(laplacian[:, free].tocsc(), pull), (-1, 2))
        # The mean of its neighbours is on top of the only one, or on the line between two.
        points[free] += step * _directions(np.arange(len(free)))
    adrift = np.flatnonzero(~anchored)
    row, column = np.divmod(np.arange(len(adrift)), max(12, round(1 / step / 2)))
    points[adrift[np.argsort(part[adrift], kind="stable")]] = np.column_stack([2 * column, -2 - row]) * step


def _part_twins(points: Points) -> None:
    """Move sites that share a place a hair apart, so that each can be picked when zoomed in."""
    _, group = np.unique(points, axis=0, return_inverse=True)
    rank = ranks(group.ravel())
    points += min(0.008, 0.08 / math.sqrt(len(points))) * np.sqrt(rank)[:, None] * _directions(rank)


def _directions(turns: Ints) -> Points:
    return np.column_stack([np.cos(turns * _GOLDEN_ANGLE), np.sin(turns * _GOLDEN_ANGLE)])
