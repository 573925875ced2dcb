"""Checks that turn what a user gave into an option's value, or say why it cannot be one."""

import numbers
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from solvers.runtime.errors import InputError

LARGEST_COUNT = 1_000_000


def whole_number(value: Any, name: str, least: int = 0, most: int = LARGEST_COUNT) -> int:
    """Return `value` as an int from `least` to `most`."""
    number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (number and least <= value <= most and value == int(value)):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def amount(value: Any, name: str, least: float = 0) -> float:
    """Return `value` as a finite float of `least` or more."""
    number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (number and least <= value <= sys.float_info.max):
        raise InputError(f"{name} must be a number of {least} or more, not {value!r}")
    return float(value)


def one_of(value: Any, name: str, choices: Sequence[str]) -> str:
    """Return `value` if it is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {', '.join(choices[:-1])} or {choices[-1]}, not {value!r}")
    return value


def path(value: Any, complaint: str) -> Path:
    """Return `value` as a path, with ~ expanded."""
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise InputError(f"{complaint}, not {value!r}")
    return Path(os.path.expanduser(value))
