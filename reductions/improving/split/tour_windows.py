"""The windows of a design that is a tour, in linear time: each stretch outside a cell is one bought edge."""

from __future__ import annotations

import numpy as np

from reductions.improving.split.layout import grouped
from reductions.improving.split.parts import Links, among_all, by_cell, part_of, taken_pairs
from reductions.improving.split.windows import Window
from solvers.graph.instance import Instance
from solvers.heuristics.spanning.greedy import Paths
from solvers.runtime.arrays import Ints, among, union


def tour_windows(instance: Instance, design: Ints, label: Ints) -> list[Window]:
    """Return a window for each cell in which the tour has new edges. Its designs are tours too."""
    network, paths = instance.network, Paths(instance.network.nodes)
    paths.join(*network.ends(union(design, instance.bought)))
    order = paths.lined_up()
    free, listed, taken = (
        by_cell(network, edges, label) for edges in (design, instance.listed, taken_pairs(instance))
    )
    ports = network.degrees(np.concatenate(free))[0]
    left, found = instance.but(max_degree=ports), []
    for cell, visits in enumerate(grouped(label[order], len(free))):
        if len(free[cell]):
            nodes = np.sort(order[visits])
            tail = np.searchsorted(nodes, order[visits])
            head, pairs = np.roll(tail, -1), np.sort(network.pair_ids(*network.ends(free[cell])))
            fixed = np.flatnonzero(~among(network.pair_ids(nodes[tail], nodes[head]), pairs))
            more = Links(tail[fixed], head[fixed], np.zeros(len(fixed)), np.ones(len(fixed), np.bool_))
            part = part_of(
                left, nodes, listed[cell], taken[cell], more, among_all(instance.requirement.shared[nodes], 2)
            )
            found.append(Window(part.instance, part.down(network, free[cell]), ((part, network),)))
    return found
