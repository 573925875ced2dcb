"""Lowering each pair's requirement to what the candidates can give it."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.flows.max_flows import FlowGraph
from solvers.graph.instance import Instance
from solvers.graph.requirement import Group, Requirement
from solvers.rules.checking import unmeetable
from solvers.rules.findings import ANY_HUB, Breach
from solvers.runtime.arrays import Ints, among, ints, union
from solvers.runtime.clock import NEVER, Clock

MOST_LISTED = 200_000
MOST_BREACHES = 10_000


@attrs.frozen(eq=False)
class Lowered:
    """The instance that can be met, and the pairs that fall short: (source, target, required, paths)."""

    instance: Instance
    short: Ints
    """At most MOST_LISTED rows. A source is ANY_HUB if there are hubs."""
    count: int
    breaches: tuple[Breach, ...]
    """For up to MOST_BREACHES pairs, a case in which all edges together still break a rule."""

    @property
    def requirement(self) -> Requirement:
        return self.instance.requirement


def _blocks(
    graph: FlowGraph, requirement: Requirement, members: Ints, level: int, clock: Clock
) -> list[Ints]:
    """Return sets within which all pairs have `level` paths both ways, one for every such pair."""
    found, waiting, seen = [], [members], set()
    while waiting:
        clock.check()
        members = waiting.pop()
        if len(members) < 2 or members.tobytes() in seen:
            continue
        seen.add(members.tobytes())
        if len(members) == 2:
            u, v = members.tolist()
            found += [members] * (min(graph.paths(u, v, level), graph.paths(v, u, level)) == level)
            continue
        cuts = graph.cuts(Requirement.among(requirement.directed, requirement.shared, level, members).plan)
        if not cuts.size:
            found.append(members)
            continue
        # No such pair lies across a short cut, so the sides, each with the boundary, go on alone.
        for cut in map(cuts.at, range(cuts.size)):
            side = np.zeros(graph.nodes, dtype=np.int8)
            side[cut.inner], side[cut.boundary] = 1, 2
            if (side[members] == 1).any() and (side[members] == 0).any():
                waiting.append(members[side[members] > 0])
                members = members[side[members] != 1]
        waiting.append(members)
    return found


def lowered(instance: Instance, clock: Clock = NEVER) -> Lowered:
    """Ask of each pair only the paths, and then the routes, that all candidates give it."""
    requirement, short, count = _possible(instance.rooted(), clock)
    if len(hubs := instance.hubs):
        kept, old = ~among(requirement.target, hubs), instance.requirement
        target, paths = requirement.target[kept], requirement.paths[kept]
        requirement, short[:, 0] = (
            Requirement.between(old.directed, old.shared, hubs[0], target, paths),
            ANY_HUB,
        )
    instance = instance.but(requirement=requirement)
    breaches = tuple(unmeetable(instance, MOST_BREACHES, clock))
    return Lowered(instance.but(lenient=bool(breaches)), short, count, breaches)


def _possible(instance: Instance, clock: Clock) -> tuple[Requirement, Ints, int]:
    """Return the requirement that all candidates meet, the pairs that fall short, and their number."""
    requirement, graph = instance.requirement, instance.graph(instance.certificate)
    out, into = instance.network.degrees(union(instance.bought, instance.certificate))

    def paths(u: int, v: int, most: int) -> int:
        clock.check()
        return graph.paths(u, v, most)

    pairs = np.column_stack([requirement.source, requirement.target, requirement.paths])
    rows = [(u, v, k, paths(u, v, k)) for u, v, k in pairs.tolist()]
    short = [row for row in rows if row[3] < row[2]]
    groups: list[Group] = []
    count = len(short)
    for group in requirement.groups:
        members, k = group.members, group.k
        levels, reached = _levels(graph, requirement, group, clock)
        groups += levels
        for i, u in enumerate(members.tolist()):
            clock.check()
            others = np.flatnonzero(reached[i] < k)
            others = others[others != i] if requirement.directed else others[others > i]
            targets, found = members[others], ints(reached[i, others])
            if requirement.directed:
                # One way may have more paths than the two have in common.
                most = np.minimum(into[targets], min(out[u], k))
                for j in np.flatnonzero(found < most).tolist():
                    if (one_way := paths(u, targets[j], most[j])) > found[j]:
                        found[j] = one_way
                        rows.append((u, targets[j], k, one_way))
            targets, found = targets[found < k], found[found < k]
            count += len(found)
            if len(short) < MOST_LISTED:
                short += [(u, v, k, n) for v, n in zip(targets.tolist(), found.tolist(), strict=True)]
    if not count:
        return requirement, ints().reshape(0, 4), 0
    source, target, _, possible = ints(rows).reshape(-1, 4).T
    single = Requirement.between(requirement.directed, requirement.shared, source, target, possible)
    return attrs.evolve(single, groups=tuple(groups)), ints(short[:MOST_LISTED]), count


def _levels(
    graph: FlowGraph, requirement: Requirement, group: Group, clock: Clock
) -> tuple[list[Group], Ints]:
    """Return groups that hold each pair at the paths that it has both ways, and a matrix of those."""
    members, blocks = group.members, [group.members]
    reached = np.zeros((len(members), len(members)), dtype=np.min_scalar_type(group.k))
    levels: dict[bytes, Group] = {}
    for level in range(1, group.k + 1):
        blocks = [part for block in blocks for part in _blocks(graph, requirement, block, level, clock)]
        if not blocks:
            break
        for block in blocks:
            levels[block.tobytes()] = Group(level, block)
            reached[np.ix_(*[np.searchsorted(members, block)] * 2)] = level
    return list(levels.values()), reached
