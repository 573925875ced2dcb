"""Relays with one or two neighbours."""

from __future__ import annotations

import numpy as np

from solvers.presolve.postsolve import Paths
from solvers.presolve.steiner import Change, SteinerGraph
from solvers.runtime.arrays import Flags, Ints, component_labels, flags, offsets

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


def _dead_arcs(graph: SteinerGraph) -> Flags:
    """Tell which arcs can only be reached from their own head, or lead to a relay and only back again."""
    dead = graph.head == graph.root
    for _ in range(_LAYERS):
        alive = np.flatnonzero(~dead)
        tail, head = graph.tail[alive], graph.head[alive]
        unreached = _no_other(tail, head, graph.nodes) & (tail != graph.root)
        dead[alive] = unreached | (_no_other(head, tail, graph.nodes) & ~graph.terminal[head])
    return flags(dead)


def _no_other(tail: Ints, head: Ints, nodes: int) -> Flags:
    """Tell for each arc whether no arc enters its tail, but for the one from its head."""
    count, only = np.bincount(head, minlength=nodes), np.full(nodes, -1)
    only[head] = tail
    return flags((count[tail] == 0) | ((count[tail] == 1) & (only[tail] == head)))


def _joined(ends: Ints, first: Ints, second: Ints) -> tuple[Ints, Paths]:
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


def chains(directed: bool, tail: Ints, head: Ints, through: Flags) -> tuple[Ints, Paths]:
    """Return the edges at those nodes of `through` that a path can only pass straight, and their chains.

    Such a node has two edges. If directed, it has one arc in and one out, or both ways to two neighbours.
    """
    ends = np.column_stack([tail, head]).ravel()
    out, into = (np.bincount(side, minlength=len(through)) for side in (tail, head))
    if not directed:
        inner = np.flatnonzero((through & (out + into == 2))[ends])
        inner = inner[np.argsort(ends[inner], kind="stable")]
        return _joined(ends, inner[::2], inner[1::2])

    def arcs(degree: int, near: Ints, far: Ints) -> Ints:
        """Return a row for each such relay: its arcs on one side, in the order of their far ends."""
        found = np.flatnonzero((through & (out == degree) & (into == degree))[near])
        return found[np.lexsort((far[found], near[found]))].reshape(-1, degree)

    entering, leaving = ([arcs(d, *sides) for d in (1, 2)] for sides in ((head, tail), (tail, head)))
    before, after = tail[entering[1]], head[leaving[1]]
    two_way = (before == after).all(axis=1) & (before[:, 0] != before[:, 1])
    first = np.append(entering[0], entering[1][two_way])
    second = np.append(leaving[0], leaving[1][two_way, ::-1])
    return _joined(ends, 2 * first + 1, 2 * second)


def low_degrees(graph: SteinerGraph) -> Change:
    """Drop the dead ends, and make each chain of relays one edge."""
    dead = _dead_arcs(graph) if graph.directed else _dead_ends(graph.tail, graph.head, ~graph.terminal)
    alive = np.flatnonzero(~dead)
    inside, paths = chains(graph.directed, graph.tail[alive], graph.head[alive], graph.passable)
    return Change(np.append(np.flatnonzero(dead), alive[inside]), paths._replace(edge=alive[paths.edge]))
