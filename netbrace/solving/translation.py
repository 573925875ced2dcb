"""From the planner's sites and links to the solvers' nodes and edges, and back."""

from __future__ import annotations

import functools
import math
from collections.abc import Hashable, Mapping

import attrs
import numpy as np

from netbrace.model.findings import Cut, Shortfall
from netbrace.model.link import Link
from netbrace.model.problem import Problem
from netbrace.model.routes import Breach, Case, Failure, RiskGroup, Route, Routes, WorstRoutes
from netbrace.model.topology import Topology
from netbrace.solving.attributes import network_of, opening_costs, port_limits, risk_groups, rules_of
from netbrace.solving.needs import idle_options, merged, needs_of, out_of_reach
from pipeline import cuts
from pipeline.best_effort import lowered
from solvers.graph.instance import Instance
from solvers.graph.network import GENERATED, Network
from solvers.rules import findings
from solvers.rules.survey import survey
from solvers.runtime.arrays import Floats, Ints, ints
from solvers.runtime.clock import Clock


@attrs.frozen(eq=False, slots=False)
class Translation:
    """A problem on a topology, and the instance that stands for it. Its methods translate findings back."""

    topology: Topology
    problem: Problem
    instance: Instance
    limits: Floats
    """Each site's limit on its (outgoing) links, then on its incoming ones; existing links count."""
    needs: Mapping[Hashable, int]
    risk_groups: Mapping[Hashable, RiskGroup]
    warnings: tuple[str, ...] = ()
    shortfalls: tuple[Shortfall, ...] = ()
    ceiling: int | None = None
    """The instance asks for this many paths where the problem asks for more. Neither can be had."""

    def asked(self, target: int, paths: int) -> int:
        """Return the problem's own number for the `paths` that the instance asks for a target."""
        return self.needs.get(self.topology.sites[target], paths) if paths == self.ceiling else paths

    def site(self, node: int) -> Hashable | None:
        """Return a pair's source: None if it is any hub."""
        return None if node == findings.ANY_HUB else self.topology.sites[node]

    def links(self, edges: Ints) -> tuple[Link, ...]:
        topology, network, sites = self.topology, self.instance.network, self.topology.sites
        listed = edges < GENERATED
        index, (existing, required) = np.full(len(edges), None), np.zeros((2, len(edges)), dtype=np.bool_)
        for column, given in (
            (index, topology.index),
            (existing, topology.existing),
            (required, topology.required),
        ):
            column[listed] = given[edges[listed]]
        columns = (
            index,
            *network.ends(edges),
            network.costs(edges),
            existing,
            required,
            self._measured.length(edges),
        )
        return tuple(
            Link(i, sites[u], sites[v], cost, built, fixed, _known(length))
            for i, u, v, cost, built, fixed, length in zip(*(c.tolist() for c in columns), strict=True)
        )

    def excess(self, edges: Ints) -> dict[Hashable, int]:
        """Return the links beyond their limits per site, for new edges beside the existing ones."""
        over = np.sum(self.instance.excess(edges), axis=0)
        return {self.topology.sites[v]: int(over[v]) for v in np.flatnonzero(over).tolist()}

    def site_costs(self, edges: Ints) -> dict[Hashable, float]:
        """Return the cost of each site that these new edges open."""
        cost, opened = self.instance.site_cost, self.instance.opened(edges).tolist()
        return {} if cost is None else {self.topology.sites[v]: float(cost[v]) for v in opened}

    def cut(self, cut: cuts.Cut) -> Cut:
        sites = self.topology.sites
        lost = tuple(sites[v] for v in cut.nodes.tolist())
        required = self.asked(cut.target, cut.required)
        return Cut(self.site(cut.source), sites[cut.target], required, cut.paths, lost, self.links(cut.edges))

    def breach(self, breach: findings.Breach) -> Breach:
        sites, found = self.topology.sites, breach.route
        route = None
        if found is not None:
            route = Route(tuple(sites[v] for v in found.nodes.tolist()), found.hops, _known(found.length))
        failures = tuple(map(self._failure, breach.failures))
        limit, value = (None, None) if breach.limit is None else (float(breach.allowed), float(breach.found))
        return Breach(
            self.site(breach.source), sites[breach.target], failures, route, breach.limit, limit, value
        )

    def routes(self, edges: Ints) -> Routes:
        """Survey the design of these new edges."""
        found = survey(self._measured, edges)
        intact, after = (
            self._worst(f or findings.Figures(), found.sampled) for f in (found.intact, found.after_failure)
        )
        failures = tuple((self._failure(lost), self._worst(f, found.sampled)) for lost, f in found.failures)
        return Routes(intact, after, failures, found.sampled)

    def _worst(self, figures: findings.Figures, sampled: bool) -> WorstRoutes:
        known = {name: worst for name, worst in attrs.asdict(figures, recurse=False).items() if worst}
        cases = {
            name: Case(
                self.site(worst.source),
                self.topology.sites[worst.target],
                (self._failure(worst.failure),) if worst.failure else (),
            )
            for name, worst in known.items()
        }
        length, stretch = (
            _known(worst.value) if worst else None for worst in (figures.length, figures.stretch)
        )
        return WorstRoutes(int(figures.hops.value) if figures.hops else None, length, stretch, cases, sampled)

    def _failure(self, failure: findings.Failure) -> Failure:
        if failure.kind == "edge":
            return Failure("link", link=self.links(ints([failure.which]))[0])
        if failure.kind == "node":
            return Failure("site", self.topology.sites[failure.which])
        return Failure("risk", self._risk_names[failure.which])

    @functools.cached_property
    def _risk_names(self) -> list[Hashable]:
        return list(self.risk_groups)

    @functools.cached_property
    def _measured(self) -> Instance:
        """The instance with lengths. The solvers get them only where a rule can use them."""
        return self.instance.but(lengths=self.topology.length)


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def translate(
    topology: Topology,
    given: Problem | None,
    best_effort: bool,
    network: Network | None = None,
    deadline: float | None = None,
) -> Translation:
    """Merge `given` over the topology's own problem and resolve its names.

    Raises:
        Stopped: The deadline passed during long work: very many requirements, or best effort.
    """
    with Clock.until(deadline) as clock:
        needs = needs_of(topology, merged(topology, given), clock)
        problem, network = needs.problem, network or network_of(topology)
        limits, groups = port_limits(topology, problem), risk_groups(topology, problem)
        existing, rules = np.flatnonzero(topology.existing), tuple(rules_of(topology, problem, groups))
        room = limits - np.array(network.degrees(existing))
        requirement, ceiling = needs.requirement, out_of_reach(topology, needs)
        if ceiling is not None:
            # The solvers tie each hub to a root by k links, which a slip of the finger could make millions.
            requirement = attrs.evolve(requirement, paths=np.minimum(requirement.paths, ceiling))
        instance = Instance(
            network,
            requirement,
            existing,
            room[0],
            room[1],
            rules=rules,
            lengths=topology.length if rules else None,
            site_cost=opening_costs(topology, problem),
            required=np.flatnonzero(topology.required),
            hubs=needs.hubs,
        )
        most = np.maximum(*needs.requirement.needs)
        most[needs.hubs] = 0
        by_site = {site: k for site, k in zip(topology.sites, most.tolist(), strict=True) if k}
        warnings = (*topology.warnings, *idle_options(problem, given))
        translation = Translation(topology, problem, instance, limits, by_site, groups, warnings, (), ceiling)
        return _eased(translation, clock) if best_effort else translation


def _eased(translation: Translation, clock: Clock) -> Translation:
    """Ask for no more than all candidates together give, and list what that gives up."""
    possible, sites, warnings = (
        lowered(translation.instance, clock),
        translation.topology.sites,
        translation.warnings,
    )
    short = [
        Shortfall(translation.site(u), sites[v], translation.asked(v, k), paths)
        for u, v, k, paths in possible.short.tolist()
    ]
    if possible.count > len(short):
        warnings += (f"{possible.count:,} pairs fall short; the first {len(short):,} are listed",)
    for found in possible.breaches:
        breach = translation.breach(found)
        short.append(Shortfall(breach.source, breach.target, found.required, found.required, breach))
    return attrs.evolve(translation, instance=possible.instance, shortfalls=tuple(short), warnings=warnings)
