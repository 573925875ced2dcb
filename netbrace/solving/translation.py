"""From the planner's sites and links to the solvers' nodes and edges, and back."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

import attrs
import numpy as np

from netbrace.model.findings import Cut, Shortfall
from netbrace.model.link import Link
from netbrace.model.problem import DEFAULT_K, Problem
from netbrace.model.topology import Topology
from pipeline import cuts
from pipeline.best_effort import lowered
from solvers.graph.geometry import Geometry
from solvers.graph.instance import Instance
from solvers.graph.network import GENERATED, Network
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Floats, Ints, ints
from solvers.runtime.clock import Clock, Stopped
from solvers.runtime.errors import InputError


@attrs.frozen(eq=False)
class Translation:
    """A problem on a topology, and the instance that stands for it."""

    topology: Topology
    problem: Problem
    instance: Instance
    limits: Floats
    """Each site's limit on its (outgoing) links, then on its incoming ones; existing links count."""
    shortfalls: tuple[Shortfall, ...] = ()
    warnings: tuple[str, ...] = ()
    ready: bool = True
    """False if time ran out before best effort had lowered the instance's requirement."""

    def links(self, edges: Ints) -> tuple[Link, ...]:
        topology, network = self.topology, self.instance.network
        tail, head = (ends.tolist() for ends in network.ends(edges))
        found = []
        for edge, u, v, cost in zip(edges.tolist(), tail, head, network.costs(edges).tolist(), strict=True):
            listed = edge < GENERATED
            index, existing = (
                int(topology.index[edge]) if listed else None,
                listed and bool(topology.existing[edge]),
            )
            found.append(Link(index, topology.sites[u], topology.sites[v], cost, existing))
        return tuple(found)

    def cut(self, cut: cuts.Cut) -> Cut:
        sites = self.topology.sites
        lost = tuple(sites[v] for v in cut.nodes.tolist())
        return Cut(sites[cut.source], sites[cut.target], cut.required, cut.paths, lost, self.links(cut.edges))

    def excess(self, edges: Ints) -> dict[Hashable, int]:
        """Return the links beyond their limits per site, for new edges beside the existing ones."""
        over = np.sum(self.instance.excess(edges), axis=0)
        return {self.topology.sites[v]: int(over[v]) for v in np.flatnonzero(over).tolist()}


def network_of(topology: Topology) -> Network:
    """Return the topology's candidates. Existing links cost nothing."""
    cost = np.where(topology.existing, 0.0, topology.cost)
    network = Network(len(topology.sites), topology.directed, topology.source, topology.target, cost)
    if not topology.all_pairs:
        return network
    listed = network.pair_ids(*network.ends(np.flatnonzero(~topology.existing)))
    return attrs.evolve(network, geometry=Geometry.of(topology.coordinates, topology.metric), shadowed=listed)


def merged(topology: Topology, given: Problem | None) -> Problem:
    """Return the topology's own problem, with the fields that `given` sets replaced."""
    if not isinstance(given, Problem | None):
        raise InputError(f"the problem must be a netbrace.Problem, not {type(given).__name__}")
    return (given or Problem()).over(topology.problem)


def translate(
    topology: Topology,
    given: Problem | None,
    best_effort: bool,
    network: Network | None = None,
    deadline: float | None = None,
) -> Translation:
    """Merge `given` over the topology's own problem and resolve its names."""
    problem = _resolved(topology, merged(topology, given))
    warnings = [*topology.warnings, *_remarks(problem, given)]
    if not topology.directed and (
        problem.max_in_degree is not None or not np.isnan(topology.max_in_degree).all()
    ):
        raise InputError("max_in_degree applies only to a directed network; use max_degree, or --directed")
    own, general = (
        np.array([topology.max_degree, topology.max_in_degree]),
        (problem.max_degree, problem.max_in_degree),
    )
    limits = np.where(np.isnan(own), [[np.inf if limit is None else limit] for limit in general], own)
    network, existing = network or network_of(topology), np.flatnonzero(topology.existing)
    room = limits - np.array(network.degrees(existing))
    instance = Instance(network, _requirement(topology, problem), existing, room[0], room[1])
    shortfalls: tuple[Shortfall, ...] = ()
    if best_effort:
        try:
            with Clock.until(deadline) as clock:
                possible, sites = lowered(instance, clock), topology.sites
        except Stopped:
            return Translation(topology, problem, instance, limits, (), tuple(warnings), ready=False)
        instance = instance.but(requirement=possible.requirement)
        shortfalls = tuple(
            Shortfall(sites[u], sites[v], k, paths) for u, v, k, paths in possible.short.tolist()
        )
        if possible.count > len(shortfalls):
            warnings.append(f"{possible.count:,} pairs fall short; the first {len(shortfalls):,} are listed")
    return Translation(topology, problem, instance, limits, shortfalls, tuple(warnings))


def _resolved(topology: Topology, problem: Problem) -> Problem:
    def named(name: Hashable, role: str) -> Hashable:
        return topology.sites[topology.find(name, role)]

    if problem.terminals == () and problem.requirements is None:
        raise InputError("the list of terminals is empty; leave it out to connect all sites")
    rows = problem.requirements
    for u, v, k in rows or ():
        if k and named(u, "site") == named(v, "site"):
            raise InputError(f"a requirement asks for paths from {u!r} to itself")
    return attrs.evolve(
        problem,
        k=(problem.k or DEFAULT_K) if rows is None else None,
        connectivity=problem.connectivity or "node",
        terminals=problem.terminals and [named(name, "terminal") for name in problem.terminals],
        root=None if problem.root is None else named(problem.root, "root"),
        requirements=rows and [(named(u, "site"), named(v, "site"), k) for u, v, k in rows],
    )


def _remarks(problem: Problem, given: Problem | None) -> Iterable[str]:
    if problem.requirements is None or given is None:
        return
    if given.k is not None and any(k != given.k for *_, k in problem.requirements):
        yield f"each requirement has its own k, which k = {given.k} does not change"
    if given.terminals and problem.connectivity != "element":
        yield "beside requirements, terminals matter only for element connectivity"


def _requirement(topology: Topology, problem: Problem) -> Requirement:
    count, find = len(topology.sites), topology.find
    terminals = ints([find(name) for name in problem.terminals or ()])
    shared = np.full(count, problem.connectivity == "edge")
    if problem.requirements is not None:
        source, target, paths = (
            ints([(find(u), find(v), k) for u, v, k in problem.requirements]).reshape(-1, 3).T
        )
        shared[np.concatenate([terminals, source, target])] |= problem.connectivity == "element"
        return Requirement.between(topology.directed, shared, source, target, paths)
    members, k = np.arange(count) if problem.terminals is None else terminals, problem.k or DEFAULT_K
    if problem.root is None:
        shared[members] |= problem.connectivity == "element"
        return Requirement.among(topology.directed, shared, k, members)
    shared[np.append(members, find(problem.root))] |= problem.connectivity == "element"
    return Requirement.between(topology.directed, shared, find(problem.root), members, k)
