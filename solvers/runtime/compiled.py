"""Numba compilation: one signature per kernel, read from its annotations and cached on disk.

A fixed signature means that a kernel is compiled once, whether its arrays are writable or,
like those that Dask delivers, read-only.
"""

from __future__ import annotations

import contextlib
import functools
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core import event
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])
Compiled = TypeVar("Compiled")

_TYPES = {
    "int": types.int64,
    "float": types.float64,
    "bool": types.boolean,
    "Ints": types.Array(types.int64, 1, "C", readonly=True),
    "Floats": types.Array(types.float64, 1, "C", readonly=True),
    "Flags": types.Array(types.boolean, 1, "C", readonly=True),
    "Points": types.Array(types.float64, 2, "C", readonly=True),
    "IntsOut": types.Array(types.int64, 1, "C"),
    "FloatsOut": types.Array(types.float64, 1, "C"),
    "Lanes": types.Array(types.float32, 2, "C"),
}
_LOADING = threading.RLock()
KERNELS: list[Kernel] = []


def _numba_type(annotation: Any, scope: dict[str, Any]) -> Any:
    name = getattr(annotation, "__forward_arg__", annotation)
    if name in _TYPES:
        return _TYPES[name]
    record = scope[name]
    scope = vars(sys.modules[record.__module__])
    fields = [_numba_type(field, scope) for field in record.__annotations__.values()]
    # Numba does not convert between records, so theirs are the writable arrays that we build.
    fields = [field.copy(readonly=False) if isinstance(field, types.Array) else field for field in fields]
    return types.BaseTuple.from_types(fields, record)


def cached(build: Callable[[bool], Compiled], function: Callable[..., Any]) -> Compiled:
    """Return `build(True)`, which compiles `function` with Numba's disk cache, wherever that can work."""
    if cache := _cache_of(function):
        for _ in range(2):
            try:
                return build(True)
            except _NotCached:
                raise
            except Exception:
                # The cache is damaged, or its disk is full. Any other error comes again below.
                with contextlib.suppress(OSError):
                    cache.flush()
    return build(False)


def _cache_of(function: Callable[..., Any]) -> Any:
    with contextlib.suppress(RuntimeError):
        return FunctionCache(function)
    # Neither the install nor the home folder is writable. The cache holds code, so only a
    # folder that is the user's alone will do.
    with contextlib.suppress(OSError, AttributeError, RuntimeError):
        folder = os.path.join(tempfile.gettempdir(), f"netbrace-{os.getuid()}")
        os.makedirs(folder, mode=0o700, exist_ok=True)
        status = os.lstat(folder)
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            numba.config.CACHE_DIR = folder
            return FunctionCache(function)
    return None


class _NotCached(Exception):
    pass


class _Refusal(event.Listener):  # type: ignore[misc]
    """Ends any compilation that the thread which made it starts."""

    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, _: Any) -> None:
        if threading.current_thread() is self._thread:
            raise _NotCached

    def on_end(self, _: Any) -> None:
        pass


class Kernel:
    """A function that is compiled, or loaded from the cache, when it is first called."""

    def __init__(self, function: Callable[..., Any], *, fastmath: bool = False) -> None:
        self._function, self._fastmath = function, fastmath
        self._compiled: Callable[..., Any] | None = None
        self.module = function.__module__
        functools.update_wrapper(self, function)

    def ready(self) -> bool:
        """Load the function if that takes no compilation; tell whether it did."""
        with contextlib.suppress(_NotCached), event.install_listener("numba:compile", _Refusal()):
            self.load()
        return self._compiled is not None

    def load(self) -> Callable[..., Any]:
        """Return the compiled function."""
        with _LOADING:
            if self._compiled is None:
                self._compiled = cached(self._compile, self._function)
            return self._compiled

    def _compile(self, cache: bool) -> Callable[..., Any]:
        function = self._function
        names = [a for name, a in function.__annotations__.items() if name != "return"]
        dispatcher = numba.njit(nogil=True, error_model="numpy", cache=cache, fastmath=self._fastmath)(
            function
        )
        dispatcher.compile(tuple(_numba_type(name, function.__globals__) for name in names))
        dispatcher.disable_compile()
        return cast(Callable[..., Any], dispatcher)

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self.load())(*arguments)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL."""
    KERNELS.append(Kernel(function))
    return cast(Function, KERNELS[-1])


def summing_kernel(function: Function) -> Function:
    """Compile a kernel on finite numbers whose sums may be reordered, so that they use vector units."""
    KERNELS.append(Kernel(function, fastmath=True))
    return cast(Function, KERNELS[-1])


def step(function: Function) -> Function:
    """Compile a function that only kernels call."""
    dispatcher = numba.njit(error_model="numpy", no_cfunc_wrapper=True, no_cpython_wrapper=True)(function)
    # Numba would compile it again for every constant that a caller passes.
    typed = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: typed(tuple(map(types.unliteral, args)), kws)
    return cast(Function, dispatcher)
