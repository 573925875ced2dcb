"""Who needs how many paths: a problem's names resolved, and its requirement on nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

import attrs
import numpy as np

from netbrace.model.problem import Problem, Triples
from netbrace.model.topology import Topology
from netbrace.options.checks import LARGEST_COUNT
from netbrace.options.problem import DEFAULT_K
from solvers.graph.requirement import Group, Requirement
from solvers.runtime.arrays import Ints, ints, union, without
from solvers.runtime.clock import Clock
from solvers.runtime.errors import InputError

_ROWS_PER_LOOK_AT_THE_CLOCK = 50_000
_Rows = tuple[tuple[Hashable, Hashable, int], ...]


@attrs.frozen(eq=False)
class Needs:
    """A problem with its defaults filled in and its sites named as the topology does, and what it asks."""

    problem: Problem
    requirement: Requirement
    hubs: Ints


def merged(topology: Topology, given: Problem | None) -> Problem:
    """Return the topology's own problem with the fields that `given` sets replaced, and then the defaults."""
    if not isinstance(given, Problem | None):
        raise InputError(f"the problem must be a netbrace.Problem, not {type(given).__name__}")
    problem = (given or Problem()).over(topology.problem)
    k = (problem.k or DEFAULT_K) if problem.requirements is None else None
    return attrs.evolve(problem, k=k, connectivity=problem.connectivity or "node")


def needs_of(topology: Topology, problem: Problem, clock: Clock) -> Needs:
    """Resolve the names of a merged problem. Raise Stopped if the clock stops among its requirements."""

    def named(positions: Ints) -> list[Hashable]:
        return [topology.sites[v] for v in positions.tolist()]

    if problem.terminals == () and problem.requirements is None:
        raise InputError("the list of terminals is empty; leave it out to connect all sites")
    terminals, hubs = _found(topology, problem.terminals, "terminal"), _found(topology, problem.hubs, "hub")
    root = _found(topology, None if problem.root is None else [problem.root], "root")
    problem = attrs.evolve(
        problem,
        terminals=problem.terminals and named(terminals),
        hubs=problem.hubs and named(hubs),
        root=named(root)[0] if len(root) else None,
    )
    count, directed = len(topology.sites), topology.directed
    shared, element = np.full(count, problem.connectivity == "edge"), problem.connectivity == "element"
    if problem.requirements is not None:
        rows, (source, target, paths) = _listed_pairs(topology, problem.requirements, clock)
        shared[np.concatenate([terminals, source, target])] |= element
        requirement = Requirement.between(directed, shared, source, target, paths)
        return Needs(attrs.evolve(problem, requirements=rows), requirement, hubs)

    k, sources = _paths_by_site(topology, problem), union(root, hubs)
    members = np.arange(count) if problem.terminals is None else union(terminals)
    members = without(members[k[members] > 0], sources)
    shared[union(members, sources)] |= element
    if len(sources):
        return Needs(problem, Requirement.between(directed, shared, sources[0], members, k[members]), hubs)
    # A pair needs the smaller of its two numbers, so it is in the groups of that level and all below.
    groups = (Group(level, members[k[members] >= level]) for level in union(k[members]).tolist())
    return Needs(problem, Requirement(directed, shared, tuple(g for g in groups if len(g.members) > 1)), hubs)


def out_of_reach(topology: Topology, needs: Needs) -> int | None:
    """Return a number of paths that no site can have from the hubs; None without hubs."""
    if not len(needs.hubs):
        return None
    if needs.problem.connectivity == "node":
        return len(needs.hubs) + 1
    listed = np.bincount(np.concatenate([topology.source, topology.target])).max(initial=0)
    return int(listed) + len(topology.sites) * topology.all_pairs + 1


def idle_options(problem: Problem, given: Problem | None) -> Iterator[str]:
    """Yield a warning for each field that the user set to no effect."""
    if problem.requirements is None or given is None:
        return
    if given.k is not None and any(k != given.k for _, _, k in problem.requirements):
        yield f"each requirement has its own k, which k = {given.k} does not change"
    if given.terminals and problem.connectivity != "element":
        yield "beside requirements, terminals matter only for element connectivity"


def _found(topology: Topology, names: Iterable[Hashable] | None, role: str) -> Ints:
    return ints([topology.find(name, role) for name in names or ()])


def _paths_by_site(topology: Topology, problem: Problem) -> Ints:
    if problem.site_k is None:
        return np.full(len(topology.sites), problem.k)
    own = topology.site_numbers(problem.site_k, "--site-k")
    own = np.where(np.isnan(own), problem.k or DEFAULT_K, own)
    for v in np.flatnonzero((own < 0) | (own > LARGEST_COUNT) | (np.floor(own) < own))[:1].tolist():
        raise InputError(
            f"{topology.site_place(v)}: {problem.site_k!r} of site {topology.sites[v]!r} must be "
            f"a whole number of paths from 0 to {LARGEST_COUNT:,}, not {own[v]:.12g}"
        )
    return own.astype(np.int64)


def _listed_pairs(topology: Topology, rows: _Rows, clock: Clock) -> tuple[_Rows, Ints]:
    """Return the rows with the topology's own names, and their three columns as numbers."""
    sites, position, renamed = topology.sites, dict[Hashable, int](), False
    columns = np.empty((3, len(rows)), dtype=np.int64)
    for start in range(0, len(rows), _ROWS_PER_LOOK_AT_THE_CLOCK):
        if start:
            clock.check()
        source, target, paths = zip(*rows[start : start + _ROWS_PER_LOOK_AT_THE_CLOCK], strict=True)
        for name in dict.fromkeys(source + target):
            if name not in position:
                v = position[name] = topology.find(name)
                renamed |= type(name) is not type(sites[v]) or name != sites[v]
        ends = (list(map(position.__getitem__, names)) for names in (source, target))
        columns[:, start : start + len(paths)] = *ends, paths
    for row in np.flatnonzero((columns[0] == columns[1]) & (columns[2] > 0))[:1].tolist():
        raise InputError(f"a requirement asks for paths from {rows[row][0]!r} to itself")
    if renamed:
        rows = Triples((sites[u], sites[v], k) for u, v, k in zip(*columns.tolist(), strict=True))
    return rows, columns
