"""How near two things on a map must be to count as one."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.reading.gis.systems import METRES_A_DEGREE, System
from solvers.runtime.arrays import Points

_METRES = 50.0


@attrs.frozen
class Reach:
    """Distances, in the unit of the system's lengths."""

    system: System
    far: float
    """From the loose end of a line to what it joins."""
    near: float
    """Between places at which lines already meet, and so were drawn with care."""
    touch: float
    """From a line's inner vertex to a site that it passes through."""
    exact: float
    """What rounding alone explains."""
    share: float
    """No two ends join across more than this share of their shortest line."""

    @classmethod
    def of(cls, system: System, points: Points, snap: float | None) -> Reach:
        """Return the default reach for a drawing, or the one that --snap sets."""
        usual = _METRES * system.metre
        if not system.unit and system.metres is None and len(points):
            extent = float(max(np.ptp(points[:, 0]), np.ptp(points[:, 1])))
            usual = float(np.clip(usual, 1e-4 * extent, 1e-3 * extent))
        exact = max(1e-6 * usual, 1e-150)
        if snap is None:
            return cls(system, usual + exact, usual / 10 + exact, usual / 50 + exact, exact, 0.1)
        far = snap * system.metre + exact
        return cls(system, far, far, min(usual / 50 + exact, far), exact, 0.5)

    @property
    def on_map(self) -> float:
        """`far` in the unit of coordinates; in degrees of latitude on the globe."""
        return self.far * (1000 / METRES_A_DEGREE if self.system.metric.spherical else 1)
