"""The ways to measure the distance between two placed sites."""

import enum

EARTH_KM = 6371.0


class Metric(enum.IntEnum):
    """A distance rule. From `EUC` on they are TSPLIB's, which give whole numbers."""

    EUCLIDEAN = 0
    GREAT_CIRCLE = 1
    """Kilometres on a sphere; coordinates are longitude and latitude in degrees."""
    EUC = 2
    CEIL = 3
    ATT = 4
    GEO = 5
    """Coordinates are longitude and latitude in decimal degrees, not TSPLIB's DDD.MM."""
    MAN = 6
    MAX = 7

    @property
    def spherical(self) -> bool:
        """Whether coordinates are longitude and latitude."""
        return self in (Metric.GREAT_CIRCLE, Metric.GEO)

    @property
    def whole(self) -> bool:
        """Whether every distance is a whole number."""
        return self >= Metric.EUC
