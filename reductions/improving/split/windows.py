"""Cells in which a design is free to change, with a sketch of the design around them.

In the sketch a chain of edges is one edge, and the far nodes are contracted, a node for each of their
components. A tour or a tree loses nothing by that. For other designs a change may cost a far pair its
paths, and so may two changes together: whoever merges them has to verify.
"""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from reductions.improving.split.layout import first_half
from reductions.improving.split.parts import Links, Part, carried_over, part_of, taken_pairs
from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.runtime.arrays import Flags, Ints, among, ints, union
from solvers.runtime.clock import Clock

_AROUND = 0.3
"""A window keeps about this share of its own size in nodes around it."""
_HOPS = 12


@attrs.frozen(eq=False)
class Window:
    """A cell's instance, and the edges of the design that are free in it."""

    instance: Instance
    design: Ints
    way_up: tuple[tuple[Part, Network], ...] = ()

    def up(self, edges: Ints) -> Ints:
        """Return `edges` of the window as edges of the whole."""
        for part, above in self.way_up:
            edges = part.up(above, edges)
        return edges


def components(nodes: int, tail: Ints, head: Ints) -> Ints:
    """Number the components from 0, in linear time even along a tour."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(tail)), np.array([tail, head], dtype=np.int32)), shape=(nodes, nodes))
    return ints(connected_components(graph, directed=False)[1])


def _unchained(tail: Ints, head: Ints, passed: Flags) -> tuple[Ints, Ints]:
    """Return the edges with one in place of each chain through nodes that are only `passed`."""
    inner = passed[tail] & passed[head]
    chain = components(len(passed), tail[inner], head[inner])
    # Each chain has two outer edges, and the one that enters it sorts first.
    enters, leaves = ~passed[tail] & passed[head], passed[tail] & ~passed[head]
    outer = np.append(tail[enters], head[leaves])
    outer = outer[np.argsort(chain[np.append(head[enters], tail[leaves])], kind="stable")]
    plain = ~passed[tail] & ~passed[head]
    return np.append(tail[plain], outer[::2]), np.append(head[plain], outer[1::2])


def _sketched(instance: Instance, design: Ints, inside: Flags) -> tuple[Part, Ints]:
    """Return the part in which only edges between nodes `inside` can change, and its free design."""
    network, requirement, nodes = instance.network, instance.requirement, np.flatnonzero(inside)

    def within(edges: Ints) -> Ints:
        tail, head = network.ends(edges)
        return edges[inside[tail] & inside[head]]

    free = within(design)
    kept = design[~among(design, free)]
    fixed = union(kept, instance.bought)
    out, into = network.degrees(fixed)
    needed = np.zeros(network.nodes, dtype=np.bool_)
    needed[requirement.terminals] = not requirement.spanning
    passed = ((out == 1) & (into == 1) if network.directed else out == 2) & ~inside & ~needed
    tail, head = _unchained(*network.ends(fixed), passed)
    seen = inside.copy()
    for _ in range(_HOPS):
        if seen.sum() < (1 + _AROUND) * len(nodes):
            touching = seen[tail] | seen[head]
            seen[tail[touching]] = seen[head[touching]] = True
    far = ~seen[tail] & ~seen[head]
    component, image = components(network.nodes, tail[far], head[far]), np.zeros(network.nodes, np.int64)
    others = union(tail, head, np.flatnonzero(needed))
    others = others[~inside[others]]
    _, number, size = np.unique(component[others], return_inverse=True, return_counts=True)
    image[nodes], image[others] = np.arange(len(nodes)), len(nodes) + number
    shared = np.append(requirement.shared[nodes], size > 1)
    shared[image[others]] |= requirement.shared[others]
    apart = image[tail] != image[head]
    more = Links(
        image[tail[apart]], image[head[apart]], np.zeros(apart.sum()), np.ones(apart.sum(), np.bool_)
    )
    needs = carried_over(requirement, shared, image.__getitem__, np.arange(len(requirement.paths)))
    used = network.degrees(kept)
    left = instance.but(
        max_degree=instance.max_degree - used[0], max_in_degree=instance.max_in_degree - used[1]
    )
    part = part_of(left, nodes, within(instance.listed), within(taken_pairs(instance)), more, needs)
    return part, part.down(network, free)


def _halved(window: Window, label: Ints, clock: Clock) -> Iterator[Window]:
    """Each half is sketched from its parent's sketch, so that the work is n log n in all."""
    if label[label >= 0].min() == label.max():
        yield window
        return
    first = first_half(label)
    for inside in (first, (label >= 0) & ~first):
        if clock.stopped:
            return
        part, design = _sketched(window.instance, window.design, inside)
        labels = np.append(label[inside], np.full(part.instance.network.nodes - len(part.nodes), -1))
        way_up = ((part, window.instance.network), *window.way_up)
        yield from _halved(Window(part.instance, design, way_up), labels, clock)


def windows(instance: Instance, design: Ints, label: Ints, clock: Clock) -> list[Window]:
    """Return a window for each cell in which a design within the degree bounds has edges."""
    return [window for window in _halved(Window(instance, design), label, clock) if len(window.design)]
