"""Writing files so that a reader sees the old content or the new, and never a part."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from netbrace.writing.destinations import PathName, cause, check_replaceable
from solvers.runtime.errors import InputError


def write_atomically(path: PathName, content: bytes) -> None:
    """Replace the file that `path` leads to. It keeps its permissions, and a link to it stays a link."""
    target = Path(os.path.realpath(path))
    check_replaceable(target)
    draft = target.with_name(f".netbrace-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_each(paths: Iterable[PathName], render: Callable[[Path], bytes], inputs: Sequence[str]) -> None:
    """Write `render(path)` to every path that can take it and is no input; raise one error for the rest."""
    written: list[str] = []
    failures: list[tuple[PathName, Exception]] = []
    for path in paths:
        try:
            if os.path.exists(path) and any(os.path.exists(f) and os.path.samefile(f, path) for f in inputs):
                raise InputError("it is the input; choose another name")
            write_atomically(path, render(Path(path)))
        except Exception as error:  # A long run's result must not be lost to a fault in one format.
            failures.append((path, error))
        else:
            written.append(str(path))
    if failures:
        message = "; ".join(f"cannot write {path}: {cause(error)}" for path, error in failures)
        message += f" (written: {', '.join(written)})" if written else ""
        raise InputError(message) from failures[0][1]
