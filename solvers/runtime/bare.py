"""Steps that allocate nothing, and so need not count references to their arrays."""

from __future__ import annotations

from solvers.runtime.compiled import Function, step


def bare_step(function: Function) -> Function:
    """Compile a step that makes no array. Handing it records of many arrays then costs nothing."""
    dispatcher = step(function)
    dispatcher.targetoptions["_nrt"] = False  # type: ignore[attr-defined]
    return dispatcher
