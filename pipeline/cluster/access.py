"""Ways to a Dask cluster: the caller's own client, or a connection of ours to a running scheduler."""

from __future__ import annotations

import asyncio
import contextlib
import json
import logging
import time
from collections.abc import AsyncIterator, Iterator
from pathlib import Path
from typing import Protocol

import dask.config
from dask.utils import parse_timedelta
from distributed import Client
from distributed.comm.addressing import parse_host_port

from solvers.runtime.errors import ClusterError, InputError

_PATIENCE = {"scheduler": 5.0, "workers": 10.0}
_DASK_PORT = 8786
_KNOCK_SECONDS = 2.0
_LONGEST_SCHEDULER_FILE = 1 << 24


def patience(what: str) -> float:
    """Return how many seconds to wait for the "scheduler" or for "workers", by Dask's configuration."""
    value = dask.config.get(f"netbrace.timeouts.{what}", _PATIENCE[what])
    with contextlib.suppress(ValueError, TypeError, KeyError, IndexError):
        if (seconds := float(parse_timedelta(value))) > 0:
            return seconds
    raise InputError(f"the Dask setting netbrace.timeouts.{what} must be a time such as 30s, not {value!r}")


class Access(Protocol):
    """Provides a client for the length of a run."""

    loop: asyncio.AbstractEventLoop | None
    """The running event loop that the client belongs to; None if it will take any."""
    worker_patience: float

    def connect(self) -> contextlib.AbstractAsyncContextManager[Client]: ...

    def tend(self) -> None:
        """Do what keeps the workers alive. It is called a few times a second."""


class Borrowed:
    """The caller's client, which stays open."""

    def __init__(self, client: Client) -> None:
        if not isinstance(client, Client):
            raise InputError(
                f"client must be a distributed.Client, not {type(client).__name__}; "
                "an address goes in scheduler="
            )
        if client.status != "running":
            raise ClusterError(f"the Dask client is {client.status}, not running")
        if client.asynchronous:
            raise InputError(
                "netbrace would block this asynchronous client's event loop; "
                "call it through asyncio.to_thread"
            )
        self._client = client
        self.loop: asyncio.AbstractEventLoop | None = client.loop.asyncio_loop  # type: ignore[union-attr]
        self.worker_patience = patience("workers")

    def connect(self) -> contextlib.AbstractAsyncContextManager[Client]:
        return contextlib.nullcontext(self._client)

    def tend(self) -> None:
        pass


class Remote:
    """A scheduler that is running already, named by its address or its scheduler file."""

    loop: asyncio.AbstractEventLoop | None = None

    def __init__(self, scheduler: str | Path) -> None:
        self._scheduler = scheduler
        self._patience, self.worker_patience = patience("scheduler"), patience("workers")

    @contextlib.asynccontextmanager
    async def connect(self) -> AsyncIterator[Client]:
        named = self._scheduler
        address = named if isinstance(named, str) else await _address_in(named, self._patience)
        logging.getLogger("netbrace").info(f"connecting to the Dask scheduler at {address}")
        with dask_silenced():
            async with connected(address, self._patience) as client:
                yield client

    def tend(self) -> None:
        pass


async def _address_in(file: Path, seconds: float) -> str:
    """Read a scheduler file. A scheduler that was started just now may not have written it yet."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            with file.open("rb") as opened:
                return str(json.loads(opened.read(_LONGEST_SCHEDULER_FILE))["address"])
        except FileNotFoundError:
            cause = "there is no such scheduler file, and an address looks like tcp://HOST:8786"
        except OSError as error:
            raise ClusterError(f"cannot read the scheduler file {file}: {error.strerror}") from None
        except (ValueError, KeyError, TypeError):
            cause = "it is no file that `dask scheduler --scheduler-file` wrote"
        if time.monotonic() >= deadline:
            raise ClusterError(f"cannot find the scheduler from {file}: {cause}")
        await asyncio.sleep(0.1)


@contextlib.contextmanager
def dask_silenced() -> Iterator[None]:
    """Mute the handler that Dask installs on import, unless the user has asked for its debugging output."""
    logger = logging.getLogger("distributed")
    handlers = [] if logger.isEnabledFor(logging.DEBUG) else list(logger.handlers)

    # A filter of this call's own, so that runs in several threads do not undo each other's.
    def nothing(_: logging.LogRecord) -> bool:
        return False

    for handler in handlers:
        handler.addFilter(nothing)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(nothing)


@contextlib.asynccontextmanager
async def connected(address: str, seconds: float) -> AsyncIterator[Client]:
    """Yield a client of the scheduler at `address`, which takes its TLS settings from Dask's own."""
    client = None
    try:
        try:
            client = Client(
                address, timeout=seconds, asynchronous=True, set_as_default=False, name="netbrace"
            )  # type: ignore[no-untyped-call]
            # Dask's timeout does not cover a port that accepts and then says nothing.
            await asyncio.wait_for(client, seconds + 1)
        except Exception as error:
            cause = await _why_not(address, seconds, error)
            raise ClusterError(f"cannot reach a Dask scheduler at {address}: {cause}") from error
        yield client
    finally:
        if client is not None:
            with contextlib.suppress(Exception):
                await asyncio.wait_for(client.close(), 0.5)  # type: ignore[no-untyped-call]


async def _why_not(address: str, seconds: float, error: BaseException) -> str:
    if isinstance(error, TypeError) and "ssl_context" in str(error):
        return "TLS needs certificates in Dask's settings under distributed.comm.tls"
    if not isinstance(error, OSError):
        return str(error) or type(error).__name__
    # Dask reports its last attempt, which its own deadline may have cut short. One more tells the cause.
    try:
        host, port = parse_host_port(address.rpartition("://")[2], _DASK_PORT)
        (await asyncio.wait_for(asyncio.open_connection(host, port), _KNOCK_SECONDS))[1].close()
    except ConnectionRefusedError:
        return "nothing listens there"
    except (OSError, ValueError, OverflowError) as reason:
        return f"{str(reason) or f'no answer in {seconds:g} s'}; check the host and the port"
    hint = "the certificates" if address.startswith("tls:") else "whether it needs tls://"
    told = error.strerror or f"the port is open, but no scheduler answered in {seconds:g} s"
    return f"{told}; check the port, and {hint}"
