"""Proofs on 1,000 random sites, and what it costs to kill a proof half-way and resume it."""

from __future__ import annotations

import multiprocessing
import tempfile
import time
from collections.abc import Iterator

import netbrace
from benchmarks.measuring import Row, in_own_process, measured, timed
from benchmarks.networks import random_sites

SITES, LIMIT = 1000, 60
_RESUMED = 3, 0
"""The k and the seed of the proof that is killed."""


def _prove(k: int, seed: int, **options: object) -> tuple[netbrace.Design, float]:
    problem = netbrace.Problem(k=k, max_degree=k + 1)
    return timed(netbrace.solve, random_sites(SITES, seed), problem, method="exact", **options)


def _warm_up() -> None:
    netbrace.solve(random_sites(200), netbrace.Problem(k=3, max_degree=4), method="exact")


def proofs() -> Iterator[Row]:
    for k in (2, 3):
        for seed in range(5):
            design, seconds = _prove(k, seed, time_limit=LIMIT)
            yield f"k = {k}, seed {seed}", design.status, f"{design.gap:.3%}", f"{seconds:.1f}"


def _stored(folder: str, began: multiprocessing.synchronize.Event | None = None) -> tuple[float, float]:
    _warm_up()
    if began:
        began.set()
    design, seconds = _prove(*_RESUMED, checkpoint=folder)
    return design.cost, seconds


def resumed() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as unbroken, tempfile.TemporaryDirectory() as broken:
        optimum, whole = in_own_process(_stored, unbroken)
        context = multiprocessing.get_context("spawn")
        began = context.Event()
        process = context.Process(target=_stored, args=(broken, began))
        process.start()
        began.wait()
        time.sleep(whole / 2)
        process.kill()
        process.join()
        cost, rest = in_own_process(_stored, broken)
    if cost != optimum:
        raise RuntimeError("the resumed proof has another optimum")
    total = whole / 2 + rest
    name = "k = {}, seed {}, killed half-way and resumed".format(*_RESUMED)
    yield name, "optimal", "", f"{total:.1f} in all: {total / whole:.2f} times the unbroken {whole:.1f}"


def run() -> str:
    """Return the Markdown table."""
    _warm_up()
    return measured((f"`exact`, {SITES:,} sites", "status", "gap", "seconds"), proofs, resumed)
