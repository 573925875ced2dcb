"""What a problem takes from the topology's attributes: costs, port limits, risk groups and lengths."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence

import attrs
import numpy as np

from netbrace.model.phrases import pair
from netbrace.model.problem import Problem
from netbrace.model.routes import RiskGroup
from netbrace.model.topology import Topology
from netbrace.options.problem import ROUTE_LIMITS
from solvers.graph.geometry import Geometry
from solvers.graph.instance import Rule
from solvers.graph.network import Network
from solvers.rules.risks import Risks
from solvers.rules.route_limits import RouteLimits
from solvers.runtime.arrays import Floats, Ints, ints
from solvers.runtime.errors import InputError

SMALLEST_COST = 1e-100
"""Above 0 and below this, the solvers' products of costs and tolerances would lose their digits."""


def network_of(topology: Topology) -> Network:
    """Return the topology's candidates. Existing links cost nothing."""
    cost, sites = np.where(topology.existing, 0.0, topology.cost), topology.sites
    for e in np.flatnonzero((cost > 0) & (cost < SMALLEST_COST))[:1].tolist():
        ends = pair(sites[topology.source[e]], sites[topology.target[e]], topology.directed)
        raise _too_small(f"the link {ends} costs {cost[e]:.3g}")
    network = Network(len(sites), topology.directed, topology.source, topology.target, cost)
    if not topology.all_pairs:
        return network
    fixed, rate = topology.cost_per_link, topology.cost_per_length
    geometry = Geometry.of(topology.coordinates, topology.metric, fixed, rate)
    points = geometry.points[geometry.placed]
    if len(points) and 0 < fixed + rate * np.ptp(points, axis=0).sum() < SMALLEST_COST:
        raise _too_small("every pair of sites costs next to nothing")
    return attrs.evolve(network, geometry=geometry, shadowed=network.pair_ids(*topology.listed_pairs()))


def _too_small(fact: str) -> InputError:
    return InputError(f"{fact}, but a cost must be 0 or at least {SMALLEST_COST:g}; use a smaller unit")


def port_limits(topology: Topology, problem: Problem) -> Floats:
    """Return each site's limit on its (outgoing) links, and then on its incoming ones."""
    if not topology.directed and (
        problem.max_in_degree is not None or not np.isnan(topology.max_in_degree).all()
    ):
        raise InputError("max_in_degree applies only to a directed network; use max_degree, or --directed")
    own = np.array([topology.max_degree, topology.max_in_degree])
    general = [[np.inf if limit is None else limit] for limit in (problem.max_degree, problem.max_in_degree)]
    return np.where(np.isnan(own), general, own)


def opening_costs(topology: Topology, problem: Problem) -> Floats | None:
    """Return what a design pays for giving each site a link; None if that is nothing."""
    if problem.site_cost is None:
        return None
    given = topology.site_numbers(problem.site_cost, "--site-cost")
    cost = np.where(np.isnan(given), 0.0, given)
    for v in np.flatnonzero((cost != 0) & ((cost < SMALLEST_COST) | (cost > 1 / SMALLEST_COST)))[:1].tolist():
        raise InputError(
            f"{topology.site_place(v)}: {problem.site_cost!r} of site {topology.sites[v]!r} must be 0 or "
            f"a cost from {SMALLEST_COST:g} to {1 / SMALLEST_COST:g}, not {cost[v]:.12g}"
        )
    cost[topology.source[topology.existing]] = cost[topology.target[topology.existing]] = 0
    return cost if cost.any() else None


def risk_groups(topology: Topology, problem: Problem) -> dict[Hashable, RiskGroup]:
    """Return the groups by name. A group's position among them is its number for the solvers."""
    if problem.risks is None:
        return {}
    of_sites, of_links = topology.groups(problem.risks, "--risks")
    members: dict[Hashable, tuple[list[Hashable], list[int]]] = defaultdict(lambda: ([], []))
    for link, names in enumerate(of_links):
        for name in names:
            members[name][1].append(link)
    for site, names in zip(topology.sites, of_sites, strict=True):
        for name in names:
            members[name][0].append(site)
    return {name: RiskGroup(tuple(sites), tuple(links)) for name, (sites, links) in members.items()}


def rules_of(topology: Topology, problem: Problem, groups: Mapping[Hashable, RiskGroup]) -> Iterator[Rule]:
    """Yield the rules that disjoint paths alone do not ensure."""
    if groups:
        edges, edge_groups = _memberships([group.links for group in groups.values()])
        nodes, node_groups = _memberships([list(map(topology.find, g.sites)) for g in groups.values()])
        yield Risks(len(groups), edges=edges, edge_groups=edge_groups, nodes=nodes, node_groups=node_groups)
    for flag, limit in (("--max-length", problem.max_length), ("--max-stretch", problem.max_stretch)):
        if limit is not None:
            topology.require_length(flag)
    if any(getattr(problem, rule) is not None for rule in ROUTE_LIMITS):
        hops, length, stretch = map(problem.limits, ROUTE_LIMITS)
        yield RouteLimits(hops=hops, length=length, stretch=stretch)


def _memberships(groups: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Return all members, and the group of each."""
    members = ints([member for group in groups for member in group])
    return members, np.repeat(np.arange(len(groups)), list(map(len, groups)))
