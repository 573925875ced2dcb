"""Cuts a line where it runs through a site, or where another line ends on it."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from netbrace.model.polylines import Polylines
from netbrace.reading.gis.pieces import Pieces
from netbrace.reading.gis.reach import Reach
from netbrace.reading.gis.snapping import Snapped, tree_of
from netbrace.reading.gis.systems import METRES_A_DEGREE
from solvers.runtime.arrays import Flags, Floats, Ints, Points, floats, gather, ints

_CELLS = 1 << 22


class Cuts(NamedTuple):
    """Each lies a `share` of the way from a `vertex` to the next, at a `place`."""

    vertex: Ints
    share: Floats
    place: Ints


def find_cuts(pieces: Pieces, snapped: Snapped, sites: int, reach: Reach) -> Cuts:
    """Return the cuts in the order of the vertices. The first `sites` places are sites.

    A vertex on a site always cuts. A line that only passes near does so for a site that no line
    ends at, and, if it is very near, for the loose end of another line.
    """
    count = len(snapped.coordinates)
    degree = np.bincount(snapped.ends.ravel(), minlength=count)
    placed, is_site = ~np.isnan(snapped.coordinates[:, 0]), np.arange(count) < sites
    stops = np.flatnonzero(placed & (is_site | (degree == 1) | (sites == 0)))
    at_vertices = _at_vertices(pieces, snapped.coordinates[stops], stops, reach)
    allowed = np.where((degree == 0) | (~is_site & (sites > 0)), reach.far, reach.near)
    np.minimum.at(allowed, snapped.ends.ravel(), np.repeat(reach.share * pieces.lengths, 2))
    loose = placed & (degree <= 1)
    loose[at_vertices.place] = False
    beside = _beside(pieces, snapped, np.flatnonzero(loose), allowed, reach)
    vertex, share, place = (np.concatenate(pair) for pair in zip(at_vertices, beside, strict=True))
    order = np.lexsort((share, vertex))
    cuts = Cuts(vertex[order], share[order], place[order])
    # No stretch may run from a place to itself, as where a line overshoots its site.
    piece = pieces.holding(cuts.vertex)
    before = np.where(np.diff(piece, prepend=-1) > 0, snapped.ends[piece, 0], np.roll(cuts.place, 1))
    cuts, piece = Cuts(*(field[cuts.place != before] for field in cuts)), piece[cuts.place != before]
    last = (np.diff(piece, append=len(pieces)) > 0) & (cuts.place == snapped.ends[piece, 1])
    return Cuts(cuts.vertex[~last], cuts.share[~last], cuts.place[~last])


def cut(pieces: Pieces, ends: Ints, cuts: Cuts) -> tuple[Pieces, Ints]:
    """Return the shorter pieces, and their places."""
    points, vertex = pieces.lines.points, cuts.vertex
    middle = points[vertex] + cuts.share[:, None] * _towards(points[vertex], points[vertex + 1], pieces)
    # A cut on a vertex needs one more copy of it, and any other cut two new points.
    copies = np.where(cuts.share > 0, 2, 1)
    at = np.repeat(vertex + 1, copies)
    place = np.full(len(points), -1)
    place[pieces.tips], place[vertex[copies == 1]] = ends, cuts.place[copies == 1]
    place = np.insert(place, at, np.repeat(cuts.place, copies))
    kept = pieces.lines.starts + np.searchsorted(at, pieces.lines.starts, "right")
    starts = np.sort(np.concatenate([kept, vertex + np.cumsum(copies)]))
    lines = Polylines(np.insert(points, at, np.repeat(middle, copies, axis=0), axis=0), starts)
    shorter = Pieces(lines, pieces.feature[np.searchsorted(kept, starts[:-1], "right") - 1], pieces.system)
    return shorter, place[shorter.tips]


def _at_vertices(pieces: Pieces, coordinates: Points, stops: Ints, reach: Reach) -> Cuts:
    inner = np.ones(len(pieces.space), dtype=np.bool_)
    inner[pieces.tips] = False
    if not inner.any() or not len(stops):
        return Cuts(ints(), floats(), ints())
    space = reach.system.embedded(coordinates)
    tree, vertex = tree_of(space), np.flatnonzero(inner & _may_touch(pieces.space, space, reach.touch))
    gaps, nearest = map(np.asarray, tree.query(pieces.space[vertex], distance_upper_bound=reach.touch))
    spacing = np.maximum(pieces.steps[vertex - 1], pieces.steps[vertex])
    on = gaps <= np.maximum(reach.share * spacing, reach.exact)
    return Cuts(vertex[on], np.zeros(on.sum()), stops[nearest[on]])


def _may_touch(points: Points, stops: Points, touch: float) -> Flags:
    """Sieve out most points that are near no stop, by a hashed grid. That is far quicker than a tree."""
    axes = np.argsort(np.ptp(stops, axis=0))[-2:]
    side = max(4 * touch, 1e-9 * float(max(np.abs(stops).max(), points.max(), -points.min())))

    def cells(x: Floats, y: Floats) -> Ints:
        return (ints(x / side) * 2_654_435_761 + ints(y / side)) & (_CELLS - 1)

    marked = np.zeros(_CELLS, dtype=np.bool_)
    for dx, dy in itertools.product((-touch, touch), repeat=2):
        marked[cells(stops[:, axes[0]] + dx, stops[:, axes[1]] + dy)] = True
    return marked[cells(points[:, axes[0]], points[:, axes[1]])]


def _beside(pieces: Pieces, snapped: Snapped, loose: Ints, allowed: Floats, reach: Reach) -> Cuts:
    """Return where the nearest lines pass each loose place, within what is `allowed` for it."""
    if not len(loose):
        return Cuts(ints(), floats(), ints())
    import shapely

    points, spots = pieces.lines.points, snapped.coordinates[loose]
    scale = np.ones_like(spots)
    if reach.system.metric.spherical:
        scale *= METRES_A_DEGREE / 1000
        scale[:, 0] *= np.maximum(np.cos(np.radians(spots[:, 1])), 1e-3)
    half = allowed[loose, None] / scale
    lines = shapely.linestrings(
        points, indices=np.repeat(np.arange(len(pieces)), np.diff(pieces.lines.starts))
    )
    boxes = shapely.STRtree(np.asarray(shapely.box(*(spots - half).T, *(spots + half).T)))
    piece, spot = boxes.query(lines, predicate="intersects")
    own = np.full(len(snapped.coordinates), -1)
    own[snapped.ends] = pieces.feature[:, None]
    foreign = pieces.feature[piece] != own[loose[spot]]
    starts, vertex = gather(pieces.lines.starts, piece[foreign])
    pair = np.repeat(np.arange(foreign.sum()), np.diff(starts))
    opens = pieces.steps[vertex] > 0
    vertex, pair = vertex[opens], pair[opens]
    spot = spot[foreign][pair]
    along = _towards(points[vertex], points[vertex + 1], pieces) * scale[spot]
    aside = _towards(points[vertex], spots[spot], pieces) * scale[spot]
    share = np.clip((along * aside).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300), 1e-9, 1 - 1e-9)
    gaps = np.hypot(*(aside - share[:, None] * along).T)
    order = np.lexsort((gaps, pair))
    best = order[np.diff(pair[order], prepend=-1) > 0]
    least = np.full(len(loose), np.inf)
    np.minimum.at(least, spot[best], gaps[best])
    best = best[gaps[best] <= np.minimum(allowed[loose], np.maximum(2 * least, reach.touch))[spot[best]]]
    return Cuts(vertex[best], share[best], loose[spot[best]])


def _towards(start: Points, end: Points, pieces: Pieces) -> Points:
    """Return the step from each point to another, on the globe the short way round."""
    step = end - start
    if pieces.system.metric.spherical:
        step[:, 0] -= 360 * np.round(step[:, 0] / 360)
    return step
