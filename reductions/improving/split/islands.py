"""Cells on their own, for instances in which any designs of the cells can be tied into one of the whole."""

from __future__ import annotations

import numpy as np

from reductions.improving.split.layout import along_curve, grouped
from reductions.improving.split.parts import Links, Part, among_all, part_of
from reductions.solution import Solution
from solvers.graph.boxes import Boxes
from solvers.graph.instance import Instance
from solvers.heuristics.spanning.circulants import thickened
from solvers.heuristics.spanning.degree_bound import safe_sum
from solvers.runtime.arrays import Ints, Points, floats, id_set, ints

_NO_LINKS = Links(ints(), ints(), floats(), np.zeros(0, dtype=np.bool_))


def islands(instance: Instance, label: Ints) -> list[Part]:
    """Return the cells, if all nodes need two paths or more and every pair is a generated edge."""
    network, requirement = instance.network, instance.requirement
    everyone = requirement.spanning or requirement.out_connectivity
    complete = network.geometry is not None and len(network.geometry.placed) == network.nodes
    bare = not (len(network.tail) or len(network.shadowed) or len(instance.bought) or network.directed)
    if not (everyone and complete and bare and 2 <= requirement.k < np.bincount(label).min() // 2):
        return []
    return [
        part_of(
            instance, nodes, ints(), ints(), _NO_LINKS, among_all(requirement.shared[nodes], requirement.k)
        )
        for nodes in grouped(label, label.max() + 1)
    ]


def last_resort(instance: Instance, points: Points, boxes: Boxes) -> Solution:
    """Return a design and a bound in next to no time, for an instance that has islands.

    The design is a thickened ring along a curve through `points`. The bound is half of each node's
    k cheapest edges.
    """
    network, k = instance.network, instance.requirement.k
    order = along_curve(points)
    # The first position may get an edge more than the others.
    order = np.roll(order, -int(np.argmax(instance.max_degree[order])))
    ring = network.pair_ids(*(order[at] for at in thickened(len(order), k, directed=False)))
    pairs = boxes.partners(k, np.arange(len(order)), np.zeros(len(order)), np.full(len(order), np.inf))
    halves = network.costs(network.pair_ids(pairs.node, pairs.partner)) / 2
    return Solution(id_set(ring), bound=safe_sum(halves, float(halves.sum())))
