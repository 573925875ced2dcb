"""How large an input may be. Readers check a claimed size before they allocate for it."""

from solvers.runtime.errors import InputError

BYTES = 1 << 30
"""Of a file, and of what a compressed file or a workbook unpacks to."""
SITES = 2_000_000
LINKS = 20_000_000
COLUMNS = 16_384
CELLS = 100_000_000
NESTING = 100
MAGNITUDE = 1e100
"""Of a cost or a coordinate, so that sums and squares stay finite."""


def enforce(count: int, limit: int, what: str, where: str) -> None:
    """Refuse `count` of `what` if that is over the limit."""
    if count > limit:
        raise InputError(f"{where}: {count:,} {what} are over the limit of {limit:,}")


def enforce_extent(rows: int, columns: int, where: str) -> None:
    """Refuse a sheet whose values span too large a rectangle, however few they are."""
    enforce(rows * columns, CELLS // 2, "cells between A1 and the farthest value", where)
