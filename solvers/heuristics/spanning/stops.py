"""An instance as the search for one symmetric tour through its terminals."""

from __future__ import annotations

import attrs
import numpy as np

from solvers.graph.boxes import Boxes
from solvers.graph.geometry import Geometry, Tariff
from solvers.graph.instance import Instance
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.choices import Choices, near, once_a_run, usable, whole
from solvers.heuristics.spanning.forest import detours
from solvers.heuristics.spanning.lin_kernighan import Neighbours
from solvers.heuristics.spanning.prices import FORCED, MISSING, Prices, price
from solvers.runtime.arrays import Floats, Ints, among, floats, ints, offsets, positions, ranks, union
from solvers.runtime.compiled import kernel

NO_PLACE = 2
_NEAREST = 7


@kernel
def priced(prices: Prices, tail: Ints, head: Ints) -> Ints:
    """Return the price of each pair."""
    found = np.empty(len(tail), np.int64)
    for i in range(len(tail)):
        found[i] = price(prices, tail[i], head[i])
    return found


@attrs.frozen(eq=False)
class Stops:
    """Stop i stands for `members[i]`, and there may be more stops.

    Where the direction matters, stop `len(members) + i` takes the arcs into that member and is tied to
    stop i. Where a path will do, one last stop closes it to a tour at no cost.
    """

    members: Ints
    doubled: bool
    opened: bool
    prices: Prices
    edge: Ints
    """The edge behind each listed pair of `prices`, or -1."""
    tail: Ints
    head: Ints
    """The pairs of stops that are worth a try."""
    geometry: Geometry | None

    def __len__(self) -> int:
        return len(self.prices.side)

    def guided(self, potential: Floats) -> Prices:
        """Return the prices under potentials for the first stops."""
        shifts = np.zeros(len(self), dtype=np.int64)
        shifts[: len(potential)] = whole(potential, self.prices.scale)
        return self.prices._replace(potential=shifts)

    def neighbours(self, prices: Prices) -> Neighbours:
        """Return each stop's few most promising pairs: by alpha-nearness, and then by price."""
        tail, head, cost = self.tail, self.head, priced(prices, self.tail, self.head)
        real = np.maximum(tail, head) < len(self) - self.opened
        detour = np.full(len(cost), -np.inf)
        detour[real] = detours(tail[real], head[real], floats(cost[real]), np.zeros(len(self)))
        order = np.lexsort((cost, detour))
        order = order[cost[order] > FORCED // 2]
        one, other = (
            np.column_stack(ends).ravel() for ends in ((tail[order], head[order]), (head[order], tail[order]))
        )
        kept = ranks(one) < _NEAREST + self.opened
        one, other, cost = one[kept], other[kept], np.repeat(cost[order], 2)[kept]
        order = np.lexsort((cost, one))
        return Neighbours(offsets(np.bincount(one, minlength=len(self))), other[order], cost[order])

    def visits(self, order: Ints) -> Ints:
        """Return the members, by number, in the order of a tour; a path from its start."""
        count = len(self.members)
        order = np.roll(order, -int(np.argmax(order)))
        if self.doubled and order[1] != order[0] - count:
            order = order[::-1]
        return order[order < count]

    def tour(self, visits: Ints) -> Ints:
        """Return the tour with these `visits`."""
        if self.doubled:
            return np.column_stack([visits + len(visits), visits]).ravel()
        return np.append(visits, len(visits)) if self.opened else visits

    def pairs(self, instance: Instance, edges: Ints) -> tuple[Ints, Ints]:
        """Return the pairs of stops that those of `edges` between two members stand for."""
        number = positions(self.members, instance.network.nodes)
        _, tail, head = _pairs(instance, number, Choices.of(instance, edges))
        return tail, head + len(self.members) * self.doubled

    def edges(self, instance: Instance, tail: Ints, head: Ints) -> Ints:
        """Return the cheapest edge from each member to another, both by number, or -1 if there is none."""
        prices, network, far = self.prices, instance.network, head + len(self.members) * self.doubled
        keys = np.repeat(np.arange(len(self)), np.diff(prices.start)) * len(self) + prices.to
        found = network.pair_ids(self.members[tail], self.members[head])
        found[prices.side[tail] + prices.side[far] != 0] = -1
        listed = among(wanted := tail * len(self) + far, keys)
        found[listed] = self.edge[np.searchsorted(keys, wanted[listed])]
        return found


def _pairs(instance: Instance, number: Ints, choices: Choices) -> tuple[Ints, Ints, Ints]:
    """Return the positions of the choices between two members, and the members' numbers."""
    tail, head = number[choices.tail], number[choices.head % instance.network.nodes]
    inside = np.flatnonzero((tail >= 0) & (head >= 0) & (tail != head))
    return inside, tail[inside], head[inside]


def _symmetric(tail: Ints, head: Ints, cost: Ints) -> bool:
    forth, back = np.lexsort((cost, head, tail)), np.lexsort((cost, tail, head))
    return all(np.array_equal(a[forth], b[back]) for a, b in ((tail, head), (head, tail), (cost, cost)))


@once_a_run
def stops(run: Run) -> Stops:
    """Return the tour problem of the run's instance."""
    instance, network, members = run.instance, run.instance.network, run.instance.requirement.terminals
    count, number, scale = len(members), positions(members, network.nodes), near(run).scale
    geometry = network.geometry if instance.generates else None
    banned = network.shadowed if geometry is not None else ints()
    listed = Choices.of(instance, union(usable(instance, instance.listed), instance.bought, banned))
    inside, tail, head = _pairs(instance, number, listed)
    edge, cost = listed.edges[inside], whole(listed.cost[inside], scale)
    cost[among(edge, banned)], edge[among(edge, banned)] = MISSING, -1
    opened = instance.requirement.k == 1 and not network.directed
    # A member with fewer ports than a tour takes has to use its bought edges.
    lack = np.maximum(2 - network.directed - np.array([instance.max_degree, instance.max_in_degree]), 0)
    lack = ints(np.ceil(lack[:, members]))
    relief = lack[0, tail] + lack[int(network.directed), head]
    cost = np.where(np.isin(edge, instance.bought), FORCED * relief, cost)
    doubled = network.directed and not _symmetric(tail, head, cost)
    _, near_tail, near_head = _pairs(instance, number, near(run))
    every, size = np.arange(count), count * (1 + doubled) + opened
    if doubled or opened:
        other, tie = (
            (every + count, np.full(count, 4 * FORCED))
            if doubled
            else (np.full(count, count), FORCED * lack[0])
        )
        tail, head = np.append(tail, every), np.append(head + count * doubled, other)
        cost, edge = np.append(cost, tie), np.append(edge, np.full(count, -1))
        near_tail, near_head = np.append(near_tail, every), np.append(near_head + count * doubled, other)
    if doubled or not network.directed:
        tail, head, cost, edge = (
            np.append(tail, head),
            np.append(head, tail),
            np.tile(cost, 2),
            np.tile(edge, 2),
        )
    order = np.lexsort((cost, tail * size + head))
    order = order[np.diff((tail * size + head)[order], prepend=-1) != 0]
    points, side = np.zeros((size, 3)), np.full(size, NO_PLACE)
    if geometry is not None:
        points[: size - opened] = np.tile(geometry.points[members], (1 + doubled, 1))
        side[: size - opened] = np.repeat([1, -1], count) if doubled else 0
        side[np.isnan(points[:, 0])] = NO_PLACE
        geometry = attrs.evolve(geometry, points=points)
        if count < network.nodes:
            more = nearest_pairs(geometry, side, np.arange(size), np.arange(size) % count, 2 * _NEAREST)
            near_tail, near_head = np.append(near_tail, more[0]), np.append(near_head, more[1])
    rows = offsets(np.bincount(tail[order], minlength=size)), head[order], cost[order]
    tariff = Tariff(0, 0.0, 0.0) if geometry is None else geometry.tariff
    prices = Prices(*rows, points, side, tariff, scale, np.zeros(size, dtype=np.int64))
    pairs = union(np.minimum(near_tail, near_head) * size + np.maximum(near_tail, near_head))
    return Stops(members, doubled, opened, prices, edge[order], pairs // size, pairs % size, geometry)


def nearest_pairs(geometry: Geometry, side: Ints, some: Ints, label: Ints, count: int) -> tuple[Ints, Ints]:
    """Return the pairs from each of `some` stops to the `count` nearest of them that have another label."""
    potential, limit = np.where(side > 0, -np.inf, 0.0), np.where(side < 0, -np.inf, np.inf)
    return Boxes.of(geometry, some[side[some] != NO_PLACE]).partners(count, label, potential, limit)[:2]
