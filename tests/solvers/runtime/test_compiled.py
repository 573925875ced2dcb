"""Kernels work whatever state their cache is in."""

import errno
import importlib.util
import sys

import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = """
from __future__ import annotations
from solvers.runtime.compiled import Kernel

def double(value: int) -> int:
    return 2 * value

double = Kernel(double)
"""


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (path := tmp_path / "doubling.py").write_text(SOURCE)

    def load():
        spec = importlib.util.spec_from_file_location("doubling", path)
        monkeypatch.setitem(sys.modules, "doubling", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.double

    return load


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:40], lambda old: b"\xff" * 99])
def test_a_damaged_cache_is_replaced(fresh_kernel, tmp_path, suffix, damage):
    assert fresh_kernel()(2) == 4
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert fresh_kernel()(3) == 6
    assert fresh_kernel().ready()


def test_a_cache_that_cannot_be_written_is_done_without(fresh_kernel, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert fresh_kernel()(4) == 8
    assert not fresh_kernel().ready()
