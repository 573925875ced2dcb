"""What travels between client and workers: bytes, which Dask's scheduler passes on unopened."""

from __future__ import annotations

import io
import pickle
import zlib
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import cloudpickle

from solvers.graph.network import Network


@attrs.frozen(eq=False)
class Parcel:
    """An object without its networks, which a worker is sent separately and once."""

    content: bytes
    networks: Mapping[str, Network]
    """By digest."""


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.networks: dict[str, Network] = {}

    def persistent_id(self, value: object) -> str | None:
        if not isinstance(value, Network):
            return None
        self.networks[value.digest] = value
        return value.digest


class _Unpacker(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, network: Callable[[str], Network]) -> None:
        super().__init__(file)
        self._network = network

    def persistent_load(self, digest: str) -> Network:
        return self._network(digest)


def pack(value: object) -> Parcel:
    packer = _Packer(file := io.BytesIO())
    packer.dump(value)
    # Degree bounds and guarantees have a number per node, mostly the same one.
    return Parcel(zlib.compress(file.getvalue(), 1), packer.networks)


def unpack(content: bytes, network: Callable[[str], Network]) -> Any:
    """Return what was packed, with `network(digest)` for each of its networks."""
    return _Unpacker(io.BytesIO(zlib.decompress(content)), network).load()


@attrs.frozen
class _Call:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def sealed(function: Callable[..., Any], *arguments: Any) -> bytes:
    """Return bytes for which `pickle.loads` makes the call.

    The scheduler opens every task that it is given. A task that is only `pickle.loads` and bytes needs
    no netbrace there, and on a worker without netbrace it fails as an ordinary task does.
    """
    return pickle.dumps(_Call(function, arguments))
