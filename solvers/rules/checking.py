"""The cases in which a design, or all edges together, break the risks or the route limits."""

from __future__ import annotations

import itertools
import math

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.rules.findings import ANY_HUB, Breach
from solvers.rules.inspector import Inspector, edge_count, every_edge, stand_ins
from solvers.rules.needs import sources
from solvers.rules.terms import Limits, limits_of
from solvers.rules.terrain import Arcs
from solvers.runtime.arrays import Ints, id_set, union
from solvers.runtime.clock import NEVER, Clock
from solvers.runtime.errors import InputError

_COMPARED = 500
"""The worst cases are picked from so many."""
_MOST_SEARCHES = 2e7
_FEW_EDGES = 3e5


def refuse_endless(instance: Instance) -> None:
    """Raise an error if k is above 3 and checking the rules would take too long."""
    requirement, limits = instance.requirement, limits_of(instance)
    if not instance.rules or (k := requirement.k) <= 3:
        return
    nodes = instance.network.nodes
    pairs = len(requirement.paths) + sum(
        len(group.members) * (len(group.members) // 2 if limits.any else k) for group in requirement.groups
    )
    # So many failures hit a typical route. Without limits, a search ends at the nearest node that has passed.
    hazards = max(min(2 * math.sqrt(nodes), 2 * limits.hops[1] if limits.any else 12), 3)
    if math.log(pairs / 6) + (k - 1) * math.log(hazards) > math.log(_MOST_SEARCHES):
        names = " and ".join(rule.name for rule in instance.rules)
        raise InputError(
            f"checking {names} under every {k - 1:,} failures would not finish on {nodes:,} sites, "
            "as its time grows exponentially with k; use k <= 3, or leave those rules out"
        )


def breaches(instance: Instance, edges: Ints, most: int = 5, clock: Clock = NEVER) -> list[Breach]:
    """Return up to `most` cases, worst first and one for a pair, that `edges` and the bought ones break."""
    return _breaches(instance.rooted(), limits_of(instance), id_set(edges), most, clock)


def unmeetable(instance: Instance, most: int = 1, clock: Clock = NEVER) -> list[Breach]:
    """Return up to `most` cases that even all edges together break."""
    if not instance.rules or instance.lenient:
        return []
    instance, limits = instance.rooted(), limits_of(instance)
    if not attrs.evolve(limits, stretch=Limits().stretch).any:
        # The shortest route has no stretch.
        return _breaches(instance, Limits(), stand_ins(instance), most, clock)
    if not instance.generates:
        return _breaches(instance, limits, instance.listed, most, clock)
    if edge_count(instance.network) > _FEW_EDGES:
        first = sources(instance.requirement)[: instance.requirement.k]
        some = union(stand_ins(instance), instance.candidates(), spokes(instance, first))
        if not _breaches(instance, limits, some, 1, clock):
            return []
    return _breaches(instance, limits, every_edge(instance.network), most, clock)


def spokes(instance: Instance, starts: Ints) -> Ints:
    """Return the generated edges at `starts`, where the new root stands for its hubs."""
    network = instance.network
    if network.geometry is None:
        return network.listed[:0]
    root, hubs = network.ends(instance.virtual)
    starts = union(starts, hubs[np.isin(root, starts)])
    placed = network.geometry.placed
    starts = starts[np.isin(starts, placed)]
    return network.generated(np.repeat(starts, len(placed)), np.tile(placed, len(starts)))


def source_of(instance: Instance, node: int) -> int:
    """Return how a finding names a source of a rooted instance."""
    return ANY_HUB if len(instance.virtual) and node == instance.network.tail[instance.virtual[0]] else node


def _breaches(instance: Instance, limits: Limits, edges: Ints, most: int, clock: Clock) -> list[Breach]:
    if not instance.rules:
        return []
    refuse_endless(instance)
    inspector = Inspector(instance, limits, edges, clock)
    (needs, failures), into = inspector.cases(edges, max(most, _COMPARED)), inspector.arcs(edges)
    found: dict[tuple[int, int], Breach] = {}
    for (s, t, k), lost in zip(np.column_stack(needs).tolist(), failures.tolist(), strict=True):
        clock.check()
        pair = (s, t) if instance.network.directed else (min(s, t), max(s, t))
        if pair not in found:
            found[pair] = _smallest(inspector, into, Breach(s, t, k, ()), [f for f in lost if f >= 0])
    return sorted(found.values(), key=_mildness)[:most]


def _mildness(breach: Breach) -> tuple[float, int]:
    over = breach.found / breach.allowed if breach.route and breach.allowed else math.inf
    return -over, len(breach.failures)


def _smallest(inspector: Inspector, into: Arcs, pair: Breach, lost: list[int]) -> Breach:
    """Return the breach under as few of the failures as make one."""
    subsets = (part for size in range(len(lost) + 1) for part in itertools.combinations(lost, size))
    for failures in subsets:
        with inspector.after(failures):
            breach = _described(inspector, into, pair, bool(failures))
        if breach is not None:
            named = tuple(sorted(map(inspector.terrain.failure, failures)))
            return attrs.evolve(breach, source=source_of(inspector.instance, pair.source), failures=named)
    raise AssertionError("a case that was found broken has a route")


def _described(inspector: Inspector, into: Arcs, pair: Breach, failed: bool) -> Breach | None:
    """Return the pair with the best route that the failures in force leave, unless that is good enough."""
    s, t, limits = pair.source, pair.target, inspector.limits
    if (allowed := inspector.allowed(s, t, failed)) is None or inspector.route(into, s, t, *allowed):
        return None
    hops, weight = allowed
    if (route := inspector.route(into, s, t)) is None:
        return pair
    if not limits.by_length:
        return attrs.evolve(pair, route=route, limit="max_hops", found=route.hops, allowed=weight)
    routes = (inspector.route(into, s, t, hops + more) for more in itertools.count())
    if (route := next(filter(None, routes))).hops > hops:
        return attrs.evolve(pair, route=route, limit="max_hops", found=route.hops, allowed=hops)
    shortest = inspector.route(inspector.whole, s, t) if limits.stretch[failed] < math.inf else None
    if shortest and 0 < limits.stretch[failed] * shortest.length <= limits.length[failed]:
        found, most = route.length / shortest.length, weight / shortest.length
        most = limits.stretch[failed] if math.isclose(most, limits.stretch[failed]) else most
        return attrs.evolve(pair, route=route, limit="max_stretch", found=found, allowed=most)
    return attrs.evolve(pair, route=route, limit="max_length", found=route.length, allowed=weight)
