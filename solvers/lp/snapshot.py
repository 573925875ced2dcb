"""An LP as plain data, from which another search goes on without finding its rows and columns again."""

from __future__ import annotations

import attrs

from solvers.lp.rows import Entries, Rows
from solvers.runtime.arrays import Ints


@attrs.frozen(eq=False)
class Snapshot:
    """The columns and the pool of rows. It holds for designs below the cutoff of the search that took it."""

    edges: Ints
    outside: Ints
    """The listed candidates that are no columns yet."""
    generates: bool
    scale: float
    rows: Rows
    entries: Entries
    active: Ints
    """The rows that the simplex starts with."""
    kept: int
