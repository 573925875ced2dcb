"""From the input's coordinates to the plane of the drawing."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.runtime.arrays import Floats, Ints, Points

EARTH_RADIUS_KM = 6371.0088
# Mercator's projection sends the poles to infinity.
_HIGHEST_LATITUDE = 89.0


def northing(latitude: Floats) -> Floats:
    """Return Mercator's y, in units of one degree along the equator."""
    return np.degrees(
        np.arcsinh(np.tan(np.radians(np.clip(latitude, -_HIGHEST_LATITUDE, _HIGHEST_LATITUDE))))
    )


@attrs.frozen(eq=False)
class Projection:
    """Puts the sites' south-west corner at the origin, and makes their longer side 1.

    Longitudes and latitudes follow Mercator, which keeps shapes true wherever one zooms in.
    """

    corner: Floats
    side: float
    seam: float | None
    """The longitude at which the globe is opened, west of all sites; None for coordinates on a plane."""

    @classmethod
    def around(cls, places: Points, spherical: bool, source: Ints, target: Ints) -> Projection:
        """Fit the places, which are NaN for some sites. The links tell where not to open the globe."""
        seam = _seam(places[:, 0], source, target) if spherical else None
        flat = cls(np.zeros(2), 1.0, seam)(places)
        low, high = np.nanmin(flat, axis=0), np.nanmax(flat, axis=0)
        return cls(low, float((high - low).max()) or 1.0, seam)

    def __call__(self, places: Points) -> Points:
        flat = places[:, :2]
        if self.seam is not None:
            flat = np.column_stack([self.seam + (flat[:, 0] - self.seam) % 360, northing(flat[:, 1])])
        return (flat - self.corner) / self.side

    @property
    def girth(self) -> float:
        """How far the drawing runs before the world repeats."""
        return math.inf if self.seam is None else 360 / self.side

    def ground(self, y: float) -> float:
        """Return what a length of 1 measures at the height `y`: km, or the unit of plane coordinates."""
        if self.seam is None:
            return self.side
        return EARTH_RADIUS_KM * math.radians(self.side) * math.cos(math.radians(self.latitude(y)))

    def latitude(self, y: float) -> float:
        """Return the latitude at the height `y`."""
        return math.degrees(math.atan(math.sinh(math.radians(self.corner[1] + y * self.side))))


def _seam(longitude: Floats, source: Ints, target: Ints) -> float:
    """Return the middle of the widest stretch without a site, and if possible without a link."""
    east = longitude % 360
    starts = np.unique(east[np.isfinite(east)])
    widths = np.diff(starts, append=starts[0] + 360)
    ends = np.sort(np.column_stack([east[source], east[target]]), axis=1)
    ends = ends[np.isfinite(ends).all(axis=1)]
    # A link takes the shorter way round: it spans the stretches between its ends, or all the others.
    outside = ends[:, 1] - ends[:, 0] > 180
    sign = np.where(outside, -1.0, 1.0)
    first, last = (np.bincount(at, sign, len(starts)) for at in np.searchsorted(starts, ends.T))
    spans = np.cumsum(first - last) + outside.sum()
    best = int(np.argmax(np.where(spans > 0, widths, widths + 360)))
    return float(starts[best] + widths[best] / 2)
