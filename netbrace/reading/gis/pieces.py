"""Drawn lines on their way to becoming links."""

from __future__ import annotations

import functools

import attrs
import numpy as np

from netbrace.model.polylines import Polylines
from netbrace.reading.gis.systems import System
from solvers.runtime.arrays import Flags, Floats, Ints, Points


@attrs.frozen(eq=False, slots=False)
class Pieces:
    """Lines of at least two points, each a part of one feature."""

    lines: Polylines
    feature: Ints
    system: System

    def __len__(self) -> int:
        return len(self.feature)

    @functools.cached_property
    def tips(self) -> Ints:
        """The first and the last vertex of each piece."""
        return np.column_stack([self.lines.starts[:-1], self.lines.starts[1:] - 1])

    @functools.cached_property
    def space(self) -> Points:
        """The vertices, embedded."""
        return self.system.embedded(self.lines.points)

    @functools.cached_property
    def steps(self) -> Floats:
        """The distance from each vertex to the next of its piece."""
        steps = np.zeros(len(self.space))
        steps[:-1] = self.system.distances(self.space[:-1], self.space[1:])
        steps[self.tips[:, 1]] = 0
        return steps

    @functools.cached_property
    def lengths(self) -> Floats:
        """The length along each piece."""
        return np.add.reduceat(self.steps, self.lines.starts[:-1])

    def holding(self, vertices: Ints) -> Ints:
        """Return the piece of each vertex."""
        return np.searchsorted(self.lines.starts, vertices, "right") - 1


def strung(lines: Polylines, order: Ints, backwards: Flags, starts: Ints) -> Polylines:
    """String the lines `order[starts[i] : starts[i + 1]]` into line i, naming a shared point once."""
    taken = lines.take(order)
    points = taken.points
    if backwards.any():
        turned = np.repeat(backwards, np.diff(taken.starts))
        points = np.where(turned[:, None], taken.reversed().points, points)
    inner = np.ones(len(order), dtype=np.bool_)
    inner[starts[:-1][np.diff(starts) > 0]] = False
    joints = taken.starts[:-1][inner]
    repeats = joints[(points[joints] == points[joints - 1]).all(axis=1)]
    firsts = taken.starts[starts]
    return Polylines(np.delete(points, repeats, axis=0), firsts - np.searchsorted(repeats, firsts))
