"""Relays of degree one and two."""

from __future__ import annotations

import numpy as np

from solvers.presolve.postsolve import Paths
from solvers.presolve.steiner import Change, SteinerGraph
from solvers.runtime.arrays import Flags, Ints, component_labels, offsets

_LAYERS = 4
"""Deeper dead ends go faster once their chains are contracted."""


def _dead_ends(tail: Ints, head: Ints, relay: Flags) -> Flags:
    """Tell which edges lead only to relays with no other edge, for a few layers inwards."""
    dead = np.zeros(len(tail), dtype=np.bool_)
    degree = np.bincount(np.append(tail, head), minlength=len(relay))
    for _ in range(_LAYERS):
        if not (leaf := relay & (degree == 1)).any():
            break
        peeled = np.flatnonzero((leaf[tail] | leaf[head]) & ~dead)
        dead[peeled] = True
        degree -= np.bincount(np.append(tail[peeled], head[peeled]), minlength=len(relay))
    return dead


def joined(ends: Ints, first: Ints, second: Ints) -> tuple[Ints, Paths]:
    """Join edges end to end; return all that were joined, and the paths that they form, closed ones aside.

    `ends` holds each edge's tail and head in turn, and its positions `first[i]` and `second[i]` are joined.
    If only heads are joined to tails, the paths keep the direction.
    """
    label = component_labels(len(ends) // 2, first // 2, second // 2)
    inner = np.zeros(len(ends), dtype=np.bool_)
    inner[first] = inner[second] = True
    linked = inner[::2] | inner[1::2]
    loose = np.flatnonzero(~inner & np.repeat(linked, 2))
    loose = loose[np.argsort(2 * label[loose // 2] + loose % 2, kind="stable")]
    is_open = np.zeros(len(label), dtype=np.bool_)
    is_open[label[loose // 2]] = True
    edges = np.flatnonzero(is_open[label])
    edges = edges[np.argsort(label[edges], kind="stable")]
    start = offsets(np.bincount(label[edges], minlength=len(label))[is_open])
    return np.flatnonzero(linked), Paths(ends[loose[::2]], ends[loose[1::2]], start, edges)


def low_degrees(graph: SteinerGraph) -> Change:
    """In a classic graph, drop the dead ends and make each chain of relays one edge."""
    dead = _dead_ends(graph.tail, graph.head, ~graph.terminal)
    ends, alive = np.column_stack([graph.tail, graph.head]).ravel(), np.repeat(~dead, 2)
    through = ~graph.terminal & (np.bincount(ends[alive], minlength=graph.nodes) == 2)
    inner = np.flatnonzero(through[ends] & alive)
    inner = inner[np.argsort(ends[inner], kind="stable")]
    inside, paths = joined(ends, inner[::2], inner[1::2])
    return Change(np.append(np.flatnonzero(dead), inside), paths)
