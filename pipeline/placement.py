"""Where a run's subproblems are solved, and where their solutions are kept."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from pipeline.checkpoints.designs import StoredDesigns
from pipeline.checkpoints.folder import Folder
from pipeline.checkpoints.scheduler import Checkpointed
from pipeline.scheduling import Embedded, Scheduler, Warn
from solvers.runtime.clock import Clock

if TYPE_CHECKING:
    from distributed import Client


@attrs.frozen(kw_only=True)
class Placement:
    """The LP back end, and the Dask scheduler: embedded, unless one of the next three is given."""

    backend: str = "highs"
    workers: int | None = None
    """So many local processes."""
    scheduler: str | Path | None = None
    """The address of a running scheduler, or its scheduler file."""
    client: Client | None = None
    dashboard: bool = False
    checkpoint: Path | None = None

    def open(self, clock: Clock, warn: Warn) -> Scheduler:
        """Return a scheduler whose jobs end when `clock` stops."""
        if self.checkpoint is None:
            return self._solver(clock, warn)
        folder = Folder(self.checkpoint, warn)
        return Checkpointed(self._solver(clock, warn), folder, self.backend)

    def designs(self, warn: Warn) -> StoredDesigns | None:
        """Return the checkpoint's designs of whole instances, if there is a checkpoint."""
        return None if self.checkpoint is None else StoredDesigns(self.checkpoint, self.backend, warn)

    def _solver(self, clock: Clock, warn: Warn) -> Scheduler:
        if self.workers is None and self.scheduler is None and self.client is None:
            return Embedded(self.backend, clock)
        # These import `distributed`, which takes half a second and configures logging.
        from pipeline.cluster.access import Access, Borrowed, Remote
        from pipeline.cluster.local import Local
        from pipeline.cluster.scheduler import Cluster

        access: Access
        if self.client is not None:
            access = Borrowed(self.client)
        elif self.scheduler is not None:
            access = Remote(self.scheduler)
        else:
            access = Local(self.workers or 1, self.dashboard)
        return Cluster(access, self.backend, clock, warn)
