"""Risk groups: edges and nodes that one failure takes together.

Without a group, the network still gives each pair that is left k - 1 paths. Those cuts are found by flows.
Cases of several groups at once are left to the covering rows.
"""

from __future__ import annotations

import attrs
import numpy as np

from solvers.flows.bisets import Bisets
from solvers.graph.instance import Instance
from solvers.graph.requirement import Group, Requirement
from solvers.lp.rows import NO_ENTRIES, NO_ROWS, Entries, Rows, coefficients
from solvers.rules.covering import Covering
from solvers.rules.inspector import Inspector
from solvers.rules.point import Point, Separation
from solvers.rules.terms import Groups, Limits
from solvers.runtime.arrays import Flags, Floats, Ints, among, floats, ints, offsets, union, without
from solvers.runtime.tolerances import VIOLATION, ZERO

_CUTS_PER_GROUP = 4


@attrs.frozen(eq=False)
class Risks(Groups):
    """Every pair keeps a route after any k - 1 failures, of which any may be a whole group."""

    name = "risks"

    def holds(self, instance: Instance, edges: Ints) -> bool:
        return not len(Inspector(instance.rooted(), Limits(), edges).cases(edges, 1).failures)

    def separation(self, point: Point) -> Separation:
        covering = Covering(point, Limits())
        if point.instance.lenient or point.instance.requirement.k < 2:
            return covering
        cuts = _GroupCuts(self, point)
        several = point.instance.requirement.k > 2
        return lambda thorough: cuts.add() or (covering(thorough) if several else 0)


class _GroupCuts:
    """The cuts of the network without each group."""

    def __init__(self, groups: Groups, point: Point) -> None:
        self._point, instance = point, point.instance
        self._edges = union(point.edges, instance.bought)
        self._column = np.searchsorted(self._edges, point.edges)
        self._tail, self._head = instance.network.ends(self._edges)
        held = among(groups.edges, self._edges)
        self._held, self._group = np.searchsorted(self._edges, groups.edges[held]), groups.edge_groups[held]
        self._groups, self._lesser = groups, _lesser(instance.requirement, ints())
        self._with_nodes = {
            group: (
                lost := union(groups.nodes[groups.node_groups == group]),
                _lesser(instance.requirement, lost),
            )
            for group in union(groups.node_groups).tolist()
        }

    def add(self) -> int:
        """Add the violated cuts, and return their number."""
        x, relaxation = np.ones(len(self._edges)), self._point.relaxation
        x[self._column] = self._point.x
        rows, entries = NO_ROWS, NO_ENTRIES
        for group in [*self._suspects(x), *self._with_nodes]:
            relaxation.clock.check()
            lost, lesser = self._with_nodes.get(group, (ints(), self._lesser))
            alive = ~(among(self._tail, lost) | among(self._head, lost))
            alive[self._held[self._group == group]] = False
            on = alive & (x > ZERO / 100)
            cuts = lesser.graph(self._tail[on], self._head[on], x[on]).cuts(lesser.plan, most=_CUTS_PER_GROUP)
            relaxation.lp.work += 30 + relaxation.network.nodes // 2
            if cuts.size:
                more, found = self._rows(_around(cuts, lost), alive)
                rows, entries = rows.plus(more), entries.plus(found._replace(row=found.row + rows.size))
        return self._point.add(rows, self._point.on_columns(entries)) if rows.size else 0

    def _suspects(self, x: Floats) -> list[int]:
        """Return the groups of edges that can have a short cut, where the plain cuts are met.

        Such a cut holds more than a unit of the group, so it parts the ends of one of the group's edges.
        """
        on, requirement, found = np.flatnonzero(x > ZERO / 100), self._lesser, []
        heavy = np.bincount(self._group, x[self._held], minlength=self._groups.count) > 1 + VIOLATION
        graph = requirement.graph(self._tail[on], self._head[on], x[on])
        capacity, residual = graph.split.capacity, graph.split.residual
        used = heavy[self._group] & (x[self._held] > ZERO / 100)
        held, of_group = self._held[used], self._group[used]
        for group in np.flatnonzero(heavy).tolist():
            edges = held[of_group == group]
            arcs = graph.split.arc_of.reshape(-1, 2)[np.searchsorted(on, edges)]
            before, capacity[arcs], residual[arcs] = capacity[arcs], 0, 0
            ends = zip(self._tail[edges].tolist(), self._head[edges].tolist(), strict=True)
            if any(graph.value(u, v, requirement.k) < requirement.k - VIOLATION / 10 for u, v in ends):
                found.append(group)
            capacity[arcs] = residual[arcs] = before
        self._point.relaxation.lp.work += len(held) * (3 + len(on) // 200)
        return [group for group in found if group not in self._with_nodes]

    def _rows(self, cuts: Bisets, alive: Flags) -> tuple[Rows, Entries]:
        """Return the cuts on the edges that are `alive`, less what the bought ones give."""
        rows, at = Rows.of(cuts), np.flatnonzero(alive)
        entries = coefficients(rows, self._point.instance.network.nodes, self._tail[at], self._head[at])
        column = np.full(len(alive), -1)
        column[self._column] = np.arange(len(self._column))
        bought = entries.times(floats(column[at] < 0), rows.size)
        return rows._replace(rhs=rows.rhs - bought), entries.renumbered(np.arange(rows.size), column[at])


def _lesser(requirement: Requirement, lost: Ints) -> Requirement:
    """Return what is required after one failure, which takes the nodes `lost`."""
    kept = ~(among(requirement.source, lost) | among(requirement.target, lost))
    pairs = requirement.source[kept], requirement.target[kept], requirement.paths[kept] - 1
    groups = (Group(group.k - 1, without(group.members, lost)) for group in requirement.groups)
    return attrs.evolve(
        Requirement.between(requirement.directed, requirement.shared, *pairs),
        groups=tuple(group for group in groups if group.k and len(group.members) > 1),
    )


def _around(cuts: Bisets, lost: Ints) -> Bisets:
    """Return the cuts with the nodes `lost` in their boundaries, at no change in demand."""
    if not len(lost):
        return cuts
    members = [
        np.append(run[~among(run >> 1, lost)], 2 * lost + 1)
        for run in np.split(cuts.member, cuts.start[1:-1])
    ]
    return cuts._replace(start=offsets([len(run) for run in members]), member=np.concatenate(members))
