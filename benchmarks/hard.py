"""Relays, forests and mixed needs, on which the LP of cuts is slow or its bound weak."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

import netbrace
from benchmarks.measuring import table, verdict
from benchmarks.networks import DATA, near_links
from netbrace import Problem

TIME_LIMIT, GAP = 20, 0.03


class Case(NamedTuple):
    name: str
    network: nx.Graph | netbrace.Topology
    problem: Problem
    first_release: str = ""
    """The gap that was recorded for the first release, which had only the LP of cuts."""
    best_effort: bool = False


def _terminals(sites: int, count: int, k: int, before: str = "", seed: int = 0, kind: str = "node") -> Case:
    problem = Problem(k=k, terminals=range(count), max_degree=k + 1, connectivity=kind)
    name = f"{count} terminals of {sites:,} sites, k = {k}" + f", {kind}, seed {seed}" * bool(seed)
    return Case(name, near_links(sites, seed), problem, before)


def _pairs(sites: int, count: int, k: int, before: str) -> Case:
    problem = Problem(requirements=[(v, v + count, k) for v in range(count)], max_degree=3)
    return Case(f"{count} pairs among {sites:,} sites, k = {k}", near_links(sites), problem, before)


def _mixed(sites: int, k: int, before: str) -> Case:
    needs = [(0, v, k if 5 * v < sites else 1) for v in range(1, sites)]
    name = f"{sites:,} sites, a fifth with {k} paths to a hub and the others with 1"
    return Case(name, near_links(sites), Problem(requirements=needs, max_degree=k + 1), before)


def _cases() -> Iterator[Case]:
    yield _terminals(200, 20, 3, "2.3% in 30 s")
    yield _terminals(1000, 100, 2, "0.5% in 21 s")
    yield _terminals(1000, 50, 3, "13.2% in 30 s")
    yield _terminals(1000, 50, 3, seed=1, kind="element")
    yield _terminals(1000, 200, 3, "4.0% in 30 s")
    yield _pairs(200, 10, 1, "4.6% in 30 s")
    yield _pairs(1000, 30, 1, "52% in 20 s")
    yield _pairs(1000, 10, 2, "0.0% in 14 s")
    yield _mixed(1000, 2, "0.7% in 28 s")
    yield _mixed(200, 3, "7.1% in 29 s")
    yield _mixed(300, 3, "8% in 20 s")
    if (path := DATA / "data" / "vienna" / "I052.gr").exists():
        yield Case("Vienna I052, k = 2, best effort", netbrace.read(path), Problem(k=2), "14% in 20 s", True)


def _row(case: Case) -> tuple[object, ...]:
    design = netbrace.solve(case.network, case.problem, time_limit=TIME_LIMIT, best_effort=case.best_effort)
    met = design.status in ("optimal", "feasible") and design.gap <= GAP
    figures = design.status, f"{design.gap:.2%}", f"{design.seconds:.1f}"
    return case.name, *figures, case.first_release, f"{GAP:.0%}", verdict(met)


def run() -> str:
    """Return the Markdown table."""
    netbrace.solve(near_links(100), Problem(k=3, terminals=range(10)), improve=0)
    return table(("input", "status", "gap", "seconds", "first release", "target", ""), map(_row, _cases()))
