"""Cells in which a design is free to change, with a sketch of the design around them."""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from reductions.improving.split.layout import first_half
from reductions.improving.split.parts import Part, part_of, taken_pairs
from reductions.improving.split.sketches import sketch
from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.runtime.arrays import Flags, Ints, among, union
from solvers.runtime.clock import Clock

_AROUND = 0.3
"""A window keeps about this share of its own size in nodes around it."""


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


def _sketched(instance: Instance, design: Ints, inside: Flags) -> tuple[Part, Ints]:
    """Return the part in which only edges between nodes `inside` can change, and its free design."""
    network, nodes = instance.network, np.flatnonzero(inside)

    def within(edges: Ints) -> Ints:
        tail, head = network.ends(edges)
        return edges[inside[tail] & inside[head]]

    free = within(design)
    kept = design[~among(design, free)]
    more, needs = sketch(instance, union(kept, instance.bought), inside, int(_AROUND * len(nodes)))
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
