"""Where to draw each site: at its coordinates, or else where its links suggest."""

from __future__ import annotations

import math

import attrs
import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from netbrace.model.phrases import counted
from netbrace.model.topology import Topology
from netbrace.report.projection import Projection
from netbrace.report.stress import spread
from solvers.runtime.arrays import Flags, Floats, Ints, Points, ranks

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@attrs.frozen(eq=False)
class Layout:
    """A point for every site, north up, with the longer side of the drawing running from 0 to about 1."""

    points: Points
    placed: Flags
    """Which sites stand at their coordinates."""
    projection: Projection | None
    """None for a schematic layout."""
    note: str
    """What a reader must know not to mistake the drawing for a map; empty if it is one."""


def lay_out(topology: Topology, source: Ints, target: Ints, length: Floats) -> Layout:
    """Place the sites. The given links, at about the given lengths, place those without coordinates."""
    size, places = len(topology.sites), topology.coordinates[:, :2]
    placed: Flags = np.asarray(np.isfinite(places).all(axis=1))
    if not (places[placed] != places[placed][:1]).any():
        cause = "The coordinates give only one place" if placed.any() else "The sites have no coordinates"
        points = _unit(spread(_lengths(size, source, target, length)))
        return Layout(points, np.zeros(size, dtype=np.bool_), None, f"{cause}: the layout is schematic.")
    projection = Projection.around(places, topology.metric.spherical, source, target)
    points, note = projection(places), ""
    if not placed.all():
        _place_by_links(points, placed, _lengths(size, source, target, np.ones(len(source))))
        note = f"The position of {counted(int((~placed).sum()), 'site')} without coordinates is schematic."
    _part_twins(points)
    return Layout(points, placed, projection, note)


def _lengths(size: int, source: Ints, target: Ints, length: Floats) -> csr_array:
    """Return the symmetric matrix of the shortest link between each pair."""
    order = np.argsort(length, kind="stable")
    low, high = np.minimum(source, target)[order], np.maximum(source, target)[order]
    _, first = np.unique(low * size + high, return_index=True)
    upper = csr_array((length[order][first], (low[first], high[first])), shape=(size, size))
    return csr_array(upper + upper.T)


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
    rank = ranks(np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)[1])
    points += min(0.008, 0.08 / math.sqrt(len(points))) * np.sqrt(rank)[:, None] * _directions(rank)


def _directions(turns: Ints) -> Points:
    return np.column_stack([np.cos(turns * _GOLDEN_ANGLE), np.sin(turns * _GOLDEN_ANGLE)])
