"""Where a run's subproblems are solved."""

from __future__ import annotations

import attrs

from pipeline.scheduling import Embedded, Scheduler
from solvers.clock import Clock


@attrs.frozen(kw_only=True)
class Placement:
    """The LP back end, and the Dask scheduler to use."""

    backend: str = "highs"

    def open(self, clock: Clock) -> Scheduler:
        """Return a scheduler whose jobs end when `clock` stops."""
        return Embedded(self.backend, clock)
