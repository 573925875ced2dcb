"""Links as lines of the drawing, and the course that each takes between its sites."""

from __future__ import annotations

from collections.abc import Mapping

import attrs
import numpy as np
import shapely

from netbrace.model.topology import Topology
from netbrace.report.layout import Layout
from netbrace.report.projection import Projection
from netbrace.writing.chosen import Chosen
from solvers.runtime.arrays import Floats, Ints, Points, ints, offsets, ranks

_WIDEST_FAN = 4
_BOW = np.linspace(0, 1, 13)[:, None]
# Drawn routes are simplified by this share of the drawing, or of their own extent if that is less.
_ROUTE_TOLERANCE = 1e-4
_OWN_TOLERANCE = 0.01


@attrs.frozen(eq=False)
class Lines:
    """Links to draw, between positions of sites."""

    source: Ints
    target: Ints
    listed: Ints
    """The position in the topology's link arrays; -1 for a pair that the input does not list."""
    courses: Mapping[int, list[Points]] = attrs.field(factory=dict)
    """The runs of points of each line that is not straight: two where it leaves the edge of the world."""

    @classmethod
    def of(cls, chosen: Chosen) -> Lines:
        """Return the lines of located links."""
        return cls(chosen.source, chosen.target, chosen.listed)

    @classmethod
    def listed_at(cls, topology: Topology, listed: Ints) -> Lines:
        """Return the lines at these positions of the topology's link arrays."""
        return cls(topology.source[listed], topology.target[listed], listed)

    @classmethod
    def between(cls, source: Ints, target: Ints) -> Lines:
        """Return lines that the input does not list."""
        return cls(source, target, np.full(len(source), -1))

    @classmethod
    def joined(cls, *parts: Lines) -> Lines:
        """Return the lines of all parts, without their courses."""
        columns = zip(*((part.source, part.target, part.listed) for part in parts), strict=True)
        source, target, listed = map(np.concatenate, columns)
        return cls(source, target, listed)

    def __len__(self) -> int:
        return len(self.source)

    def runs(self, points: Points, which: Ints | None = None) -> list[Points]:
        """Return the runs of points of the lines `which`, by default of all."""
        straight = np.stack([points[self.source], points[self.target]], axis=1)
        lines = range(len(self)) if which is None else which.tolist()
        return [run for line in lines for run in self.courses.get(line) or [straight[line]]]

    def middle(self, points: Points, line: int) -> Floats:
        """Return a point about halfway along a line."""
        run = self.runs(points, ints([line]))[0]
        return np.asarray((run[(len(run) - 1) // 2] + run[len(run) // 2]) / 2)


def pair_keys(source: Ints, target: Ints, sites: int) -> Ints:
    """Return one number for each pair of sites, whichever comes first."""
    keys: Ints = np.minimum(source, target) * sites + np.maximum(source, target)
    return keys


def with_courses(layers: list[Lines], topology: Topology, layout: Layout) -> list[Lines]:
    """Lay lines along their routes, and fan out the others that join one pair, across all layers."""
    every, points = Lines.joined(*layers), layout.points
    start, end = points[every.source], points[every.target]
    routes = _drawn_routes(every, topology, layout)
    bend = _bends(every, ints(list(routes)), len(points))
    girth = layout.projection.girth if layout.projection else np.inf
    starts = offsets([len(lines) for lines in layers])
    courses: list[dict[int, list[Points]]] = [{} for _ in layers]
    for line in {*routes, *np.flatnonzero((bend != 0) | (np.abs(end - start)[:, 0] > girth / 2)).tolist()}:
        run = np.vstack([start[line], *routes.get(line, ()), end[line]])
        if np.isfinite(girth):
            run[:, 0] = np.unwrap(run[:, 0], period=girth)
        if line in routes:
            run = _simplified(run)
        elif bend[line]:
            along = run[1] - run[0]
            run = run[0] + _BOW * along + 0.4 * _BOW * (1 - _BOW) * bend[line] * along[::-1] * (-1, 1)
        layer = int(np.searchsorted(starts, line, side="right")) - 1
        leaves = abs(run[-1, 0] - end[line, 0]) > girth / 2
        runs = _cut_at_seam(run, layout.projection) if leaves and layout.projection else [run]
        courses[layer][line - int(starts[layer])] = runs
    return [
        attrs.evolve(lines, courses=dict(sorted(own.items())))
        for lines, own in zip(layers, courses, strict=True)
    ]


def _drawn_routes(lines: Lines, topology: Topology, layout: Layout) -> dict[int, Points]:
    if topology.routes is None or layout.projection is None:
        return {}
    routes = (
        (int(line), topology.route(int(lines.listed[line]))) for line in np.flatnonzero(lines.listed >= 0)
    )
    return {line: layout.projection(route) for line, route in routes if route is not None and len(route) > 2}


def _bends(lines: Lines, routed: Ints, sites: int) -> Floats:
    """Return how far each line bows to its left, in tenths of its length, to clear parallel ones."""
    key = pair_keys(lines.source, lines.target, sites)
    key[routed] = -1 - routed
    _, pair, sizes = np.unique(key, return_inverse=True, return_counts=True)
    steps = (ranks(pair) - (sizes[pair] - 1) / 2) * np.minimum(1, _WIDEST_FAN / sizes[pair])
    return np.where(lines.source < lines.target, steps, -steps)


def _simplified(run: Points) -> Points:
    tolerance = min(_ROUTE_TOLERANCE, _OWN_TOLERANCE * np.ptp(run, axis=0).max())
    simpler: Points = shapely.get_coordinates(shapely.simplify(shapely.linestrings(run), tolerance))
    return simpler


def _cut_at_seam(run: Points, projection: Projection) -> list[Points]:
    """Return the part of a run that leaves one edge of the world, and the part that enters at the other."""
    west = (projection.seam - projection.corner[0]) / projection.side
    shift = np.array([projection.girth * np.sign(run[0, 0] - run[-1, 0]), 0])
    box = west, run[:, 1].min() - 1, west + projection.girth, run[:, 1].max() + 1
    parts = shapely.get_parts(shapely.clip_by_rect(shapely.linestrings([run, run + shift]), *box))
    return [shapely.get_coordinates(part) for part in parts]
