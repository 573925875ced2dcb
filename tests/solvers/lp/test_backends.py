import ctypes
import os

import mip
import pytest

import netbrace
from tests.cases import plane


@pytest.mark.skipif(os.name != "posix", reason="Windows has no variable for C's standard output")
@pytest.mark.parametrize("method", ["exact", "paper"])
def test_cbc_prints_nothing_and_swallows_nothing(method, capfd, monkeypatch):
    optimize, solves = mip.Model.optimize, []

    def while_the_host_prints(model, **options):
        solves.append(os.write(1, b"."))
        return optimize(model, **options)

    monkeypatch.setattr(mip.Model, "optimize", while_the_host_prints)
    netbrace.solve(plane(30), netbrace.Problem(k=3, max_degree=4), method=method, backend="cbc")
    ctypes.CDLL(None).fflush(None)
    assert solves
    assert capfd.readouterr() == ("." * len(solves), "")
