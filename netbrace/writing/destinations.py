"""Checks on output paths, made before the work whose result they are to hold."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TypeAlias

from solvers.runtime.errors import InputError

PathName: TypeAlias = str | os.PathLike[str]


def extension(path: PathName, known: Collection[str]) -> str:
    """Return the extension of `path` in lower case, if it is a `known` one."""
    found = Path(path).suffix.lower()
    if found not in known:
        cause = f"netbrace writes no {found} files here" if found else "the name has no extension"
        raise InputError(f"{cause}; end the name in one of {', '.join(known)}")
    return found


def check_destinations(
    paths: Iterable[PathName], inputs: Iterable[PathName | None], known: Collection[str]
) -> None:
    """Raise InputError unless each path has a `known` extension, can be written, and is no input.

    Inputs that are not files (None, "topohub:...") are passed over; "-" is standard input.
    """
    taken: dict[tuple[int, int] | str, str] = {
        held: f"it is the input {'on standard input' if name == '-' else name}; choose another name"
        for name in inputs
        if name is not None and (held := _input_identity(name)) is not None
    }
    for path in paths:
        try:
            extension(path, known)
            target = Path(os.path.realpath(path))
            identity = _identity(target)
            if identity in taken:
                raise InputError(taken[identity])
            taken[identity] = f"it is already named as the output {path}"
            check_replaceable(target)
            # Permission bits do not tell of read-only mounts and access lists; a trial does.
            tempfile.TemporaryFile(dir=target.parent).close()
        except (OSError, ValueError) as error:
            raise InputError(f"cannot write {path}: {cause(error)}") from None


def check_replaceable(target: Path) -> None:
    """Raise InputError unless `target` is a writable file, or a new name in a folder that exists."""
    if not target.parent.is_dir():
        raise InputError(f"there is no folder {target.parent}")
    if target.is_dir():
        raise InputError("it is a folder")
    if target.exists() and not target.is_file():
        raise InputError("it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("it is read-only")


def cause(error: Exception) -> str:
    """Say what went wrong, without the temporary names that the system's message carries."""
    if isinstance(error, OSError) and error.strerror:
        return error.strerror.lower()
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _identity(target: Path) -> tuple[int, int] | str:
    """Return what is equal for all names of one file, hard links included."""
    try:
        status = target.stat()
    except FileNotFoundError:
        return os.path.normcase(target)
    return status.st_dev, status.st_ino


def _input_identity(name: PathName) -> tuple[int, int] | None:
    try:
        status = os.fstat(sys.stdin.fileno()) if name == "-" else os.stat(name)
    except (OSError, ValueError, AttributeError):
        return None
    return status.st_dev, status.st_ino
