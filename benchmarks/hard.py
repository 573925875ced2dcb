"""Relays, forests and mixed needs, on which the LP of cuts is slow or its bound weak."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

import netbrace
from benchmarks.measuring import Row, measured
from benchmarks.networks import DATA, near_links
from netbrace import Problem

TIME_LIMIT = 20


class Case(NamedTuple):
    name: str
    network: nx.Graph | netbrace.Topology
    problem: Problem
    best_effort: bool = False


def _terminals(sites: int, count: int, k: int, seed: int = 0, kind: str = "node") -> Case:
    problem = Problem(k=k, terminals=range(count), max_degree=k + 1, connectivity=kind)
    name = f"{count} terminals of {sites:,} sites, k = {k}" + f", {kind}, seed {seed}" * bool(seed)
    return Case(name, near_links(sites, seed), problem)


def _pairs(sites: int, count: int, k: int) -> Case:
    problem = Problem(requirements=[(v, v + count, k) for v in range(count)], max_degree=3)
    return Case(f"{count} pairs among {sites:,} sites, k = {k}", near_links(sites), problem)


def _mixed(sites: int, k: int) -> Case:
    needs = [(0, v, k if 5 * v < sites else 1) for v in range(1, sites)]
    name = f"{sites:,} sites, a fifth with {k} paths to a hub and the others with 1"
    return Case(name, near_links(sites), Problem(requirements=needs, max_degree=k + 1))


def _cases() -> Iterator[Case]:
    yield _terminals(200, 20, 3)
    yield _terminals(1000, 100, 2)
    yield _terminals(1000, 50, 3)
    yield _terminals(1000, 50, 3, seed=1, kind="element")
    yield _terminals(1000, 200, 3)
    yield _pairs(200, 10, 1)
    yield _pairs(1000, 30, 1)
    yield _pairs(1000, 10, 2)
    yield _mixed(1000, 2)
    yield _mixed(200, 3)
    yield _mixed(300, 3)
    if (path := DATA / "data" / "vienna" / "I052.gr").exists():
        yield Case("Vienna I052, k = 2, best effort", netbrace.read(path), Problem(k=2), best_effort=True)


def _row(case: Case) -> Row:
    design = netbrace.solve(case.network, case.problem, time_limit=TIME_LIMIT, best_effort=case.best_effort)
    return case.name, design.status, f"{design.gap:.2%}", f"{design.seconds:.1f}"


def run() -> str:
    """Return the Markdown table."""
    netbrace.solve(near_links(100), Problem(k=3, terminals=range(10)), improve=0)
    return measured(("input", "status", "gap", "seconds"), lambda: map(_row, _cases()))
