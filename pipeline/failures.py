"""Telling the author of a stage where it went wrong."""

from __future__ import annotations

import sysconfig
import traceback
from pathlib import Path

from pipeline.fingerprint import PACKAGES
from solvers.runtime.errors import SolverError


def stage_failure(stage: str, error: Exception) -> SolverError:
    """Return the error for an exception in a stage, with the file and line of the author's own code."""
    home = Path(__file__).resolve().parent.parent
    ours = [home / name for name in PACKAGES]
    libraries = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib", "platlib")]

    def inside(frame: traceback.FrameSummary, folders: list[Path]) -> bool:
        return any(map(Path(frame.filename).resolve().is_relative_to, folders))

    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not inside(frame, ours)]
    # The stage may be an installed package itself: then its file is the first that is not ours.
    own = [f for f in theirs if f.filename == theirs[0].filename or not inside(f, libraries)] or frames
    place = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    return SolverError(f"the stage {stage} failed: {type(error).__name__}: {error}{place}")
