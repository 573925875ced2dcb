"""A routed design on an instance's candidates: the typed face of the routing kernels."""

from __future__ import annotations

import math

import numpy as np

from solvers.graph.instance import Instance
from solvers.heuristics.routing import moves
from solvers.heuristics.routing.fans import EITHER_WAY, Search
from solvers.heuristics.routing.routes import (
    BOUGHT,
    COMMITTED,
    COST,
    CRAMPED,
    EXCESS,
    ON,
    RUN,
    SEED,
    USED,
    WORK,
    Design,
    Fans,
)
from solvers.runtime.arrays import Floats, Ints, among, gather, ints, offsets, positions, union
from solvers.runtime.clock import Clock

_SLOTS_PER_NODE = 64
_FIRST_DISCOUNT, _DISCOUNT = 0.99, 0.55
_STEPS = 50
"""The temperature falls in this many steps."""


def _zeros(*sizes: int) -> list[Ints]:
    return [np.zeros(size, dtype=np.int64) for size in sizes]


class Router:
    """Holds one design of `candidates` at a time. It meets the requirement, but may exceed degree bounds."""

    def __init__(
        self, instance: Instance, candidates: Ints, random: np.random.Generator, clock: Clock
    ) -> None:
        self._instance, self._random, self._clock = instance, random, clock
        network = instance.network
        tail, head = network.ends(candidates)
        at_head = instance.max_in_degree if network.directed else instance.max_degree
        usable = (instance.max_degree[tail] >= 1) & (at_head[head] >= 1) & (tail != head)
        self.edges = union(instance.bought, candidates[usable])
        self._bought = among(self.edges, instance.bought)
        self.cost = np.where(self._bought, 0.0, network.costs(self.edges))
        self._slots = _SLOTS_PER_NODE * (network.nodes + 100)

    @property
    def work(self) -> int:
        """A count that grows about as the time does, since the last `route`."""
        return int(self._design.counts[WORK])

    @property
    def within_bounds(self) -> bool:
        return bool(self._design.sums[EXCESS] == 0)

    @property
    def design(self) -> Ints:
        return ints(self.edges[self._design.on == ON])

    def route(self, given: Ints, liking: Floats | float = 0.0) -> bool:
        """Start from the edges `given`, add others, and prune; tell whether that worked.

        It fails only if the candidates cannot meet the requirement, or if the clock stops. Searches get a
        discount on each edge by its `liking`, from 0 to 1, both now and in `anneal`.
        """
        plan = self._instance.requirement.plan
        order = np.flatnonzero(plan.need > 0)
        order = order[np.argsort(-plan.need[order], kind="stable")]
        while True:
            self._design, self._fans = self._empty_design(), self._no_fans()
            self._search, self._moves = self._scratch()
            self._search.price[:] = self.cost * (1 - _FIRST_DISCOUNT * liking)
            state = self._design, self._fans, self._search, self._moves
            routed = moves.route_all(
                *state, np.flatnonzero(among(self.edges, given)), order, self._clock.flag
            )
            self._search.price[:] = self._moves.price[:] = self.cost * (1 - _DISCOUNT * liking)
            if not self._design.counts[CRAMPED]:
                return routed
            self._slots *= 4

    def anneal(self, work: float, hot: float, cold: float, *, until_within: bool = False) -> Ints | None:
        """Return the best design within the degree bounds that this much work comes across, if any.

        The temperature falls from `hot` to `cold` times the cost of an average key path.
        """
        design, began = self._design, self.work
        best, least = design.on.copy(), design.sums[COST] if self.within_bounds else math.inf
        branching = (design.held > 2) | (self._moves.least > 0)
        unit = 2 * design.sums[COST] / max(design.held[branching].sum(), 1)
        for i, heat in enumerate(np.geomspace(hot, cold, _STEPS).tolist()):
            until = began + int(work * (i + 1) / _STEPS)
            while self.work < until and not self._clock.stopped and not (until_within and least < math.inf):
                self._make_room()
                state = design, self._fans, self._search, self._moves
                least = moves.anneal(*state, heat * unit, until, best, least, self._clock.flag)
        return ints(self.edges[best == ON]) if least < math.inf else None

    def _empty_design(self) -> Design:
        instance, nodes, count = self._instance, self._instance.network.nodes, len(self.edges)
        origin = np.column_stack(instance.network.ends(self.edges)).ravel()
        bought = np.repeat(self._bought, 2)
        arc = np.argsort(2 * origin + ~bought, kind="stable")
        paid = self.cost[self.cost > 0]
        design = Design(
            start=offsets(np.bincount(origin, minlength=nodes)),
            arc=arc,
            to=origin[arc ^ 1],
            place=positions(arc, 2 * count),
            held=np.bincount(origin[bought], minlength=nodes),
            origin=origin,
            port=origin + np.tile([0, nodes * instance.network.directed], count),
            room=np.floor(np.append(instance.max_degree, instance.max_in_degree)),
            toll=np.full(2 * nodes, 2 * np.median(paid) if len(paid) else 1.0),
            cost=self.cost,
            on=BOUGHT * self._bought,
            sums=np.zeros(3),
            changed=np.zeros(count, dtype=np.int64),
            was=np.full(count, -1),
            counts=np.zeros(CRAMPED + 1, dtype=np.int64),
        )
        design.counts[[RUN, SEED]] = -1, self._random.integers(1 << 62)
        return design

    def _no_fans(self) -> Fans:
        entries, count = len(self._instance.requirement.plan.node), len(self.edges)
        slots = _zeros(entries, entries, *[self._slots] * 3)
        by_edge, by_entry = (np.full(count, -1), *_zeros(count)), (np.full(entries, -1), *_zeros(entries))
        return Fans._make((*slots, *by_edge, *_zeros(entries), *by_entry))

    def _scratch(self) -> tuple[Search, moves.Moves]:
        requirement, plan = self._instance.requirement, self._instance.requirement.plan
        nodes, entries, arcs = len(requirement.shared), len(plan.node), 2 * len(self.edges)
        tables = (
            ints(plan.start),
            np.repeat(np.arange(len(plan.backward)), np.diff(plan.start)),
            plan.node,
            plan.need,
            1 - plan.backward if requirement.directed else np.full(len(plan.backward), EITHER_WAY),
            np.where(requirement.shared, requirement.k + 1, 1),
            np.full(nodes, -1),
            self.cost.copy(),
            *_zeros(nodes, arcs, arcs, arcs, 2 * nodes),
            np.zeros(2 * nodes),
            *_zeros(*[2 * nodes] * 3),
            np.zeros(arcs + 1),
            *_zeros(arcs + 1),
        )
        lists = _zeros(arcs, arcs, nodes + arcs, entries)
        heaps = np.zeros(entries), *_zeros(entries), np.zeros(4 * arcs), *_zeros(4 * arcs)
        least = ints(np.add(*requirement.needs))
        return Search._make(tables), moves.Moves._make((least, self.cost.copy(), *lists, *heaps))

    def _make_room(self) -> None:
        """If the slots run short, move the fans in use to the front of new ones."""
        old, counts = self._fans, self._design.counts
        if 2 * counts[USED] < len(old.edge) and not counts[CRAMPED]:
            return
        limits = np.column_stack([old.first, old.last]).ravel()
        start, slot = gather(limits, np.arange(0, len(limits), 2))
        self._slots = max(self._slots * (1 + int(counts[CRAMPED])), 8 * len(slot))
        self._fans = new = self._no_fans()
        edge, used = old.edge[slot], len(slot)
        new.first[:], new.last[:], new.uses[:] = start[:-1], start[1:], old.uses
        new.edge[:used], new.owner[:used] = edge, old.owner[slot]
        order = np.argsort(edge, kind="stable")
        same = np.diff(edge[order], prepend=-1) == 0
        new.older[order] = np.where(same, np.roll(order, 1), -1)
        np.maximum.at(new.newest, edge, np.arange(used))
        counts[[USED, COMMITTED, CRAMPED]] = used, used, 0
