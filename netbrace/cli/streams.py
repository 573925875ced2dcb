"""Standard output and standard error, either of which may be closed or lead to a full disk."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import shutil
import sys
from collections.abc import Iterator
from typing import TextIO

from netbrace.model.phrases import shown
from netbrace.model.screen import folded
from solvers.runtime.errors import InputError


def say(message: str) -> None:
    """Write a line to standard error."""
    write_error(f"netbrace: {shown(message)}\n")


def write_error(text: str) -> None:
    """Write to standard error. A run does not fail because its messages cannot be written."""
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)


def show(text: str) -> None:
    """Print a command's result, or raise InputError with the reason why it cannot be."""
    with _writing_output():
        print(text, flush=True)


def show_rows(text: str) -> None:
    """Print a summary. A terminal gets long lines broken between words, and a pipe gets them whole."""
    if sys.stdout.isatty():
        columns = shutil.get_terminal_size().columns
        text = "\n".join(part for line in text.split("\n") for part in folded(line, columns))
    show(text)


@contextlib.contextmanager
def standard_streams() -> Iterator[None]:
    """Make both streams safe to write to, and see to it that what was printed has arrived."""
    # A closed stream's number must not pass to the next file that is opened: a library may write to it.
    if sys.stdout is None:
        sys.stdout = open(_null_at(1, os.O_RDONLY), "w")  # noqa: SIM115
    if sys.stderr is None:
        sys.stderr = open(_null_at(2, os.O_WRONLY), "w")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        yield
    finally:
        with _writing_output():
            sys.stdout.flush()


@contextlib.contextmanager
def _writing_output() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        _discard(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        cause = "it is closed" if error.errno == errno.EBADF else (error.strerror or str(error)).lower()
        raise InputError(f"cannot write to standard output: {cause}") from None


def _discard(stream: TextIO) -> None:
    """Send what is left of a broken stream nowhere, so that Python does not complain of it on exit."""
    with contextlib.suppress(OSError):
        _null_at(stream.fileno(), os.O_WRONLY)


def _null_at(number: int, mode: int) -> int:
    null = os.open(os.devnull, mode)
    if null != number:
        os.dup2(null, number)
        os.close(null)
    return number
