"""The bytes of an input, from a file or standard input."""

from __future__ import annotations

import contextlib
import functools
import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING

import attrs

from netbrace.model.quoting import quoted, suggestion
from netbrace.reading import limits
from netbrace.reading.options import FilePath
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.decoding import decode
from solvers.runtime.errors import InputError

if TYPE_CHECKING:
    from zipfile import ZipFile

_CHUNK = 1 << 24


@attrs.frozen(slots=False)
class Source:
    """An input's content, and the name by which messages call it."""

    name: str
    data: bytes = attrs.field(repr=False)
    """Empty for a folder."""
    path: Path | None = None
    """Where just these bytes lie; None for standard input and for what was unpacked."""

    @classmethod
    def open(cls, path: FilePath) -> Source:
        """Read a file, or standard input for "-". What is gzipped is unpacked; a folder is only noted."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not {quoted(path)}")
        name = "standard input" if path == "-" else os.fspath(path)
        home = None if path == "-" else Path(path)
        try:
            if home and name and home.is_dir():
                return cls(name, b"", home)
            data = _drain(sys.stdin.buffer, name) if path == "-" else _file(Path(path), name)
            if data.startswith(b"\x1f\x8b"):
                data, home = _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), name), None
        except InputError:
            raise
        except FileNotFoundError:
            raise InputError(f"{name}: no such file{_similar_file(Path(path))}") from None
        except (OSError, EOFError, ValueError, zlib.error) as error:
            raise InputError(f"{name}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
        return cls(name, data, home)

    @property
    def stem(self) -> str:
        """The name without its folder and extension."""
        return Path(self.name.removesuffix(".gz")).stem

    @functools.cached_property
    def is_folder(self) -> bool:
        """Whether this is a folder."""
        return not self.data and self.path is not None and self.path.is_dir()

    @property
    def is_archive(self) -> bool:
        """Whether this is a zip archive."""
        return self.data.startswith(b"PK\x03\x04")

    @property
    def is_workbook(self) -> bool:
        """Whether this is one of the two containers that workbooks come in."""
        return self.is_archive or self.data.startswith(b"\xd0\xcf\x11\xe0")

    @functools.cached_property
    def members(self) -> tuple[str, ...]:
        """The names of the files in an archive, or directly in a folder."""
        with self._unpacking():
            if self.path and self.is_folder:
                return tuple(sorted(entry.name for entry in os.scandir(self.path) if entry.is_file()))
            if not self.is_archive:
                return ()
            files = [entry for entry in self._archive().infolist() if not entry.is_dir()]
        # zipfile never hands out more of a member than the size that is stated here.
        limits.enforce(sum(entry.file_size for entry in files), limits.BYTES, "unpacked bytes", self.name)
        return tuple(entry.filename for entry in files)

    def member(self, name: str) -> Source:
        """Return one of the members."""
        if name not in self.members:
            raise InputError(f"{self.name}: there is no {quoted(name)} in it")
        if self.path and self.is_folder:
            return Source.open(self.path / name)
        with self._unpacking(), self._archive().open(name) as stream:
            return Source(f"{self.name}/{name}", _drain(stream, self.name))

    def text(self, encoding: str | None = None, remarks: Remarks | None = None) -> str:
        """Return the content as text in which every line ends in a line feed."""
        if self.is_folder:
            raise InputError(f"{self.name}: this is a folder of no known format; name a file in it")
        return decode(self.data, self.name, encoding, remarks or Remarks())

    def _archive(self) -> ZipFile:
        from zipfile import ZipFile  # Slow to import, and most inputs are no archives.

        return ZipFile(io.BytesIO(self.data))

    @contextlib.contextmanager
    def _unpacking(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # A damaged archive surfaces as almost any type of error.
            cause = str(error).partition("\n")[0][:100] or type(error).__name__
            kind = "folder" if self.is_folder else "archive or workbook"
            raise InputError(f"{self.name}: not a readable {kind} ({cause})") from None


def _file(path: Path, name: str) -> bytes:
    limits.enforce(path.stat().st_size, limits.BYTES, "bytes", name)
    with path.open("rb") as stream:
        return _drain(stream, name)


def _drain(stream: io.BufferedIOBase | IO[bytes], name: str) -> bytes:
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
