"""Asking workers which netbrace and which Dask they run."""

from __future__ import annotations

import asyncio
import pickle
import pkgutil
from typing import Any

from pipeline.cluster.parcels import sealed
from pipeline.fingerprint import release


async def _ask(client: Any, call: bytes, workers: list[str] | None, seconds: float) -> list[tuple[str, Any]]:
    """Return each worker's answer or error. Those that cannot be reached are left out."""
    try:
        asking = client.run(pickle.loads, call, workers=workers, on_error="return")
        found = await asyncio.wait_for(asking, seconds)
    except OSError:
        return []
    return [(address, said) for address, said in sorted(found.items()) if not isinstance(said, OSError)]


async def other_netbrace(client: Any, workers: list[str] | None, seconds: float) -> list[str]:
    """Return a complaint for each worker whose netbrace is not the client's."""
    return [
        f"the worker {address} "
        + (f"has netbrace {theirs}" if isinstance(theirs, str) else f"cannot load netbrace ({theirs})")
        + f"; install netbrace {release()}, as the client has it, on every worker and restart them"
        for address, theirs in await _ask(client, sealed(release), workers, seconds)
        if theirs != release()
    ]


async def other_dask(client: Any, workers: list[str] | None, seconds: float) -> list[str]:
    """Return a complaint for each worker whose Dask is not the client's."""
    ours = pkgutil.resolve_name(name := "dask:__version__")
    return [
        f"the worker {address} has Dask {theirs}, and the client {ours}; install the same on both"
        for address, theirs in await _ask(client, sealed(pkgutil.resolve_name, name), workers, seconds)
        if isinstance(theirs, str) and theirs != ours
    ]
