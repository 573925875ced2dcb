"""A local worker: `python -m pipeline.cluster.process ADDRESS FOLDER CLIENT_PID`. It ends with its client."""

from __future__ import annotations

import asyncio
import contextlib
import json
import os
import shutil
import sys
import threading
import time
import traceback

import psutil

LOOPBACK = "127.0.0.1"
SETTINGS = "NETBRACE_WORKER_SETTINGS"
"""The variable that holds the client's Dask configuration."""
CANNOT_START = 78
"""The exit code that tells the client not to try again."""
_WATCH_SECONDS = 0.2


def _end_with_client(folder: str, pid: int) -> None:
    """Wait for the client's process to end, however it dies.

    Waiting on a pipe would be neater, but on Windows a pending read of the standard input blocks the
    loading of NumPy's and SciPy's libraries.
    """
    with contextlib.suppress(psutil.NoSuchProcess):
        client = psutil.Process(pid)
        while client.is_running() and client.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


async def _serve(address: str, folder: str) -> None:
    try:
        import dask.config
        from distributed import Worker

        import pipeline.cluster.worker  # noqa: F401  (a worker that has joined is ready to solve)
        from solvers.warm_up import warm_up

        dask.config.update(dask.config.config, json.loads(os.environ.pop(SETTINGS)))
        warm_up()
        # Dask would pause a worker at its share of the memory, and one large subproblem may need more.
        worker = await Worker(address, host=LOOPBACK, nthreads=1, memory_limit=0, local_directory=folder)
        worker.http_server.stop()
    except Exception:
        traceback.print_exc()
        os._exit(CANNOT_START)
    await worker.finished()
    # If the client was killed, the thread that watches it has yet to remove the folder.
    await asyncio.sleep(5 * _WATCH_SECONDS)
    # A subproblem that still runs would keep the interpreter from exiting.
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_client, args=(sys.argv[2], int(sys.argv[3])), daemon=True).start()
    asyncio.run(_serve(*sys.argv[1:3]))
