"""A real `dask scheduler` with `dask worker` processes, all on loopback."""

from __future__ import annotations

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from distributed import Client

_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
_PATIENCE = 120


@contextlib.contextmanager
def dask_processes(workers: int) -> Iterator[Client]:
    """Yield a client once so many workers of one thread each are there."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        file = str(Path(folder, "scheduler.json"))
        worker = "worker", "--nthreads", "1", "--no-nanny", "--local-directory", folder
        for role in [("scheduler", "--port", "0"), *[worker] * workers]:
            command = [sys.executable, "-m", "dask", *role, *_LOOPBACK, "--scheduler-file", file]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
        with Client(scheduler_file=file, timeout=_PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=_PATIENCE)
            yield client
