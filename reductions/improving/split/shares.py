"""Cells whose bounds add up to a bound on the whole.

All that lies outside a cell becomes one node that cannot fail and has no degree bound, and the cost of an
edge between two cells is shared between them. A design of the whole then gives each cell a design, and
those cost no more in total. Of a node's edges to the outside, only the k of least share can matter.
"""

from __future__ import annotations

import numpy as np

from reductions.improving.split.layout import grouped
from reductions.improving.split.parts import Links, by_cell, carried_over, part_of, taken_pairs
from solvers.graph.boxes import Boxes
from solvers.graph.instance import Instance
from solvers.heuristics.spanning.choices import Choices
from solvers.heuristics.spanning.degree_bound import potentials
from solvers.runtime.arrays import Floats, Ints, ints, ranks, union

_LEVELLINGS = 8
_SHAVED = 1 - 1e-14
"""Rounding must not make two shares add up to more than the cost."""


def _tilts(instance: Instance, label: Ints, near: Ints, crossing: Choices, boxes: Boxes | None) -> Floats:
    """Return node potentials that differ across no crossing edge by more than its cost.

    An edge's share is higher at the end of higher potential, which would otherwise get it too cheaply.
    """
    level = np.zeros(len(label))
    if instance.network.directed or 2 * len(instance.requirement.terminals) <= len(label):
        return level
    potential = potentials(instance, Choices.of(instance, near))
    for _ in range(_LEVELLINGS):
        lower = potential.copy()
        np.minimum.at(lower, crossing.tail, crossing.cost + potential[crossing.head])
        np.minimum.at(lower, crossing.head, crossing.cost + potential[crossing.tail])
        if boxes is not None:
            lower = np.minimum(lower, boxes.partners(1, label, -potential, potential).beyond)
        if np.array_equal(lower, potential):
            return potential
        potential = lower
    return level


def _exits(instance: Instance, label: Ints, near: Ints, boxes: Boxes | None) -> Links:
    """Return the edges between each node and the outside of its cell, which is node -1."""
    network, k = instance.network, instance.requirement.k
    edges = union(instance.listed, instance.bought)
    tail, head = network.ends(edges)
    crossing = Choices.of(instance, edges[label[tail] != label[head]])
    potential = _tilts(instance, label, near, crossing, boxes)
    u, v, bought = crossing.tail, crossing.head % network.nodes, np.isin(crossing.edges, instance.bought)
    columns = [(u, v, crossing.cost, bought, 0), (v, u, crossing.cost, bought, network.directed)]
    if boxes is not None and network.geometry is not None:
        u, v, _ = boxes.partners(k, label, potential, np.full(network.nodes, np.inf))
        cost = network.geometry.costs(u, v)
        columns += [(u, v, cost, np.zeros(len(u), np.bool_), way) for way in range(1 + network.directed)]
    node, other, cost, bought = (np.concatenate([column[i] for column in columns]) for i in range(4))
    inward = np.concatenate([np.full(len(column[0]), column[4]) for column in columns])
    share = np.clip((cost + (potential[node] - potential[other])) / 2, 0, cost) * _SHAVED
    order = np.lexsort((share, ~bought))
    order = order[ranks((2 * node + inward)[order]) < k]
    node, inward = node[order], inward[order] > 0
    return Links(np.where(inward, -1, node), np.where(inward, node, -1), share[order], bought[order])


def bounding_cells(instance: Instance, label: Ints, near: Ints, boxes: Boxes | None) -> list[Instance]:
    """Return an instance for each cell. `near` are likely edges, and `boxes` has the generated ones."""
    network, requirement, count = instance.network, instance.requirement, int(label.max()) + 1
    exits, kinds = (
        _exits(instance, label, near, boxes),
        (instance.listed, taken_pairs(instance), instance.bought),
    )
    listed, taken, bought = (by_cell(network, edges, label) for edges in kinds)
    leaving = grouped(label[np.maximum(exits.tail, exits.head)], count)
    starting, ending = (grouped(label[ends], count) for ends in (requirement.source, requirement.target))
    # Every node that is not in the cell at hand has the image -1, which stands for the last node.
    image, found = np.full(network.nodes + 1, -1), []
    for cell, nodes in enumerate(grouped(label, count)):
        image[nodes], size = np.arange(len(nodes)), len(nodes) + 1
        (tail, head), out = network.ends(bought[cell]), leaving[cell]
        more = Links(
            image[np.append(tail, exits.tail[out])] % size,
            image[np.append(head, exits.head[out])] % size,
            np.append(np.zeros(len(tail)), exits.cost[out]),
            np.append(np.ones(len(tail), np.bool_), exits.bought[out]),
        )
        shared, pairs = np.append(requirement.shared[nodes], True), union(starting[cell], ending[cell])
        needs = carried_over(requirement, shared, lambda some: ints(image[some] % size), pairs)  # noqa: B023
        found.append(part_of(instance, nodes, listed[cell], taken[cell], more, needs).instance)
        image[nodes] = -1
    return found
