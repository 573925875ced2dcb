"""Reduced costs of the edges outside the LP, listed and generated.

A node's potential bounds what the duals can pay for an edge at it, so only pairs closer than
their two potentials need their exact reduced cost. Generated pairs are scanned in a window
along the widest axis, and never stored.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.graph.geometry import Tariff, cost_reach, pair_cost
from solvers.graph.network import GENERATED, NODE_BITS, Network
from solvers.lp.rows import Incidence, Rows, column
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut, Points, floats, ints
from solvers.runtime.compiled import kernel, step


class Duals(NamedTuple):
    """Rows with a positive multiplier y. A reduced cost is `scale` x cost - y x coefficients."""

    rows: Rows
    held: Incidence
    y: Floats
    potential: Floats
    scale: float

    @classmethod
    def of(cls, rows: Rows, y: Floats, nodes: int, scale: float) -> Duals:
        held = Incidence.of(rows, nodes)
        part = held.part >> 1
        weight, divisor = rows.weight[part], rows.divisor[held.row[part]]
        node = np.repeat(np.arange(nodes), np.diff(held.start))
        pay = np.where(
            held.part & 1, 0, y[held.row[part]] * ((np.maximum(weight, 0) + divisor - 1) // divisor)
        )
        return cls(rows, held, floats(y), floats(np.bincount(node, pay, minlength=nodes)), float(scale))


class Priced(NamedTuple):
    """Each node's best edges with their reduced costs, and what all edges below the limit add up to."""

    edge: IntsOut
    reduced: FloatsOut
    totals: FloatsOut
    """The sum of the negative reduced costs, and the number of edges that did not fit."""


@step
def _offer(
    duals: Duals,
    best: Priced,
    u: int,
    v: int,
    cost: float,
    edge: int,
    limit: float,
    row: IntsOut,
    value: FloatsOut,
) -> None:
    reduced = duals.scale * cost
    for i in range(column(duals.rows, duals.held, u, v, row, value, 0)):
        reduced -= duals.y[row[i]] * value[i]
    best.totals[0] += min(reduced, 0.0)
    if reduced >= limit:
        return
    width = len(best.edge) // len(duals.potential)
    worst = u * width
    for node in (u, v):
        for slot in range(node * width, (node + 1) * width):
            if best.reduced[slot] > best.reduced[worst]:
                worst = slot
    best.totals[1] += best.edge[worst] >= 0
    if reduced < best.reduced[worst]:
        best.edge[worst], best.reduced[worst] = edge, reduced


@kernel
def _price_listed(
    duals: Duals, best: Priced, edges: Ints, tail: Ints, head: Ints, cost: Floats, limit: float, stop: Ints
) -> None:
    row, value = np.empty(len(duals.y) + 1, np.int64), np.empty(len(duals.y) + 1)
    potential = duals.potential
    for i in range(len(edges)):
        if duals.scale * cost[i] - potential[tail[i]] - potential[head[i]] < max(limit, 0.0):
            _offer(duals, best, tail[i], head[i], cost[i], edges[i], limit, row, value)
            if stop[0]:
                return


@step
def _holds(ordered: Ints, value: int) -> bool:
    low, high = 0, len(ordered)
    while low < high:
        middle = (low + high) // 2
        if ordered[middle] < value:
            low = middle + 1
        else:
            high = middle
    return bool(low < len(ordered) and ordered[low] == value)


@kernel
def _price_generated(
    duals: Duals,
    best: Priced,
    points: Points,
    axis: int,
    order: Ints,
    tariff: Tariff,
    directed: bool,
    skipped: Ints,
    limit: float,
    stop: Ints,
) -> None:
    """`points` are those of the nodes in `order`, which runs along `axis`."""
    row, value = np.empty(len(duals.y) + 1, np.int64), np.empty(len(duals.y) + 1)
    potential, margin = np.empty(len(order)), max(limit, 0.0)
    for i in range(len(order)):
        potential[i] = duals.potential[order[i]]
    for i in range(len(order)):
        # A pair is met from its end of higher potential.
        window = cost_reach(tariff, (2 * potential[i] + margin) / duals.scale)
        for direction in (-1, 1):
            j = i + direction
            while 0 <= j < len(order) and abs(points[j, axis] - points[i, axis]) <= window:
                lower = potential[j] < potential[i] or (potential[j] == potential[i] and j < i)
                if lower and abs(points[j, axis - 1] - points[i, axis - 1]) <= window:
                    cost = pair_cost(points, tariff, i, j)
                    if duals.scale * cost - potential[i] - potential[j] < margin:
                        u, v = min(order[i], order[j]), max(order[i], order[j])
                        for _ in range(2 if directed else 1):
                            edge = GENERATED + (u << NODE_BITS) + v
                            if not _holds(skipped, edge):
                                _offer(duals, best, u, v, cost, edge, limit, row, value)
                            u, v = v, u
                j += direction
        if stop[0]:
            return


class Prices(NamedTuple):
    """Edges below the limit, cheapest first."""

    edges: Ints
    reduced: Floats
    deficit: float
    """The sum of all negative reduced costs."""
    complete: bool
    """Whether `edges` are all that lie below the limit."""


def price(
    network: Network, duals: Duals, listed: Ints, skipped: Ints | None, limit: float, width: int, stop: Ints
) -> Prices:
    """Price the `listed` edges and, unless `skipped` is None, all generated ones but those.

    About `width` edges are kept per node.
    """
    slots = network.nodes * width
    best = Priced(np.full(slots, -1), np.full(slots, np.inf), np.zeros(2))
    _price_listed(duals, best, listed, *network.ends(listed), network.costs(listed), limit, stop)
    geometry = network.geometry
    if geometry is not None and skipped is not None and len(placed := geometry.placed):
        axis = int(np.argmax(np.ptp(geometry.points[placed], axis=0)))
        order = placed[np.argsort(geometry.points[placed, axis], kind="stable")]
        points = geometry.points[order]
        if not points[:, 2].any():
            points, axis = floats(points[:, [1 - axis, axis, 2]]), 1
        _price_generated(
            duals, best, points, axis, order, geometry.tariff, network.directed, skipped, limit, stop
        )
    kept = np.flatnonzero(best.edge >= 0)
    kept = kept[np.argsort(best.reduced[kept], kind="stable")]
    return Prices(ints(best.edge[kept]), best.reduced[kept], float(best.totals[0]), not best.totals[1])
