"""Keeping CBC off the standard output, to which it writes whatever its log level says."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import os
import platform
import sys
import threading
from collections.abc import Iterator

_ONE_AT_A_TIME = threading.Lock()


@functools.cache
def _streams() -> tuple[ctypes.c_void_p, int] | None:
    """Return the C library's variable `stdout` and a stream to nowhere, if the variable may be changed."""
    if sys.platform != "darwin" and platform.libc_ver()[0] != "glibc":
        return None
    library = ctypes.CDLL(None)
    library.fopen.restype = ctypes.c_void_p
    nowhere = library.fopen(os.fsencode(os.devnull), b"w")
    variable = ctypes.c_void_p.in_dll(library, "__stdoutp" if sys.platform == "darwin" else "stdout")
    return (variable, nowhere) if nowhere else None


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Drop what C code prints. Python does not print through C's `stdout`, so the host program is heard."""
    with _ONE_AT_A_TIME:
        if (streams := _streams()) is None:
            with _descriptor_pointed_away():
                yield
            return
        variable, nowhere = streams
        kept, variable.value = variable.value, nowhere
        try:
            yield
        finally:
            variable.value = kept


@contextlib.contextmanager
def _descriptor_pointed_away() -> Iterator[None]:
    """The last resort, as on Windows. It also drops what the host's other threads print meanwhile."""
    with open(os.devnull, "wb") as nowhere:
        sys.stdout.flush()
        kept = os.dup(1)
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            if os.name == "posix":
                ctypes.CDLL(None).fflush(None)
            os.dup2(kept, 1)
            os.close(kept)
