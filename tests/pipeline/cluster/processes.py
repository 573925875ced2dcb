"""Real `dask scheduler` and `dask worker` processes on loopback."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[3]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def eventually(condition, what):
    """Return the condition's value once it holds. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, f"never happened: {what}"
        time.sleep(0.02)
    return value


def environment(*first):
    """Put the checkout on a child's path, so that it finds the probes."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [*first, ROOT]))}


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Processes:
    """A scheduler, and the workers that are added to it."""

    def __init__(self, folder, *first):
        self.folder, self.file, self._started = folder, folder / "scheduler.json", []
        self.scheduler = self._dask(first, "scheduler", "--port", "0")

    def add_worker(self, *first):
        """Start a worker that imports from the folders `first` before any other."""
        return self._dask(first, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", self.folder)

    def _dask(self, first, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", self.file]
        with (self.folder / "log").open("ab") as log:
            started = subprocess.Popen(
                command, env=environment(*first), cwd=self.folder, stdout=log, stderr=log
            )
        self._started.append(started)
        return started

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._started:
            process.kill()
            process.wait()
