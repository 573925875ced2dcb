"""Relays that a path can only pass straight through."""

from __future__ import annotations

import numpy as np

from solvers.graph.instance import Instance
from solvers.presolve.degrees import joined
from solvers.presolve.steiner import Change
from solvers.runtime.arrays import without


def chains(instance: Instance) -> Change:
    """Make one edge of each chain of relays that have two edges and the ports for both.

    A directed relay has one arc in and one out, or both ways to just two neighbours. Under degree bounds a
    bought edge is not joined to a new one, since the result would take a port at one end only.
    """
    network = instance.network
    ends = np.column_stack([network.tail, network.head]).ravel()
    paid = np.ones(len(network.tail), dtype=np.bool_)
    paid[instance.bought] = False
    out, into = network.degrees(network.listed)
    ports = np.array([instance.max_degree, instance.max_in_degree])
    through = (np.array(network.degrees(without(network.listed, instance.bought))) <= ports).all(axis=0)
    through[instance.requirement.terminals] = False
    if np.isfinite(ports).any():
        new = np.bincount(ends, np.repeat(paid, 2), network.nodes)
        through &= (new == 0) | (new == out + into)

    if not network.directed:
        inner = np.flatnonzero((through & (out == 2))[ends])
        inner = inner[np.argsort(ends[inner], kind="stable")]
        return Change(*joined(ends, inner[::2], inner[1::2]))

    def arcs(degree: int, near: np.ndarray, far: np.ndarray) -> np.ndarray:
        """Return a row for each such relay: its arcs on one side, in the order of their far ends."""
        found = np.flatnonzero((through & (out == degree) & (into == degree))[near])
        return found[np.lexsort((far[found], near[found]))].reshape(-1, degree)

    entering, leaving = (
        [arcs(d, *sides) for d in (1, 2)]
        for sides in ((network.head, network.tail), (network.tail, network.head))
    )
    before, after = network.tail[entering[1]], network.head[leaving[1]]
    two_way = (before == after).all(axis=1) & (before[:, 0] != before[:, 1])
    first = np.append(entering[0], entering[1][two_way])
    second = np.append(leaving[0], leaving[1][two_way, ::-1])
    return Change(*joined(ends, 2 * first + 1, 2 * second))
