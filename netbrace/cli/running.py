"""The flags on how to solve, which `solve` and `sweep` share."""

from __future__ import annotations

import argparse
import os
import sys
import time
from typing import Any

from netbrace.options.declaration import given
from netbrace.options.running import METHOD, PLACEMENT


def run_options(args: argparse.Namespace, began: float) -> dict[str, Any]:
    """Return the keyword arguments for the flags. The time limit counts from the monotonic time `began`."""
    if any(":" in name for name in args.stages):
        # --stage module:Class finds a module in the working folder, after all installed ones.
        sys.path.append(os.getcwd())
    limit = args.time_limit
    if limit is not None and limit > 0:
        limit = max(limit - (time.monotonic() - began), 0.0)
    return given([METHOD, PLACEMENT], vars(args)) | {"time_limit": limit}
