"""A local worker: `python -m pipeline.cluster.process ADDRESS FOLDER`. It ends with its standard input."""

from __future__ import annotations

import asyncio
import json
import os
import shutil
import sys
import threading
import traceback

LOOPBACK = "127.0.0.1"
SETTINGS = "NETBRACE_WORKER_SETTINGS"
"""The variable that holds the client's Dask configuration."""
CANNOT_START = 78
"""The exit code that tells the client not to try again."""


def _end_with_parent(folder: str) -> None:
    """The system closes the parent's end of the pipe however the parent dies."""
    while os.read(0, 1):
        pass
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
    # A subproblem that still runs would keep the interpreter from exiting.
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, args=(sys.argv[2],), daemon=True).start()
    asyncio.run(_serve(*sys.argv[1:]))
