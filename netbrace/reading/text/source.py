"""The bytes of an input, from a file or standard input."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from pathlib import Path
from typing import BinaryIO

import attrs

from netbrace.model.quoting import quoted, suggestion
from netbrace.reading import limits
from netbrace.reading.options import FilePath
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.decoding import decode
from solvers.runtime.errors import InputError

_CHUNK = 1 << 24


@attrs.frozen
class Source:
    """An input's content, and the name by which messages call it."""

    name: str
    data: bytes = attrs.field(repr=False)

    @classmethod
    def open(cls, path: FilePath) -> Source:
        """Read a file, or standard input for "-". What is gzipped is unpacked."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not {quoted(path)}")
        name = "standard input" if path == "-" else os.fspath(path)
        try:
            data = _drain(sys.stdin.buffer, name) if path == "-" else _file(Path(path), name)
            if data.startswith(b"\x1f\x8b"):
                data = _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
        except InputError:
            raise
        except FileNotFoundError:
            raise InputError(f"{name}: no such file{_similar_file(Path(path))}") from None
        except (OSError, EOFError, ValueError, zlib.error) as error:
            raise InputError(f"{name}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
        return cls(name, data)

    @property
    def stem(self) -> str:
        """The name without its folder and extension."""
        return Path(self.name.removesuffix(".gz")).stem

    @property
    def is_workbook(self) -> bool:
        """Whether this is a zip archive, as every xlsx file is."""
        return self.data.startswith(b"PK\x03\x04")

    def text(self, encoding: str | None = None, remarks: Remarks | None = None) -> str:
        """Return the content as text in which every line ends in a line feed."""
        return decode(self.data, self.name, encoding, remarks or Remarks())


def _file(path: Path, name: str) -> bytes:
    limits.enforce(path.stat().st_size, limits.BYTES, "bytes", name)
    with path.open("rb") as stream:
        return _drain(stream, name)


def _drain(stream: io.BufferedIOBase | BinaryIO, name: str) -> bytes:
    # A pipe or a compressed stream does not tell its size beforehand.
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        limits.enforce(size, limits.BYTES, "bytes", name)
        chunks.append(chunk)
    return b"".join(chunks)


def _similar_file(path: Path) -> str:
    try:
        return suggestion(path.name, os.listdir(path.parent))
    except OSError:
        return ""
