"""A cluster for one run: Dask's scheduler in this process, and a child process for each worker.

`LocalCluster` starts workers through `multiprocessing`, which imports the user's script again in each
and so needs a `__main__` guard. These are plain subprocesses.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import logging
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator
from pathlib import Path

import dask.config
from distributed import Client, Scheduler, Security

from pipeline.cluster import process
from pipeline.cluster.access import connected, dask_silenced
from solvers.runtime.errors import ClusterError

_DASHBOARD_PORT = 8787
_START_SECONDS = 60.0
_SETTINGS = {
    # A long subproblem may wait behind another; an idle worker should take it over soon.
    "distributed.scheduler.work-stealing-interval": "100ms",
    "distributed.scheduler.active-memory-manager.start": False,
    "distributed.scheduler.idle-timeout": None,
    # A closed laptop or a Ctrl-Z is no dead worker, and dead children are noticed directly.
    "distributed.scheduler.worker-ttl": None,
    "distributed.worker.profile.enabled": False,
    "distributed.worker.http.routes": [],
    "distributed.admin.system-monitor.gil.enabled": False,
}
# These take a few percent of a core in every process, and only the dashboard shows what they gather.
_UNWATCHED = {
    "distributed.scheduler.http.routes": [],
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
}
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Local:
    """So many single-threaded workers on loopback. One that dies is replaced."""

    loop: asyncio.AbstractEventLoop | None = None
    worker_patience = _START_SECONDS

    def __init__(self, workers: int, dashboard: bool) -> None:
        self._count, self._dashboard = workers, dashboard
        self._children: list[subprocess.Popen[bytes]] = []
        self._folder, self._address, self._settings = Path(), "", "{}"

    @contextlib.asynccontextmanager
    async def connect(self) -> AsyncIterator[Client]:
        async with contextlib.AsyncExitStack() as stack:
            stack.enter_context(dask_silenced())
            try:
                self._folder = Path(tempfile.mkdtemp(prefix="netbrace-"))
                stack.callback(shutil.rmtree, self._folder, ignore_errors=True)
                scheduler = self._scheduler()
                stack.push_async_callback(_close, scheduler)
                await scheduler
                stack.callback(self._kill)
                self._address = scheduler.address
                for slot in range(self._count):
                    self._children.append(self._start(slot))
            except Exception as error:
                raise ClusterError(f"cannot start local workers: {error.__cause__ or error}") from error
            if self._dashboard:
                link = f"http://{process.LOOPBACK}:{scheduler.services['dashboard'].port}/status"
                logging.getLogger("netbrace").info(f"dashboard: {link}")
            yield await stack.enter_async_context(connected(self._address, _START_SECONDS))

    def _scheduler(self) -> Scheduler:
        with dask.config.set(_SETTINGS | ({} if self._dashboard else _UNWATCHED)):
            self._settings = json.dumps({"distributed": dask.config.get("distributed")}, default=str)
            scheduler = Scheduler(
                host=process.LOOPBACK,
                port=0,
                local_directory=str(self._folder),
                protocol="tls" if Security().require_encryption else "tcp",  # type: ignore[no-untyped-call]
                dashboard=self._dashboard,
                dashboard_address=f"{process.LOOPBACK}:{_DASHBOARD_PORT if self._dashboard else 0}",
            )
        if not self._dashboard:
            scheduler.http_server.stop()
        return scheduler

    def _start(self, slot: int) -> subprocess.Popen[bytes]:
        # The child imports what we import, and nothing else from the working folder.
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
        with self._log(slot).open("wb") as log:
            return subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    process.__name__,
                    self._address,
                    str(self._folder),
                    str(os.getpid()),
                ],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | _ONE_THREAD | {"PYTHONPATH": path, process.SETTINGS: self._settings},
                # Ctrl-C is for the client, which still wants the workers' best so far.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    def _log(self, slot: int) -> Path:
        return self._folder / f"worker-{slot}.log"

    def tend(self) -> None:
        for slot, child in enumerate(self._children):
            if child.poll() == process.CANNOT_START:
                said = self._log(slot).read_text(errors="replace").strip().rpartition("\n")[2]
                raise ClusterError(f"a local worker cannot start: {said}")
            if child.returncode is not None:
                logging.getLogger("netbrace").info(f"a worker ended (code {child.returncode}); replacing it")
                child.communicate()
                self._children[slot] = self._start(slot)

    def _kill(self) -> None:
        for child in self._children:
            child.kill()
        for child in self._children:
            child.communicate()


async def _close(scheduler: Scheduler) -> None:
    with contextlib.suppress(Exception):
        await asyncio.wait_for(scheduler.close(), 1)
