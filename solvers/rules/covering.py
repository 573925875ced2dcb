"""Covering rows for the risks and the route limits, from the cases that the LP's heavier edges break."""

from __future__ import annotations

import numpy as np

from solvers.flows.bisets import BOTH, ENTERING, Bisets
from solvers.lp.rows import Entries, Rows
from solvers.rules.blockers import BOUGHT, ENTRIES, OUTSIDE, ROWS, Pool, Sheet, block_cases
from solvers.rules.inspector import Cases, Inspector
from solvers.rules.needs import Needs, few_pairs, near_needs
from solvers.rules.pair_search import TURN
from solvers.rules.point import Point
from solvers.rules.source_trees import NO_ARCS
from solvers.rules.terms import Limits
from solvers.runtime.arrays import Floats, Ints, gather, ints, offsets, union
from solvers.runtime.tolerances import VIOLATION, ZERO

_THRESHOLDS = (0.8, 0.4)
_LEAST_VIOLATION = 0.2
_MOST_SWEEPING = 2e8
"""After so much work on all of very many pairs, only whole points are worth that."""
_WORK = 60
"""So many arcs of a search take about as long as a unit of the LP's work."""


class Covering:
    """The `Separation` of the cases that an inspector finds."""

    def __init__(self, point: Point, limits: Limits) -> None:
        instance, relaxation = point.instance, point.relaxation
        self._point, self._inspector = point, Inspector(instance, limits, point.edges, relaxation.clock)
        terrain, self._most = self._inspector.terrain, 100 + instance.network.nodes
        self._at = np.searchsorted(terrain.edges, point.edges)
        rank = np.full(len(terrain.edges), OUTSIDE)
        rank[np.searchsorted(terrain.edges, instance.bought)] = BOUGHT
        into, whole = self._inspector.arcs(point.edges), self._inspector.whole if limits.any else NO_ARCS
        self._pool = Pool(into, rank, np.zeros(len(rank)), 0.0, False, whole, False)
        layers = self._inspector.layers
        self._sheet = Sheet.of(terrain, self._inspector.pad, layers, len(point.edges), self._most)
        self._cost = instance.network.costs(point.edges)
        self._hot = self._near = Needs.joined([])
        if limits.any and not few_pairs(instance):
            self._near = near_needs(instance, union(point.edges, instance.bought))
        self._sweeping = 0
        self._random = np.random.default_rng(0)

    def __call__(self, thorough: bool) -> int:
        """Look at the pairs that gave rows before, then at the near ones, and then at all."""
        inspector, relaxation, x = self._inspector, self._point.relaxation, self._point.x
        inspector.clock, work = relaxation.clock, inspector.work
        self._pool.x[self._at] = x
        self._pool.rank[self._at[np.lexsort((self._cost, -np.round(x, 6)))]] = np.arange(len(x))
        whole = bool((np.abs(x - np.rint(x)) <= 20 * ZERO).all())
        # Pricing overrates what an outside edge gives a limit's row, so such rows are a last resort.
        local = inspector.limits.any and not (whole or relaxation.closed)
        self._pool = self._pool._replace(complete=relaxation.closed, local=local)
        if local and not (inspector.limits.by_length and len(inspector.whole.to)):
            return 0
        added = self._search(x, whole, self._hot) if len(self._hot.k) else 0
        if not added and len(self._near.k) and (whole or thorough):
            added = self._search(x, whole, self._near)
        sweeps = thorough and not (len(self._near.k) and (local or self._sweeping > _MOST_SWEEPING))
        if not added and (whole or sweeps):
            before, added = inspector.work, self._search(x, whole, None)
            self._sweeping += inspector.work - before
        relaxation.lp.work += 100 + (inspector.work - work) // _WORK
        return added

    def _search(self, x: Floats, whole: bool, needs: Needs | None) -> int:
        """A pair that the edges above one threshold serve is served by those above the next."""
        inspector, edges, found = self._inspector, self._point.edges, []
        for design in {
            len(d): d for d in (edges[x > at] for at in ((0.5,) if whole else _THRESHOLDS))
        }.values():
            inspector.pad.counts[TURN] = self._random.integers(1, 1 << 40)
            cases = (
                inspector.cases(design) if needs is None else inspector.among(inspector.arcs(design), needs)
            )
            found.append(cases)
            needs = cases.needs
        cases = Cases(Needs.joined([c.needs for c in found]), np.concatenate([c.failures for c in found]))
        return self._add(cases, VIOLATION if whole else _LEAST_VIOLATION) if len(cases.failures) else 0

    def _add(self, cases: Cases, least_violation: float) -> int:
        inspector, sheet, point = self._inspector, self._sheet, self._point
        # Near pairs have the rows of fewest edges, and those often imply the others.
        least = inspector.demands.least[inspector.demands.row[cases.needs.source] + cases.needs.target]
        order = np.lexsort((self._random.random(len(least)), least * inspector.limits.stretched))
        needs, failures = cases.needs.take(order), cases.failures[order]
        pool = self._pool._replace(least_violation=least_violation)
        sheet.counts[:3] = 0
        arrays = inspector.terrain, inspector.demands, inspector.whole, pool, inspector.pad, sheet
        block_cases(*arrays, *needs, ints(failures.ravel()), inspector.clock.flag)
        inspector.clock.check()
        if not (count := int(sheet.counts[ROWS])):
            return 0
        ends = np.append(0, sheet.entry_end[:count])
        column = np.searchsorted(self._at, sheet.edge[: sheet.counts[ENTRIES]])
        picked = self._distinct(ends, column, sheet.rhs[:count])
        start, entry = gather(ends, picked)
        entries = Entries(
            np.repeat(np.arange(len(picked)), np.diff(start)), column[entry], sheet.value[entry]
        )
        self._warm(needs.take(sheet.case[picked]))
        return point.add(self._forms(picked), point.on_columns(entries))

    def _distinct(self, ends: Ints, column: Ints, rhs: Floats) -> Ints:
        """Return one of the rows on each set of edges."""
        sums = np.append(0, np.cumsum(self._random.integers(1 << 40, size=len(self._at))[column]))
        return np.sort(np.unique(np.diff(sums[ends]) + ints(rhs), return_index=True)[1])

    def _warm(self, needs: Needs) -> None:
        needs = Needs.joined([needs, self._hot])
        first = np.unique(needs.source * self._inspector.terrain.nodes + needs.target, return_index=True)[1]
        self._hot = needs.take(np.sort(first)[: 2 * self._most])

    def _forms(self, picked: Ints) -> Rows:
        """Return the rows as outside edges see them.

        After its last outside edge a route runs along open edges to the target, so that edge ends at a
        member. Without limits, a route has to enter the members from elsewhere too.
        """
        sheet = self._sheet
        start, at = gather(np.append(0, sheet.member_end), picked)
        way = ENTERING if self._point.instance.network.directed else BOTH
        if not self._inspector.limits.any:
            return Rows.of(Bisets(start, 2 * sheet.member[at], *np.tile([[1], [way]], len(picked))))._replace(
                rhs=sheet.rhs[picked]
            )
        parts = Bisets(
            offsets(np.ones(len(at), dtype=np.int64)), 2 * sheet.member[at], *np.tile([[1], [way]], len(at))
        )
        return Rows.sums(sheet.rhs[picked], 2, start, parts)
