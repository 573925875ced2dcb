"""The lines along which links are drawn."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.runtime.arrays import Ints, Points, gather


@attrs.frozen(eq=False)
class Polylines:
    """Lines laid end to end. Line i is `points[starts[i] : starts[i + 1]]`, and may be empty."""

    points: Points
    starts: Ints

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, line: int) -> Points:
        return self.points[self.starts[line] : self.starts[line + 1]]

    def take(self, lines: Ints) -> Polylines:
        """Return these lines, in this order."""
        starts, items = gather(self.starts, lines)
        return Polylines(self.points[items], starts)

    def reversed(self) -> Polylines:
        """Return the same lines, each from its other end."""
        mirror = np.repeat(self.starts[:-1] + self.starts[1:] - 1, np.diff(self.starts))
        return Polylines(self.points[mirror - np.arange(len(self.points))], self.starts)

    def followed_by(self, other: Polylines) -> Polylines:
        """Return these lines and then the other's."""
        starts = np.concatenate([self.starts, other.starts[1:] + len(self.points)])
        return Polylines(np.concatenate([self.points, other.points]), starts)
