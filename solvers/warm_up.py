"""Compile every kernel in one go. `python -m solvers.warm_up` does so ahead of the first run."""

from __future__ import annotations

import contextlib
import importlib
import logging
import os
import pkgutil
import subprocess
import sys
import tempfile
from typing import cast

import solvers
from solvers.flows import kernels
from solvers.lp.backends.choice import open_simplex
from solvers.runtime.clock import NEVER
from solvers.runtime.compiled import KERNELS, Kernel

_MOST_PROCESSES = 6
_LAST = cast(Kernel, kernels.fill)
"""Every run needs this kernel. It is compiled last, so if it is cached the others are too."""


def warm_up() -> bool:
    """Compile all kernels unless the cache has them; tell whether it did."""
    if _LAST.ready():
        return False
    logging.getLogger("netbrace").info("compiling the solvers: a minute or two, and only this once")
    with (
        contextlib.suppress(OSError),
        tempfile.TemporaryDirectory() as claims,
        contextlib.ExitStack() as stack,
    ):
        others = [stack.enter_context(_start(claims)) for _ in range(min(_cores(), _MOST_PROCESSES) - 1)]
        for process in others:
            stack.callback(process.kill)
        _compile_share(claims)
        for process in others:
            process.wait()
    # This finds the others' work in the cache, and makes up for any that failed.
    _register_all()
    open_simplex("highs", NEVER)
    for kernel in sorted(KERNELS, key=lambda kernel: kernel is _LAST):
        kernel.load()
    return True


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start(claims: str) -> subprocess.Popen[bytes]:
    path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    nowhere = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", "solvers.warm_up", claims]
    return subprocess.Popen(
        command, stdin=nowhere, stdout=nowhere, stderr=nowhere, env=os.environ | {"PYTHONPATH": path}
    )


def _register_all() -> None:
    for module in pkgutil.walk_packages(solvers.__path__, "solvers."):
        if not module.name.startswith(("solvers.lp.backends.", "solvers.warm_up")):
            importlib.import_module(module.name)


def _compile_share(claims: str) -> None:
    """Compile each folder that no other process has claimed. A folder's kernels share their steps."""
    _register_all()
    rooms = [kernel.module.rpartition(".")[0] for kernel in KERNELS]
    for room in sorted(set(rooms), key=lambda room: (-rooms.count(room), room)):
        with contextlib.suppress(FileExistsError):
            os.mkdir(os.path.join(claims, room))
            for kernel, its_room in zip(KERNELS, rooms, strict=True):
                if its_room == room and kernel is not _LAST:
                    kernel.load()


if __name__ == "__main__":
    logging.getLogger("netbrace").setLevel(logging.INFO)
    logging.getLogger("netbrace").addHandler(logging.StreamHandler())
    if sys.argv[1:]:
        _compile_share(sys.argv[1])
    else:
        warm_up()
